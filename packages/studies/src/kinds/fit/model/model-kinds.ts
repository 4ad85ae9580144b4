import type { Experiment } from "@ostwald/crystallizer";
import type { z } from "zod";
import type { DistributionData } from "../../../population/distribution-schema";
import type { Run } from "../../../population/run-keys";
import type { Located, SizeFiles } from "../../../population/size-files";
import type { Scope } from "../../../quantity/scope";
import { crystallizerModel } from "../../crystallizer/model";
import type { StudyData } from "../../kind";
import type { ModelKind } from "../../model";
import { populationBalanceModel } from "../../population-balance/model";

export interface BuiltModel extends Pick<Run, "method" | "options"> {
  readonly system: ReturnType<Experiment["model"]>;
  readonly scope: Scope;
  /** The names that an observation may use, with the SI unit of each if it is known. */
  observables(): Record<string, string | undefined>;
}

/** A kind of study that can be the model of a fit. */
export interface Fittable {
  readonly schema: z.ZodType<StudyData>;
  readonly keys: readonly string[];
  distributions(data: StudyData): Located<DistributionData | undefined>[];
  build(data: StudyData, files: SizeFiles): BuiltModel;
}

function particleUnits({ units }: Scope, lengthPower: number): Record<string, string | undefined> {
  return Object.fromEntries([
    ["t", units.timeIsSI ? "s" : undefined],
    ...[0, 1, 2, 3, 4, 5].map((order) => [`m${order}`, units.momentUnit(order * lengthPower)]),
    ...["d32", "d43", "d10", "d50", "d90"].map((name) => [name, units.lengthIsSI ? "m" : undefined]),
  ]);
}

function fittable<Data extends StudyData, Built, Solved>(
  kind: ModelKind<Data, Built, Solved>,
  adapt: (built: Built) => BuiltModel,
): Fittable {
  return {
    schema: kind.schema,
    keys: Object.keys((kind.schema as unknown as z.ZodObject).shape),
    distributions: (data) => kind.distributions(data as Data),
    build: (data, files) => adapt(kind.build(data as Data, files)),
  };
}

export const MODEL_KINDS: Readonly<Record<string, Fittable>> = {
  crystallizer: fittable(crystallizerModel, ({ crystallizer, scope, method, options }) => {
    const c = crystallizer.solute.measure === "kg/m3" ? "kg/m3" : "1";
    const own = { c, csat: c, S: "1", T: "K", TC: "1", crystalMass: "kg", jacket: "K", antisolvent: "1" };
    return {
      system: crystallizer,
      scope,
      method,
      options,
      observables: () => ({ ...own, ...particleUnits(scope, 1) }),
    };
  }),
  "population-balance": fittable(populationBalanceModel, ({ problem, scope, method, options, stateUnits }) => ({
    system: problem,
    scope,
    method,
    options,
    observables: () => ({
      ...Object.fromEntries(Object.keys(problem.states ?? {}).map((name) => [name, stateUnits.get(name)])),
      ...particleUnits(scope, problem.coordinate === "length" ? 1 : 3),
    }),
  })),
};
