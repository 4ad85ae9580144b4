import { InputError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requirePositive, requireVector, show } from "@ostwald/numerics/internal";
import type { ReactorTime } from "../problem";
import type { Tube } from "../tube";

const MOST_NODE_STEPS = 2e9;
const MOST_OUTPUTS = 20_000;

/** The nearest time that the model has. */
export function onStep({ stepping }: Tube, t: number): number {
  return stepping ? Number((Math.round(t / stepping.step) * stepping.step).toPrecision(14)) : t;
}

/** `count` even times from 0 to `end`, or fewer if the model has not that many. */
export function evenTimes(tube: Tube, end: number, count: number): Float64Array {
  return merged(Array.from({ length: count }, (_, k) => onStep(tube, end * (k / (count - 1)))));
}

/** Where to check a run, whichever times the caller wants to see. In a long run they crowd where the first front passes. */
export function probeTimes(tube: Tube, end: number): Float64Array {
  const early = 10 * tube.residenceTime;
  return merged(evenTimes(tube, end, 501), early < end ? evenTimes(tube, early, 501) : []);
}

/** Ascending, and without repeats. */
export function merged(...lists: readonly ArrayLike<number>[]): Float64Array {
  const all = new Float64Array(lists.reduce((count, list) => count + list.length, 0));
  let filled = 0;
  for (const list of lists) {
    all.set(list, filled);
    filled += list.length;
  }
  return all.sort().filter((t, k) => k === 0 || t !== all[k - 1]);
}

/** A span from 0 that holds at least one step, and not too many. */
export function checkSpan(tube: Tube, value: unknown, path: readonly string[]): number {
  const span = requirePositive(value, path);
  const step = tube.stepping?.step;
  if (step === undefined) return span;
  if (span < step) throw invalidValue(path, `a time of at least one step, ${show(step)}`, span);
  if ((span / step) * tube.output.length <= MOST_NODE_STEPS) return onStep(tube, span);
  const detail = `${show(span)} takes ${show(Math.round(span / step))} steps, which is too many for this grid. Try a longer, implicit step, or collocation.`;
  throw new InputError("too-many-steps", detail, path);
}

function roundTimes(tube: Tube, end: number): Float64Array {
  const decade = 10 ** Math.floor(Math.log10(end / 1000));
  const gap = decade * ([5, 2].find((digit) => digit * decade <= end / 1000) ?? 1);
  const times = Array.from({ length: Math.ceil(end / gap - 1e-6) }, (_, k) => Number((k * gap).toPrecision(14)));
  return merged(
    times.map((t) => onStep(tube, t)),
    [end],
  );
}

export function checkTime(tube: Tube, time: ReactorTime): { end: number; outputs: Float64Array } {
  requireKnownKeys(time, ["time"], ["end", "outputs"]);
  const end = checkSpan(tube, time.end, ["time", "end"]);
  if (time.outputs === undefined) return { end, outputs: roundTimes(tube, end) };
  const path = ["time", "outputs"];
  const count = time.outputs?.length;
  if (!(count >= 1 && count <= MOST_OUTPUTS)) throw invalidValue(path, `1 to ${MOST_OUTPUTS} times`, time.outputs);
  const outputs = requireVector(time.outputs, path, count).map((t, k, all) => {
    const earliest = all[k - 1] ?? 0;
    if (t >= earliest && t <= time.end) return onStep(tube, t);
    throw invalidValue([...path, k], `a time from ${show(earliest)} to ${show(time.end)}`, t);
  });
  return { end, outputs };
}
