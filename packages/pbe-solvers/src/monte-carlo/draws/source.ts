import { type FieldPath, InputError, type Random } from "@ostwald/numerics";
import type { Point } from "../../joint/problem/problem";
import { continuous, momentOf, type Population } from "../../population/population";
import { Importance } from "../swarm/importance";
import { Swarm } from "../swarm/swarm";
import { Lottery } from "./lottery";

const CELLS = 1024;

/** A distribution to draw particles from. */
export interface Source {
  readonly number: number;
  /** The total mass, if a sample should be brought to it. */
  readonly mass?: number;
  /** Adds about `count` particles, whose weighted sums estimate the distribution's integrals without bias. */
  draw(swarm: Swarm, count: number, random: Random): void;
}

/** Cells of one coordinate with their rough numbers. One without width holds particles of a single size. */
export interface Cells {
  readonly lower: readonly number[];
  readonly upper: readonly number[];
  readonly numbers: readonly number[];
}

/** Turns a uniform number into one coordinate, `point[axis]`, and returns the weight that goes with it. */
export type Axis = (u: number, point: Float64Array, axis: number) => number;

export function pointSource(point: Point): Source {
  return {
    number: 1,
    draw(swarm, count): void {
      for (let i = 0; i < count; i++) swarm.add(point, 1 / count);
    },
  };
}

/** Visits cells by their importance, and sizes within them evenly. */
export function axisOn({ lower, upper, numbers }: Cells, massPower: number, density: (x: number) => number): Axis {
  const centres = new Swarm(1);
  for (const [i, number] of numbers.entries()) centres.add(Float64Array.of((lower[i] + upper[i]) / 2), number);
  const importance = new Importance([massPower]);
  importance.weigh(centres);
  const lottery = new Lottery(importance.shares.subarray(0, numbers.length));
  return (u, point, axis) => {
    const cell = lottery.pick(u);
    const width = upper[cell] - lower[cell];
    point[axis] = lower[cell] + width * lottery.within(cell, u);
    return (width > 0 ? width * density(point[axis]) : numbers[cell]) / lottery.chance(cell);
  };
}

/** The continuous part of a population on fine cells, with the number and the mass in each. */
export function fineCells({ density, panels }: Population, massPower: number): Cells & { masses: number[] } {
  if (panels.length === 0) return { lower: [], upper: [], numbers: [], masses: [] };
  const parts = Math.ceil(CELLS / (panels.length - 1));
  const edges = [panels[0]];
  for (let panel = 1; panel < panels.length; panel++) {
    const width = panels[panel] - panels[panel - 1];
    for (let part = parts - 1; part >= 0; part--) edges.push(panels[panel] - (width * part) / parts);
  }
  const { sizes, numbers } = continuous(density, edges, []).points;
  const each = sizes.length / (edges.length - 1);
  const lower = edges.slice(0, -1);
  const moments = (order: number): number[] =>
    lower.map((_, i) =>
      momentOf({ sizes: sizes.subarray(i * each), numbers: numbers.subarray(i * each) }, order, each),
    );
  return { lower, upper: edges.slice(1), numbers: moments(0), masses: moments(massPower) };
}

export function axisOf(population: Population, massPower: number, path: FieldPath): Axis {
  const { atoms, density, knownMoments } = population;
  if (knownMoments) {
    const detail =
      "monte-carlo draws particles, and moments alone do not say from what. Give a shape, or use a moment method such as qmom.";
    throw new InputError("unsupported", detail, path);
  }
  const { lower, upper, numbers } = fineCells(population, massPower);
  const cells = {
    lower: [...lower, ...atoms.sizes],
    upper: [...upper, ...atoms.sizes],
    numbers: [...numbers, ...atoms.numbers],
  };
  return axisOn(cells, massPower, density);
}

/** A population in one coordinate. The draws are stratified, and come in ascending order within each kind of cell. */
export function sizeSource(population: Population, massPower: 1 | 3, path: FieldPath): Source {
  const axis = axisOf(population, massPower, path);
  const point = new Float64Array(1);
  return {
    number: momentOf(population.points, 0),
    mass: momentOf(population.points, massPower),
    draw(swarm, count, random): void {
      for (let i = 0; i < count; i++) {
        const weight = axis((i + random.uniform()) / count, point, 0);
        swarm.add(point, weight / count);
      }
    },
  };
}
