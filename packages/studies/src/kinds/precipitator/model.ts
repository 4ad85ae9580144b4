import { OstwaldError } from "@ostwald/numerics";
import { requireNonNegative } from "@ostwald/numerics/internal";
import {
  type Precipitator,
  type PrecipitatorOptions,
  type PrecipitatorSolution,
  solvePrecipitator,
} from "@ostwald/pbe-solvers";
import { withPath } from "../../document/place";
import type { Findings } from "../../findings";
import { KERNEL } from "../../laws/process-keys";
import { describeSteadyParticles } from "../../population/steady-particles";
import { LENGTH, PURE, RATE, TIME, times } from "../../quantity/dimension";
import { Scope } from "../../quantity/scope";
import { perBasis, UnitSystem } from "../../quantity/unit-system";
import type { Figure } from "../../report/figure";
import type { ModelKind } from "../model";
import { type PrecipitatorData, schema } from "./schema";

const ROWS = 101;

interface Built {
  readonly precipitator: Precipitator;
  readonly options: PrecipitatorOptions;
  readonly sizes?: number[];
  readonly scope: Scope;
}

function build(data: PrecipitatorData, parameters?: Readonly<Record<string, number>>): Built {
  const scope = new Scope(data, { variables: [], reserved: [], sizes: [] }, new UnitSystem(), parameters);
  const method = typeof data.method === "string" ? { name: data.method } : data.method;
  return {
    scope,
    precipitator: {
      residenceTime: scope.number(data.residenceTime, ["residenceTime"], TIME),
      nucleationRate: scope.number(data.nucleationRate, ["nucleationRate"], perBasis(RATE)),
      growthRate: scope.number(data.growthRate, ["growthRate"], times(LENGTH, RATE)),
      kernel: scope.number(data.kernel, ["kernel"], KERNEL),
    },
    options: {
      method: method.name,
      tolerance: scope.optionalNumber(data.tolerance, ["tolerance"], PURE),
      terms: scope.optionalNumber(method.terms, ["method", "terms"], PURE),
      highestMoment: scope.optionalNumber(method.highestMoment, ["method", "highestMoment"], PURE),
    },
    sizes: data.sizes?.map((size, i) => requireNonNegative(scope.number(size, ["sizes", i], LENGTH), ["sizes", i])),
  };
}

/** Runs `action`, with the library's names for its fields turned into the study's. */
function inStudyTerms<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof OstwaldError)) throw error;
    const [key] = error.path;
    if (key === "terms" || key === "highestMoment") throw withPath(error, ["method", key]);
    throw key === "size" ? withPath(error, ["sizes"]) : error;
  }
}

function defaultSizes(solution: PrecipitatorSolution): number[] {
  const largest = solution.sizeAtOversize(1e-5);
  // Closer together at small sizes, where the density is steep.
  return Array.from({ length: ROWS }, (_, i) => largest * (i / (ROWS - 1)) ** 2);
}

function againstSize(title: string, label: string, y: string): Figure {
  const series = [{ mark: "line", table: "oversize", x: "size", y } as const];
  return { title, x: { label: "Size" }, y: { label, log: true }, series };
}

function describe(built: Built, solution: PrecipitatorSolution, findings: Findings): void {
  const { units, warnings } = built.scope;
  const { moments } = solution;
  findings.value("phi", solution.phi, "1");
  describeSteadyParticles(findings, { moments, distribution: solution.classes() }, "length", units);
  findings.value("method", solution.method);
  findings.value("errorEstimate", solution.errorEstimate, "1");
  findings.value("balanceError", solution.balanceError, "1");
  findings.warnings.push(...warnings, ...solution.warnings.map(({ message }) => message));

  const sizes = built.sizes ?? defaultSizes(solution);
  const oversize = inStudyTerms(() => sizes.map(solution.oversize));
  const fractions = oversize.map((number) => number / solution.oversize(0));
  const numberUnit = units.momentUnit(0);
  const densityUnit = numberUnit && units.lengthIsSI ? `${numberUnit}/m`.replace("m3/m", "m4") : undefined;
  findings.column("oversize", "size", sizes, units.lengthIsSI ? "m" : undefined);
  findings.column("oversize", "oversize", oversize, numberUnit);
  findings.column("oversize", "fraction", fractions, "1");
  findings.column("oversize", "density", sizes.map(solution.density), densityUnit);
  findings.figures.unshift(
    againstSize("Cumulative oversize", "Number above the size", "oversize"),
    againstSize("Population density", "n", "density"),
  );
}

export const precipitatorModel: ModelKind<PrecipitatorData, Built, PrecipitatorSolution> = {
  schema,
  distributions: () => [],
  build: (data, _files, parameters) => build(data, parameters),
  solve: ({ precipitator, options }) => inStudyTerms(() => solvePrecipitator(precipitator, options)),
  describe,
};
