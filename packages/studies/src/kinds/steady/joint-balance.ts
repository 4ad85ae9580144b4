import { continueSteady, type JointSteadyProblem, solveSteady } from "@ostwald/pbe-solvers";
import type { StudyKind } from "../kind";
import { modelStudy } from "../model";
import type { BuiltJoint } from "../population-balance/joint/build";
import { jointBalanceModel } from "../population-balance/joint/model";
import { forBranch, steadyModel } from "./steady-model";

const jointOf = ({ problem }: BuiltJoint): JointSteadyProblem => ({ ...problem, time: "steady" });

const steadyJoint = steadyModel(jointBalanceModel, {
  solve: (built, control) => solveSteady(jointOf(built), built.method, { ...built.options, ...control }),
  follow: ({ method, options }, builtAt, range, control) =>
    continueSteady((value) => jointOf(builtAt(value)), range, method, { ...forBranch(options), ...control }),
  terms: ({ axes, stateUnits }) => ({ coordinate: axes, unitOf: (name) => stateUnits.get(name) }),
});

/** A population balance with `time: steady` whose `coordinate` is a list. */
export const STEADY_JOINT_BALANCE: StudyKind = modelStudy(steadyJoint);
