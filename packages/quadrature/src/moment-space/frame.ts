import { type FieldPath, InputError } from "@ostwald/numerics";
import {
  invalidValue,
  requireFinite,
  requireKnownKeys,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";

/** Where the distribution lives: x ≥ 0, any x, or `[lower, upper]`, whose upper end may be `Infinity`. */
export type Support = "half-line" | "line" | readonly [lower: number, upper: number];

/** Modified moments: moment k is the integral of (x − origin)^k, or of the Laguerre polynomial L_k(x / scale). */
export type MomentBasis =
  { readonly kind: "shifted"; readonly origin: number } | { readonly kind: "laguerre"; readonly scale: number };

export interface MomentOptions {
  /** Default `"half-line"`. */
  readonly support?: Support;
  /** Default: ordinary moments, the integrals of x^k. */
  readonly basis?: MomentBasis;
  /**
   * The relative error of the moments. What an error of this size could cause counts neither as a node nor as a
   * fault. Default 1e-14, which covers the rounding of moments summed in double precision.
   */
  readonly precision?: number;
}

export const MOMENT_KEYS = ["support", "basis", "precision"] as const;
const DEFAULT_PRECISION = 1e-14;

/** How to read a moment set: the checked form of `MomentOptions`. */
export class Frame {
  /** Ordinary moments on x ≥ 0, for which there is a quick test. */
  readonly plain: boolean;

  constructor(
    readonly lower: number,
    readonly upper: number,
    readonly precision: number = DEFAULT_PRECISION,
    readonly origin: number = 0,
    /** Zero for powers of x − origin. */
    readonly laguerreScale: number = 0,
  ) {
    this.plain = lower === 0 && upper === Infinity && origin === 0 && laguerreScale === 0;
  }
}

export const HALF_LINE: Frame = new Frame(0, Infinity);

/** `path` is that of the support. */
export function readFrame(
  { support, basis, precision = DEFAULT_PRECISION }: MomentOptions,
  path: FieldPath = ["support"],
): Frame {
  const [lower, upper] = readSupport(support ?? "half-line", path);
  if (!(typeof precision === "number" && precision >= 1e-16 && precision <= 1e-2)) {
    throw invalidValue(["precision"], "a number from 1e-16 to 0.01", precision);
  }
  if (basis === undefined) return new Frame(lower, upper, precision);
  requireKnownKeys(basis, ["basis"], ["kind", basis?.kind === "shifted" ? "origin" : "scale"]);
  requireOneOf(basis.kind, ["basis", "kind"], ["shifted", "laguerre"]);
  return basis.kind === "shifted"
    ? new Frame(lower, upper, precision, requireFinite(basis.origin, ["basis", "origin"]))
    : new Frame(lower, upper, precision, 0, requirePositive(basis.scale, ["basis", "scale"]));
}

function readSupport(support: Support, path: FieldPath): readonly [number, number] {
  if (support === "half-line") return [0, Infinity];
  if (support === "line") return [-Infinity, Infinity];
  if (!Array.isArray(support) || support.length !== 2) {
    throw invalidValue(path, '"half-line", "line" or [lower, upper]', support);
  }
  const lower = requireFinite(support[0], [...path, 0]);
  if (typeof support[1] === "number" && support[1] > lower) return support;
  throw new InputError("invalid-value", `expected a number above ${show(lower)}, got ${show(support[1])}`, [
    ...path,
    1,
  ]);
}
