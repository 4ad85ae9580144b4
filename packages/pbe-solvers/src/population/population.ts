import { gaussLegendre } from "@ostwald/numerics/internal";

/** Numbers of particles at single sizes. Sums over them stand for integrals over a distribution. */
export interface Points {
  readonly sizes: Float64Array;
  readonly numbers: Float64Array;
}

/** A distribution whose extent and features have been found: a continuous part, and particles of single sizes. */
export interface Population {
  /** The number density of the continuous part. */
  density(x: number): number;
  /** Ascending edges of panels that cover the continuous part, which is smooth within each. Empty if there is none. */
  readonly panels: Float64Array;
  /** Those panel edges at which the density jumps. */
  readonly jumps: Float64Array;
  /** The particles of single sizes, ascending. */
  readonly atoms: Points;
  /** A quadrature of the whole, atoms included, that gives moments up to order 25 to about 1e-12 where they exist. */
  readonly points: Points;
  /**
   * Set if the distribution is known by these moments alone. `atoms` and `points` then hold their Gauss rule, which is
   * one of many distributions with these moments.
   */
  readonly knownMoments?: Float64Array;
}

export function momentOf({ sizes, numbers }: Points, order: number, count: number = sizes.length): number {
  let sum = 0;
  if (Number.isInteger(order) && order >= 0) {
    for (let i = 0; i < count; i++) {
      let term = numbers[i];
      for (let k = 0; k < order; k++) term *= sizes[i];
      sum += term;
    }
  } else {
    for (let i = 0; i < count; i++) if (numbers[i] !== 0) sum += numbers[i] * sizes[i] ** order;
  }
  return sum;
}

/** The quantity that aggregation and breakage conserve, for one particle. */
export function massOf(size: number, massPower: 1 | 3): number {
  return massPower === 1 ? size : size * size * size;
}

export function sizeOf(mass: number, massPower: 1 | 3): number {
  return massPower === 1 ? mass : Math.cbrt(mass);
}

export const NO_POINTS: Points = { sizes: new Float64Array(0), numbers: new Float64Array(0) };
export const PANEL_POINTS = 16;

/** The population of a density that is smooth on each of its panels. */
export function continuous(
  density: (x: number) => number,
  edges: ArrayLike<number>,
  jumps: ArrayLike<number>,
): Population {
  const panels = Float64Array.from(edges);
  const { nodes, weights } = gaussLegendre(panels.length > 1000 ? PANEL_POINTS / 2 : PANEL_POINTS);
  const sizes = new Float64Array(nodes.length * (panels.length - 1));
  const numbers = new Float64Array(sizes.length);
  for (let panel = 0, i = 0; i < sizes.length; panel++) {
    const half = (panels[panel + 1] - panels[panel]) / 2;
    for (let q = 0; q < nodes.length; q++, i++) {
      sizes[i] = panels[panel] + half * (1 + nodes[q]);
      numbers[i] = half * weights[q] * density(sizes[i]);
    }
  }
  return { density, panels, jumps: Float64Array.from(jumps).sort(), atoms: NO_POINTS, points: { sizes, numbers } };
}

/** The population of particles of single sizes, given in ascending order. */
export function discrete(atoms: Points): Population {
  return { density: () => 0, panels: NO_POINTS.sizes, jumps: NO_POINTS.sizes, atoms, points: atoms };
}

export function scaled(population: Population, factor: number): Population {
  if (factor === 0) return discrete(NO_POINTS);
  const scale = ({ sizes, numbers }: Points): Points => ({ sizes, numbers: numbers.map((number) => number * factor) });
  return {
    ...population,
    density: (x) => factor * population.density(x),
    atoms: scale(population.atoms),
    points: scale(population.points),
    knownMoments: population.knownMoments?.map((moment) => moment * factor),
  };
}
