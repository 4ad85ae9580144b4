/** Samples by the name of their quantity, oldest first. */
export type Recent<Name extends string> = Record<Name, number[]>;

/** Adds a sample, and forgets those more than `span` before it. */
export function remember<Name extends string>(
  recent: Recent<Name | "time">,
  sample: Record<Name | "time", number>,
  span: number,
): void {
  const names = Object.keys(sample) as Name[];
  for (const name of names) recent[name].push(sample[name]);
  const first = recent.time.findIndex((time) => time >= sample.time - span);
  for (const name of names) recent[name].splice(0, first);
}

/** The range of a time axis that fills up and then scrolls. */
export function windowOf(times: readonly number[], span: number): [number, number] {
  const end = Math.max(times.at(-1) ?? 0, span);
  return [end - span, end];
}
