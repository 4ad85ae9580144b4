// What the kinds of study on cell models share. All values are in reduced units: σ for lengths and ε for energies.
import { type Potential, pairPotential } from "@ostwald/cell-model-mc";
import { OstwaldError, type TaskOptions, type Warning } from "@ostwald/numerics";
import { compileExpression } from "@ostwald/numerics/internal";
import { z } from "zod";
import { withPath } from "../../document/place";
import type { Findings } from "../../findings";
import { PURE } from "../../quantity/dimension";
import { Scope } from "../../quantity/scope";
import { UnitSystem } from "../../quantity/unit-system";
import { constant, either, law, named, type Value } from "../../schema/value";
import type { RunOptions } from "../kind";

const potential = z
  .discriminatedUnion("name", [
    z.strictObject({
      name: z.literal("lennard-jones").describe("4 (r^-2n - r^-n), cut at half the box, with a tail correction."),
      n: constant("The exponent of the attraction, a whole number from 4 to 50.").default(6),
    }),
    z.strictObject({ name: z.literal("hard-sphere").describe("Spheres of unit diameter, which need no temperature.") }),
    z.strictObject({ name: z.literal("ideal").describe("No interaction.") }),
    z.strictObject({
      name: z.literal("formula").describe("A pair potential of your own."),
      energy: law("The energy of a pair, as a formula of the distance r."),
      cutoff: constant("The distance from which the energy is zero."),
      core: constant("The diameter of a hard core. Default: where the energy passes 1e6.").optional(),
    }),
  ])
  .describe("The energy of a pair of particles, in units of σ and ε.");

export const systemKeys = {
  parameters: named(constant("A constant."), "Named constants. Each may use those above it.").optional(),
  potential,
  particles: constant("The number of particles, which must be 4k³: 32, 108, 256, 500, 864 and so on."),
};

export const seedKey = constant("The same seed gives the same result.").default(1);
export const maxSweepsKey = constant(
  "The run is refused if it needs more sweeps than this in all. Default 2e8.",
).optional();
export const fieldKey = either("a number, or constrained", [z.number(), z.literal("constrained"), z.string()]);

interface SystemData {
  readonly parameters?: Record<string, Value>;
  readonly potential: z.output<typeof potential>;
  readonly particles: Value;
  readonly seed: Value;
}

/** Reads the values of one study, all of which are pure numbers. */
export class Reader {
  private readonly scope: Scope;

  constructor(private readonly data: SystemData) {
    this.scope = new Scope(
      { parameters: data.parameters },
      { variables: ["r"], reserved: ["r", "constrained"] },
      new UnitSystem(),
    );
  }

  number(value: Value, ...path: (string | number)[]): number {
    return this.scope.number(value, path, PURE);
  }

  optional(value: Value | undefined, ...path: string[]): number | undefined {
    return this.scope.optionalNumber(value, path, PURE);
  }

  field(value: Value | undefined): number | "constrained" | undefined {
    return value === "constrained" ? value : this.optional(value, "field");
  }

  system(): { potential: Potential; particles: number; seed: number } {
    const { particles, seed } = this.data;
    return {
      potential: this.potential(),
      particles: this.number(particles, "particles"),
      seed: this.number(seed, "seed"),
    };
  }

  private potential(): Potential {
    const { potential } = this.data;
    if (potential.name === "lennard-jones")
      return { name: potential.name, n: this.number(potential.n, "potential", "n") };
    if (potential.name !== "formula") return potential;
    const tree = this.scope.law(potential.energy, ["potential", "energy"], ["r"], PURE);
    const energy = compileExpression(tree, ["r"]).bind(new Float64Array(0));
    const range = {
      cutoff: this.number(potential.cutoff, "potential", "cutoff"),
      core: this.optional(potential.core, "potential", "core"),
    };
    try {
      return pairPotential((distance) => energy(distance, 0, 0), range);
    } catch (error) {
      throw error instanceof OstwaldError ? withPath(error, ["potential", ...error.path]) : error;
    }
  }

  /** Times the work, and keeps its warnings. */
  async solve<Result extends { warnings: readonly Warning[] }>(
    findings: Findings,
    { threads, store, signal, onProgress }: RunOptions,
    work: (options: TaskOptions) => Promise<Result>,
  ): Promise<Result> {
    const began = performance.now();
    const result = await work({ threads, store, signal, onProgress });
    findings.seconds = (performance.now() - began) / 1000;
    findings.warnings.push(...this.scope.warnings, ...result.warnings.map(({ message }) => message));
    return result;
  }
}
