import {
  continueCrystallizer,
  type SteadyCrystallizer,
  type SteadyVessel,
  steadyCrystallizer,
} from "@ostwald/crystallizer";
import { continueSteady, type SteadyProblem, solveSteady } from "@ostwald/pbe-solvers";
import type { BuiltCrystallizer } from "../crystallizer/build";
import { crystallizerModel } from "../crystallizer/model";
import type { StudyKind } from "../kind";
import { modelStudy } from "../model";
import type { BuiltBalance } from "../population-balance/build";
import { populationBalanceModel } from "../population-balance/model";
import { forBranch, steadyModel } from "./steady-model";
import { addSteadyVessel } from "./vessel-findings";

const problemOf = ({ problem }: BuiltBalance): SteadyProblem => ({ ...problem, time: "steady" });
const vesselOf = ({ crystallizer }: BuiltCrystallizer): SteadyCrystallizer => ({ ...crystallizer, time: "steady" });

const steadyBalance = steadyModel(populationBalanceModel, {
  solve: (built, control) => solveSteady(problemOf(built), built.method, { ...built.options, ...control }),
  follow: ({ method, options }, builtAt, range, control) =>
    continueSteady((value) => problemOf(builtAt(value)), range, method, { ...forBranch(options), ...control }),
  terms: ({ problem, stateUnits }) => ({ coordinate: problem.coordinate, unitOf: (name) => stateUnits.get(name) }),
});

const steadyVessel = steadyModel(crystallizerModel, {
  solve: (built, control) => steadyCrystallizer(vesselOf(built), built.method, { ...built.options, ...control }),
  follow: ({ method, options }, builtAt, range, control) =>
    continueCrystallizer((value) => vesselOf(builtAt(value)), range, method, { ...forBranch(options), ...control }),
  terms({ crystallizer }) {
    const c = crystallizer.solute.measure === "kg/m3" ? "kg/m3" : "kg/kg";
    const units: Record<string, string> = { c, csat: c, T: "K", crystalMass: "kg", volume: "m3", solvent: "kg" };
    Object.assign(units, { residenceTime: "s", productCrystalFlow: "kg/s" });
    return {
      coordinate: "length",
      unitOf: (name) => units[name] ?? "1",
      addOwn: (findings, state) => addSteadyVessel(findings, state as SteadyVessel, c),
    };
  },
});

/** The kinds that can have `time: steady`, by the value of their `study` key. */
export const STEADY_KINDS: ReadonlyMap<string, StudyKind> = new Map<string, StudyKind>([
  ["crystallizer", modelStudy(steadyVessel)],
  ["population-balance", modelStudy(steadyBalance)],
]);
