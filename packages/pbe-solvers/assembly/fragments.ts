// Pointers are byte offsets of arrays of doubles.

/** Adds `events` times the `length` fragments of one parent to `births`. */
export function addFragments(length: usize, fragments: usize, events: f64, births: usize): void {
  const bytes = length << 3;
  const factor = f64x2.splat(events);
  let at: usize = 0;
  for (; at + 32 <= bytes; at += 32) {
    const to = births + at;
    v128.store(to, f64x2.add(v128.load(to), f64x2.mul(v128.load(fragments + at), factor)));
    v128.store(to, f64x2.add(v128.load(to, 16), f64x2.mul(v128.load(fragments + at, 16), factor)), 16);
  }
  for (; at < bytes; at += 8) store<f64>(births + at, load<f64>(births + at) + events * load<f64>(fragments + at));
}
