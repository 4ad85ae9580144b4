import { findRoot } from "@ostwald/numerics";
import type { Samples } from "./samples";
import type { VirialPoint } from "./types";

const POINTS = 120;
/** The curve runs this far beyond the farthest contact, in Å, and three Debye lengths more. */
const REACH = 10;
/** In kT. */
const LARGEST_POLARIZATION = 50;

/** The polarization energy at contact, in kT, with which the usual form gives the correction that was found. */
function contactPolarization(samples: Samples, scale: number): number {
  const { value } = samples.correction(scale);
  const { offsets } = samples.rule;
  const volumes = new Float64Array(offsets.length);
  samples.visit((block, node, volume) => {
    volumes[node % offsets.length] += volume * Math.exp(-block.electrostatic[node] - scale * block.dispersion[node]);
  });
  const excess = (energy: number): number =>
    volumes.reduce((sum, volume, k) => sum - volume * Math.expm1(-energy * samples.polarization(offsets[k])), -value);
  if (value === 0 || excess(LARGEST_POLARIZATION) * excess(-LARGEST_POLARIZATION) >= 0) return 0;
  return findRoot(excess, -LARGEST_POLARIZATION, LARGEST_POLARIZATION, { absoluteTolerance: 1e-6 });
}

/** By the parabola, in ln(offset + 4 Å), through the node `middle` and its two neighbours. */
function interpolate(places: Float64Array, middle: number, place: number, valueAt: (k: number) => number): number {
  const [a, b, c] = [places[middle - 1], places[middle], places[middle + 1]];
  const slope = (valueAt(middle) - valueAt(middle - 1)) / (b - a);
  const bend = ((valueAt(middle + 1) - valueAt(middle)) / (c - b) - slope) / (c - a);
  return valueAt(middle - 1) + (place - a) * (slope + (place - b) * bend);
}

/** The potential of mean force, with the correction spread over the distances by the usual form of polarization. */
export function meanForce(samples: Samples, scale: number): VirialPoint["meanForce"] {
  const { blocks, rule, system } = samples;
  const placeOf = (offset: number): number => Math.log(offset + 4);
  const places = rule.offsets.map(placeOf);
  const contacts = Float64Array.from(blocks.flatMap((block) => Array.from(block.contacts))).sort();
  // The curve starts where one orientation in a hundred is free: closer in, it is all noise.
  const first = contacts[Math.floor(contacts.length / 100)];
  const span = contacts[contacts.length - 1] - first + REACH + 3 / (system.medium?.kappa ?? Infinity);
  const separation = Float64Array.from({ length: POINTS }, (_, p) => first + span * (p / (POINTS - 1)) ** 1.5);
  const atContact = contactPolarization(samples, scale);
  const sums = new Float64Array(POINTS);
  for (const block of blocks) {
    for (const [i, contact] of block.contacts.entries()) {
      const start = i * places.length;
      const valueAt = (k: number): number => block.electrostatic[start + k] + scale * block.dispersion[start + k];
      for (let p = 0, middle = 1; p < POINTS; p++) {
        const offset = separation[p] - contact;
        if (offset < 0) continue;
        const place = placeOf(offset);
        while (middle < places.length - 2 && 2 * place > places[middle] + places[middle + 1]) middle++;
        sums[p] += Math.exp(-interpolate(places, middle, place, valueAt) - atContact * samples.polarization(offset));
      }
    }
  }
  return { separation, energy: sums.map((sum) => -Math.log(Math.max(sum, Number.MIN_VALUE) / contacts.length)) };
}
