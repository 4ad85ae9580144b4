import type { CoolingLimits, CoolingOptions, CoolingProblem, CoolingTarget } from "@ostwald/crystallizer";
import { OstwaldError } from "@ostwald/numerics";
import { requirePositive } from "@ostwald/numerics/internal";
import { withPath } from "../../document/place";
import type { Findings } from "../../findings";
import { buildDistribution } from "../../population/build-distribution";
import { loadSizeFiles, type SizeFiles } from "../../population/size-files";
import { dimension, LENGTH, MASS, PURE, TIME } from "../../quantity/dimension";
import type { Scope } from "../../quantity/scope";
import { plainScope } from "../../quantity/scope";
import { validate } from "../../schema/validate";
import type { BuiltCrystallizer } from "../crystallizer/build";
import { crystallizerModel } from "../crystallizer/model";
import { readProgrammes } from "../crystallizer/programme-files";
import { type Keys, valueAt, withValue } from "../inner-study/keys";
import { openModel } from "../inner-study/open-model";
import { withSizeTables } from "../inner-study/size-tables";
import type { RunOptions } from "../kind";
import type { RecipeData } from "./schema";

const TARGET = ["target", "distribution"];
const PLANT = ["plant", "parameters"];
const TEMPERATURE_RATE = dimension({ K: 1, s: -1 });

export interface OpenProblem {
  readonly problem: CoolingProblem;
  readonly options: CoolingOptions;
  /** The model's, so that the study's values may use its parameters. */
  readonly scope: Scope;
  readonly parameterNames: readonly string[];
  /** The model with other values of its parameters, in SI. */
  rebuild(parameters: Readonly<Record<string, number>>): BuiltCrystallizer;
  /** The model without its time, and the study, naming no files but those given with them. */
  portable(): { model: Keys; study: Keys; files: Record<string, string> };
  /** An error of the library, at the key of the study that it concerns. */
  blame(error: unknown): unknown;
}

function targetOf({ target = {} }: RecipeData, scope: Scope, files: SizeFiles): CoolingTarget {
  const { distribution } = target;
  return {
    seedMass: scope.optionalNumber(target.seedMass, ["target", "seedMass"], MASS),
    crystalMass: scope.optionalNumber(target.crystalMass, ["target", "crystalMass"], MASS),
    meanSize: scope.optionalNumber(target.meanSize, ["target", "meanSize"], LENGTH),
    distribution:
      distribution && buildDistribution(distribution, TARGET, { scope, coordinate: "length", files }, "set"),
  };
}

function limitsOf({ limits = {} }: RecipeData, scope: Scope): CoolingLimits {
  const [min, max] = (["min", "max"] as const).map((key) => {
    const value = limits.temperature?.[key];
    return value === undefined ? undefined : scope.temperature(value, ["limits", "temperature", key]);
  });
  return {
    temperature: { min, max },
    coolingRate: scope.optionalNumber(limits.coolingRate, ["limits", "coolingRate"], TEMPERATURE_RATE),
    heatingRate: scope.optionalNumber(limits.heatingRate, ["limits", "heatingRate"], TEMPERATURE_RATE),
    supersaturation: scope.optionalNumber(limits.supersaturation, ["limits", "supersaturation"], PURE),
    growthRate: scope.optionalNumber(limits.growthRate, ["limits", "growthRate"], dimension({ m: 1, s: -1 })),
    yield: scope.optionalNumber(limits.yield, ["limits", "yield"], PURE),
  };
}

export async function openProblem(data: RecipeData, run: RunOptions, findings: Findings): Promise<OpenProblem> {
  const duration = requirePositive(plainScope().number(data.duration, ["duration"], TIME), ["duration"]);
  const model = await openModel(data.model, ["crystallizer"], run.readFile);
  const { time, ...written } = model.keys;
  const inModel = async <Result>(work: () => Result | Promise<Result>): Promise<Result> => {
    try {
      return await work();
    } catch (error) {
      throw model.blame(error);
    }
  };
  const study = await inModel(() => {
    const checked = validate(crystallizerModel.schema, {
      ...written,
      time: { end: duration, stopWhen: valueAt(time, ["stopWhen"]) },
    });
    return readProgrammes(checked, { readFile: model.readFile, findings });
  });
  const files = await inModel(() => loadSizeFiles(crystallizerModel.distributions(study), model.readFile));
  const { crystallizer, method, options, scope } = await inModel(() => crystallizerModel.build(study, files));
  const aimedAt = [[TARGET, data.target?.distribution]] as const;
  const targetFiles = await loadSizeFiles(aimedAt, run.readFile);
  const problem = {
    crystallizer,
    duration,
    objective: data.objective,
    target: targetOf(data, scope, targetFiles),
    limits: limitsOf(data, scope),
  };
  findings.notes.push(...files.notes, ...targetFiles.notes);
  findings.warnings.push(...files.warnings, ...targetFiles.warnings, ...scope.warnings);
  const setting = study.jacket ? ["jacket", "temperature"] : ["temperature"];
  const programme = valueAt(study, setting);
  if (Array.isArray(programme) || time !== undefined) {
    findings.notes.push(
      "The recipe takes the place of the model's time and temperature programme, of which only the first temperature counts.",
    );
  }
  if (study.verify)
    findings.notes.push("The model's verify is not used: each recipe is checked against the reduced model instead.");
  const [seriesOrder, intervals] = (["seriesOrder", "intervals"] as const).map((key) =>
    scope.optionalNumber(data[key], [key], PURE),
  );
  return {
    problem,
    options: {
      route: data.route,
      seriesOrder,
      intervals,
      method,
      tolerance: options.tolerance,
      // Distributions take longer than all the rest, so they must be asked for.
      distribution: written.distribution === undefined ? undefined : options.distribution,
      signal: run.signal,
      onProgress: run.onProgress,
    },
    scope,
    parameterNames: Object.keys(study.parameters ?? {}),
    rebuild(parameters) {
      try {
        return crystallizerModel.build(study, files, parameters);
      } catch (error) {
        throw model.blame(error, [[[], PLANT]]);
      }
    },
    portable() {
      // A repeated time is a jump.
      const first = Array.isArray(programme)
        ? programme.findLast(([t], i) => i === 0 || scope.number(t, []) === 0)[1]
        : programme;
      const started = first === undefined ? written : withValue(written, setting, first);
      const inner = withSizeTables(started, crystallizerModel.distributions(study), files, "model");
      const outer = withSizeTables(data, aimedAt, targetFiles, "recipe");
      return { model: inner.keys, study: outer.keys, files: { ...inner.files, ...outer.files } };
    },
    blame(error) {
      if (!(error instanceof OstwaldError)) return error;
      const [key, ...rest] = error.path;
      if (key === "crystallizer") return model.blame(withPath(error, rest));
      if (key === "method" || key === "tolerance") return model.blame(error);
      if (key !== "plant" || rest[0] !== "crystallizer") return error;
      return model.blame(withPath(error, rest.slice(1)), [[[], PLANT]]);
    },
  };
}
