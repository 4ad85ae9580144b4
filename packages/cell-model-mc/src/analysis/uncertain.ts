import type { Trace } from "../sampling/trace";
import { type Estimate, varianceOfTotal } from "./time-series";

/**
 * A value, and to first order what each block of each trace added to it. Sums of such values keep their correlations,
 * and the variance can be told trace by trace, which says where more sampling would pay.
 */
export interface Uncertain {
  readonly value: number;
  readonly influence: ReadonlyMap<Trace, Float64Array>;
}

export type Term = readonly [factor: number, quantity: Uncertain];

export const ZERO: Uncertain = { value: 0, influence: new Map() };

/** `value`, as a function of other quantities by which it has these derivatives. */
export function derived(value: number, terms: readonly Term[]): Uncertain {
  const influence = new Map<Trace, Float64Array>();
  for (const [factor, quantity] of terms) {
    for (const [trace, blocks] of quantity.influence) {
      const total = influence.get(trace) ?? new Float64Array(blocks.length);
      for (let block = 0; block < blocks.length; block++) total[block] += factor * blocks[block];
      influence.set(trace, total);
    }
  }
  return { value, influence };
}

export function combine(...terms: readonly Term[]): Uncertain {
  return derived(
    terms.reduce((sum, [factor, { value }]) => sum + factor * value, 0),
    terms,
  );
}

export function reciprocal(quantity: Uncertain): Uncertain {
  return derived(1 / quantity.value, [[-1 / quantity.value ** 2, quantity]]);
}

/** Any smooth function of quantities, differentiated numerically. */
export function propagate(inputs: readonly Uncertain[], f: (values: readonly number[]) => number): Uncertain {
  const values = inputs.map(({ value }) => value);
  const terms = inputs.map((input, i): Term => {
    const step = 1e-6 * Math.abs(input.value) || 1e-9;
    const at = (shift: number): number => f(values.map((value, j) => (j === i ? value + shift : value)));
    return [(at(step) - at(-step)) / (2 * step), input];
  });
  return derived(f(values), terms);
}

/** The part of the variance that one trace causes. */
export function varianceFrom(quantity: Uncertain, trace: Trace): number {
  const blocks = quantity.influence.get(trace);
  return blocks ? varianceOfTotal(blocks, trace.volume.length) : 0;
}

export function errorOf(quantity: Uncertain): number {
  let variance = 0;
  for (const trace of quantity.influence.keys()) variance += varianceFrom(quantity, trace);
  return Math.sqrt(variance);
}

export function toEstimate(quantity: Uncertain): Estimate {
  return { value: quantity.value, standardError: errorOf(quantity) };
}
