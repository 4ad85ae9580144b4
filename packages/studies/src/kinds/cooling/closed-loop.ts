import {
  type CoolingControl,
  type CoolingControlProblem,
  type CoolingPlant,
  type CoolingSample,
  controlCooling,
} from "@ostwald/crystallizer";
import { type FieldPath, InputError } from "@ostwald/numerics";
import { show, suggest } from "@ostwald/numerics/internal";
import { Findings } from "../../findings";
import { PURE, TEMPERATURE } from "../../quantity/dimension";
import type { Scope } from "../../quantity/scope";
import type { Figure } from "../../report/figure";
import type { Value } from "../../schema/value";
import type { RunOptions, StudyKind } from "../kind";
import { type OpenProblem, openProblem } from "./open-problem";
import { addOutcome, addPolicies, addRecipe, concentrationUnit } from "./policy-findings";
import { type ClosedLoopData, closedLoopSchema } from "./schema";

/** In a difference, a degree Celsius is a kelvin. */
function kelvinApart(value: Value, path: FieldPath, scope: Scope): number {
  return scope.number(typeof value === "string" ? value.replace(/degC|°C/, "K") : value, path, TEMPERATURE);
}

function plantOf({ plant }: ClosedLoopData, { scope, rebuild, parameterNames }: OpenProblem): CoolingPlant {
  const changed = Object.entries(plant.parameters ?? {}).map(([name, value]): [string, number] => {
    const path = ["plant", "parameters", name];
    if (!parameterNames.includes(name)) {
      const advice = parameterNames.length > 0 ? suggest(name, parameterNames) : "It has none.";
      throw new InputError("unknown-name", `the model has no parameter ${show(name)}. ${advice}`, path);
    }
    return [name, scope.number(value, path, scope.dimensionOf(name, path))];
  });
  return {
    crystallizer: changed.length > 0 ? rebuild(Object.fromEntries(changed)).crystallizer : undefined,
    growth: scope.number(plant.growth, ["plant", "growth"], PURE),
    nucleation: scope.number(plant.nucleation, ["plant", "nucleation"], PURE),
    temperatureOffset: kelvinApart(plant.temperatureOffset, ["plant", "temperatureOffset"], scope),
  };
}

function addSamples(findings: Findings, samples: readonly CoolingSample[], concentration: string): Figure[] {
  const units = {
    t: "s",
    c: concentration,
    measuredC: concentration,
    T: "K",
    measuredT: "K",
    S: "1",
    growthFactor: "1",
    growthFactorSd: "1",
    coolingRate: "K/s",
    status: undefined,
  };
  for (const [name, unit] of Object.entries(units)) {
    findings.column(
      "samples",
      name,
      samples.map((sample) => sample[name as keyof typeof units]),
      unit,
    );
  }
  const inTime = { table: "samples", x: "t" };
  return [
    {
      title: "Concentration under MPC",
      x: { label: "Time" },
      y: { label: "c" },
      series: [
        { mark: "line", ...inTime, y: "c", label: "Plant" },
        { mark: "points", ...inTime, y: "measuredC", label: "Measured" },
      ],
    },
    {
      title: "Estimated growth rate, over the model's",
      x: { label: "Time" },
      y: { label: "Factor" },
      series: [{ mark: "line", ...inTime, y: "growthFactor" }],
    },
  ];
}

function describe(findings: Findings, problem: CoolingControlProblem, control: CoolingControl): void {
  const { mpc, supersaturationControl, openLoop, constantSupersaturation, linearCooling, samples } = control;
  findings.value("status", control.status);
  if (mpc.miss !== null) {
    findings.value("mpcMiss", mpc.miss, "1");
    findings.value("supersaturationControlMiss", supersaturationControl?.miss ?? null, "1");
    findings.value("openLoopMiss", openLoop.miss, "1");
    findings.value("constantSupersaturationMiss", constantSupersaturation?.miss ?? null, "1");
    findings.value("linearCoolingMiss", linearCooling?.miss ?? null, "1");
  }
  findings.value("nucleatedMass", mpc.outcome.nucleatedMass, "kg");
  addOutcome(findings, mpc);
  findings.value("growthFactor", samples[samples.length - 1].growthFactor, "1");
  findings.value("errorEstimate", mpc.simulation.errorEstimate ?? control.nominal.errorEstimate, "1");
  findings.value("balanceError", mpc.simulation.balanceError, "1");
  const policies = {
    MPC: mpc,
    "Supersaturation control": supersaturationControl,
    "Open-loop recipe": openLoop,
    "Constant supersaturation": constantSupersaturation,
    "Linear cooling": linearCooling,
  };
  const misses =
    mpc.miss === null ? undefined : Object.values(policies).flatMap((policy) => (policy ? [policy.miss] : []));
  addPolicies(findings, problem, policies, misses);
  const durations = Object.values(policies).flatMap((policy) => (policy ? [...policy.recipe.t.slice(-1)] : []));
  findings.column("policies", "duration", durations, "s");
  addRecipe(findings, mpc);
  findings.figures.push(...addSamples(findings, samples, concentrationUnit(problem)), {
    title: "The temperature that MPC set",
    x: { label: "Time" },
    y: { label: "T" },
    series: [{ mark: "line", table: "recipe", x: "t", y: "T" }],
  });
  findings.warnings.push(...control.warnings.map(({ message }) => message));
}

async function run(data: ClosedLoopData, options: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const open = await openProblem(data, options, findings);
  const { scope } = open;
  const problem: CoolingControlProblem = {
    ...open.problem,
    plant: plantOf(data, open),
    samples: scope.number(data.samples, ["samples"], PURE),
    noise: {
      concentration: scope.number(data.noise.concentration, ["noise", "concentration"], PURE),
      temperature: kelvinApart(data.noise.temperature, ["noise", "temperature"], scope),
    },
  };
  const seed = scope.number(data.seed, ["seed"], PURE);
  const began = performance.now();
  let control: CoolingControl;
  try {
    control = controlCooling(problem, { ...open.options, distribution: open.options.distribution ?? true, seed });
  } catch (error) {
    throw open.blame(error);
  }
  findings.seconds = (performance.now() - began) / 1000;
  describe(findings, problem, control);
  return findings;
}

export const closedLoopStudy: StudyKind<ClosedLoopData> = { schema: closedLoopSchema, run };
