import { type JointSolution, solve } from "@ostwald/pbe-solvers";
import type { ModelKind } from "../../model";
import { type BuiltJoint, build } from "./build";
import { factorsOf } from "./distribution";
import { describe } from "./findings";
import { type JointData, schema } from "./schema";

/** The form of a population balance whose `coordinate` is a list. */
export const jointBalanceModel: ModelKind<JointData, BuiltJoint, JointSolution> = {
  schema,
  distributions: ({ initial, feed }) => [
    ...factorsOf(initial, ["initial"]),
    ...factorsOf(feed?.distribution, ["feed", "distribution"]),
  ],
  build,
  solve: ({ problem, method, options }, control) => solve(problem, method, { ...options, ...control }),
  describe,
};
