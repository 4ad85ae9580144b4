// The laws of the library that a study can name, with the dimension of each key.
import {
  abeggStevensLarsonGrowth,
  betaFragments,
  brownianKernel,
  constantKernel,
  diffusionGrowth,
  erosionFragments,
  exponentialBreakage,
  powerLawBreakage,
  productKernel,
  settlingKernel,
  shearKernel,
  sumKernel,
  symmetricFragments,
  uniformFragments,
} from "@ostwald/pbe-solvers";
import { DENSITY, dimension, PURE, RATE } from "../quantity/dimension";
import type { Expectation } from "../quantity/unit-system";

export interface LawKey {
  readonly description: string;
  /** A dimension; that of x; a temperature, which must carry its unit; or one of some words. */
  readonly takes: Expectation | "size" | "temperature" | { readonly words: readonly [string, ...string[]] };
  /** Whether it may not be a formula that varies. */
  readonly constant?: boolean;
  readonly optional?: boolean;
}

export interface LawEntry<Made> {
  readonly description: string;
  readonly keys: Readonly<Record<string, LawKey>>;
  /** What the law must be told of the problem. `geometry` is the coordinate and the shape factor. */
  readonly needs?: "coordinate" | "geometry";
  make(options: never): Made;
}

export type LawTable<Made> = Readonly<Record<string, LawEntry<Made>>>;

function exponent(description: string, optional: boolean = false): LawKey {
  return { description, takes: PURE, constant: true, optional };
}

/** The constant of a kernel that holds `volumes` volumes as factors. */
function kernelConstant(volumes: number): LawKey {
  return { description: "The constant.", takes: { dimension: dimension({ m: -3 * volumes, s: -1 }), basisPower: 1 } };
}

const viscosity: LawKey = { description: "That of the fluid.", takes: dimension({ kg: 1, m: -1, s: -1 }) };
const count = exponent("The number of fragments. Default 2.", true);

const collisions: Record<string, LawKey> = {
  efficiency: { description: "The share of collisions that merge. Default 1.", takes: PURE, optional: true },
  basisPerVolume: {
    description: "For particles not counted per m3: how much of their basis a m3 of suspension holds.",
    takes: { dimension: dimension({ m: -3 }), basisPower: 1 },
    optional: true,
  },
};

export const KERNELS = {
  constant: { description: "k.", keys: { k: kernelConstant(0) }, make: constantKernel },
  sum: {
    description: "k (u + v), for volumes u and v.",
    keys: { k: kernelConstant(1) },
    needs: "geometry",
    make: sumKernel,
  },
  product: {
    description: "k u v, for volumes u and v.",
    keys: { k: kernelConstant(2) },
    needs: "geometry",
    make: productKernel,
  },
  brownian: {
    description: "Brownian motion in a continuum.",
    keys: {
      temperature: { description: "With its unit, or a formula in kelvin.", takes: "temperature" },
      viscosity,
      ...collisions,
    },
    needs: "coordinate",
    make: brownianKernel,
  },
  shear: {
    description: "Collisions in a shear flow.",
    keys: {
      shearRate: { description: "The velocity gradient.", takes: RATE },
      flow: { description: "Default laminar.", takes: { words: ["laminar", "turbulent"] }, optional: true },
      ...collisions,
    },
    needs: "geometry",
    make: shearKernel,
  },
  settling: {
    description: "Differential settling at Stokes' speed.",
    keys: {
      densityDifference: { description: "Between particle and fluid.", takes: DENSITY },
      viscosity,
      gravity: { description: "Default 9.80665 m/s2.", takes: dimension({ m: 1, s: -2 }), optional: true },
      ...collisions,
    },
    needs: "geometry",
    make: settlingKernel,
  },
} satisfies LawTable<unknown>;

export const BREAKAGE_RATES = {
  powerLaw: {
    description: "k times a power of the length or the volume, over that at size.",
    keys: {
      k: { description: "The rate at size.", takes: RATE },
      size: { description: "The size of reference.", takes: "size" },
      lengthPower: exponent("The power of the length.", true),
      volumePower: exponent("The power of the volume.", true),
    },
    needs: "coordinate",
    make: powerLawBreakage,
  },
  exponential: {
    description: "k exp(v / v0), where v0 is the volume at size.",
    keys: {
      k: { description: "The rate at size zero.", takes: RATE },
      size: { description: "Where the rate is e times k.", takes: "size" },
    },
    needs: "coordinate",
    make: exponentialBreakage,
  },
} satisfies LawTable<unknown>;

export const FRAGMENTS = {
  uniform: { description: "Every way to share the mass is as likely.", keys: { count }, make: uniformFragments },
  symmetric: { description: "Fragments of equal mass.", keys: { count }, make: symmetricFragments },
  erosion: {
    description: "One chip, and the rest.",
    keys: { size: { description: "That of the chip.", takes: "size", constant: true } },
    needs: "coordinate",
    make: erosionFragments,
  },
  beta: {
    description: "Shares of the mass with a beta density.",
    keys: { count, shape: exponent("1 is uniform; above, the fragments are more alike.") },
    make: betaFragments,
  },
} satisfies LawTable<unknown>;

export const GROWTH_LAWS = {
  abeggStevensLarson: {
    description: "The length L grows at rate (1 + gamma L)^order.",
    keys: {
      rate: { description: "dL/dt at size zero.", takes: dimension({ m: 1, s: -1 }) },
      gamma: { description: "Per unit of length.", takes: dimension({ m: -1 }) },
      order: exponent("The exponent."),
    },
    needs: "geometry",
    make: abeggStevensLarsonGrowth,
  },
  diffusion: {
    description: "The length L grows at k / L.",
    keys: { k: { description: "The constant.", takes: dimension({ m: 2, s: -1 }) } },
    needs: "geometry",
    make: diffusionGrowth,
  },
} satisfies LawTable<unknown>;
