import { type Expression, InputError } from "@ostwald/numerics";
import { requireKnownKeys, requireOneOf, requirePositive } from "@ostwald/numerics/internal";
import type { Problem } from "../problem/problem";
import { fill } from "./library-law";

export interface CoordinateOptions {
  /** That of the problem in which the law is to be used. */
  readonly coordinate: Problem["coordinate"];
}

export interface GeometryOptions extends CoordinateOptions {
  /** A particle's volume over its length cubed. Needed where a law of lengths is used with volumes, or the reverse. */
  readonly shapeFactor?: number;
}

/** Checks the keys of a law's options, and gives their coordinate. */
export function readCoordinate(options: CoordinateOptions, keys: readonly string[]): Problem["coordinate"] {
  requireKnownKeys(options, [], ["coordinate", ...keys]);
  return requireOneOf(options.coordinate, ["coordinate"], ["length", "volume"]);
}

/** Lengths and volumes as formulas in the problem's own coordinate. */
export class Geometry {
  readonly coordinate: Problem["coordinate"];
  private readonly given?: number;

  /** `keys` are the law's own options. */
  constructor(options: GeometryOptions, keys: readonly string[]) {
    this.coordinate = readCoordinate(options, ["shapeFactor", ...keys]);
    if (options.shapeFactor !== undefined) this.given = requirePositive(options.shapeFactor, ["shapeFactor"]);
  }

  length(size: "x" | "y"): Expression {
    return this.coordinate === "length" ? fill(size) : fill(`(${size}/kv)^(1/3)`, { kv: this.shapeFactor });
  }

  volume(size: "x" | "y"): Expression {
    return this.coordinate === "volume" ? fill(size) : fill(`kv*${size}^3`, { kv: this.shapeFactor });
  }

  /** dx/dt, from the rate at which the length grows. */
  growth(speed: Expression): Expression {
    if (this.coordinate === "length") return speed;
    return fill("3*kv*(x/kv)^(2/3)*speed", { kv: this.shapeFactor, speed });
  }

  get shapeFactor(): number {
    if (this.given !== undefined) return this.given;
    const detail =
      `the law is one of ${this.coordinate === "length" ? "volumes" : "lengths"}, but x is a ${this.coordinate}. ` +
      "Give the shape factor, a particle's volume over its length cubed: 0.5236 for a sphere, 1 for a cube.";
    throw new InputError("missing-value", detail, ["shapeFactor"]);
  }
}
