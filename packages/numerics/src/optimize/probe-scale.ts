/**
 * Corrects the guessed scale of a variable where such a move changes next to nothing or, if the guess is `blind`,
 * everything. `effectOf` gives the largest relative change of the functions for a move of a tenth of a scale, or NaN.
 */
export function probeScale(effectOf: (scale: number) => number, guess: number, range: number, blind: boolean): number {
  let scale = guess;
  let effect = effectOf(scale);
  for (let tries = 0; tries < 8 && effect < 1e-5 && scale < range; tries++) {
    const wider = Math.min(100 * scale, range);
    effect = effectOf(wider);
    if (effect < 100) scale = wider;
  }
  if (effect === 0) return guess;
  if (scale > guess || !blind) return scale;
  for (let tries = 0; tries < 8 && !(effect <= 1e4); tries++) {
    const narrower = effectOf(scale / 100);
    if (narrower > effect / 1000) break;
    scale /= 100;
    effect = narrower;
  }
  return Number.isNaN(effect) ? guess : scale;
}
