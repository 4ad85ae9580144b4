import type { Basis } from "./record";
import type { Sample } from "./sample";

const POWERS: Readonly<Record<Basis, number>> = { number: 0, length: 1, area: 2, volume: 3 };

/** A mean size is not given if an open class, whose sizes are a guess, has more than this share of either moment. */
const MOST_GUESSED = 0.1;

/** The mean of size^power over class i, weighted by the measured quantity. */
function meanPower({ edges, centres, basis }: Sample, i: number, power: number): number {
  if (centres && centres[i] > 0) return centres[i] ** power;
  const [lower, upper] = [edges[i], edges[i + 1]];
  if (lower > 0) {
    const width = Math.log1p((upper - lower) / lower);
    return (lower ** power * Math.expm1(power * width)) / (power * width);
  }
  // An even spread of volume from zero would have infinite area, so such a class counts at its middle.
  return basis === "number" ? upper ** power / (power + 1) : (upper / 2) ** power;
}

/** Each class's part of a moment of the number distribution, up to a common factor. */
function momentParts(sample: Sample, order: number): readonly number[] {
  const power = order - POWERS[sample.basis];
  if (power === 0) return sample.amounts;
  return sample.amounts.map((amount, i) => (amount > 0 ? amount * meanPower(sample, i, power) : 0));
}

export function sum(values: readonly number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Each class's share of the whole on some basis. */
export function shares(sample: Sample, basis: Basis): number[] {
  const parts = momentParts(sample, POWERS[basis]);
  const total = sum(parts);
  return parts.map((part) => part / total);
}

/** Whether a moment hangs on an open class: on the pan for orders below the measured one, and on the top for those above. */
function isGuess(sample: Sample, order: number): boolean {
  const power = order - POWERS[sample.basis];
  if (!(power < 0 && sample.openBelow) && !(power > 0 && sample.openAbove)) return false;
  const parts = momentParts(sample, order);
  return parts[power < 0 ? 0 : parts.length - 1] > MOST_GUESSED * sum(parts);
}

/** The sizes below which 10, 50 and 90% lie on some basis. One that falls in an open class is `null`. */
export function percentiles(sample: Sample, basis: Basis): (number | null)[] {
  const { edges, openBelow, openAbove } = sample;
  const parts = shares(sample, basis);
  if (isGuess(sample, POWERS[basis])) return [null, null, null];
  return [0.1, 0.5, 0.9].map((level) => {
    let i = 0;
    let below = 0;
    while (i < parts.length - 1 && below + parts[i] < level - 1e-12) below += parts[i++];
    const within = Math.min(1, (level - below) / parts[i]);
    if ((openBelow && i === 0 && within < 1 - 1e-9) || (openAbove && i === parts.length - 1)) return null;
    return edges[i] > 0 ? edges[i] * (edges[i + 1] / edges[i]) ** within : within * edges[i + 1];
  });
}

/** The ratio of moment `order` to the one before it: d32 for order 3, and d43 for order 4. */
export function meanSize(sample: Sample, order: number): number | null {
  if (isGuess(sample, order) || isGuess(sample, order - 1)) return null;
  return sum(momentParts(sample, order)) / sum(momentParts(sample, order - 1));
}
