import { type FieldPath, InputError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requireOneOf, show } from "@ostwald/numerics/internal";
import { massOf, NO_POINTS } from "../../population/population";
import { prepareDaughters } from "../../problem/daughters";
import type { LawRole } from "../../problem/law";
import type { Conditions } from "../../problem/problem";
import { perCoordinate } from "../orders";
import type { JointAggregation, JointBreakage, PointLaw } from "./model";
import type { JointProblem, Point } from "./problem";

/** Compiles a law of one or two particles. The constant 0 gives `undefined`. */
export type LawMaker = (
  law: unknown,
  sizes: LawRole["sizes"],
  path: FieldPath,
  signed?: boolean,
) => PointLaw | undefined;

const POWERS = { sum: 1, squares: 2, cubes: 3 };
const SPLITS = { ...POWERS, keep: Infinity };
const ZERO: PointLaw = { at: () => () => 0, unchecked: () => () => 0, dependsOnSize: false };

/** The rules are returned even without a kernel, since breakage and the ledger go by them. */
export function prepareAggregation(
  { aggregation = 0, coordinate }: JointProblem,
  make: LawMaker,
): Partial<JointAggregation> & Pick<JointAggregation, "merge"> {
  const sums = coordinate.map(() => 1);
  if (typeof aggregation !== "object" || aggregation === null || "kind" in aggregation) {
    return { kernel: make(aggregation, 2, ["aggregation"]), merge: sums };
  }
  requireKnownKeys(aggregation, ["aggregation"], ["kernel", "merge"]);
  const kernel = make(aggregation.kernel, 2, ["aggregation", "kernel"]);
  if (aggregation.merge === undefined) return { kernel, merge: sums };
  const merge = perCoordinate(aggregation.merge, coordinate.length, ["aggregation", "merge"], (rule, path) => {
    if (typeof rule === "string" && Object.hasOwn(POWERS, rule)) return POWERS[rule as keyof typeof POWERS];
    if (typeof rule === "string" && /^\w+$/.test(rule))
      throw invalidValue(path, "sum, squares, cubes or a formula", rule);
    return make(rule, 2, path) ?? ZERO;
  });
  return { kernel, merge };
}

export function prepareBreakage(
  given: NonNullable<JointProblem["breakage"]>,
  merge: JointAggregation["merge"],
  make: LawMaker,
): JointBreakage | undefined {
  const { daughters = "uniform", independent = false } = given;
  if (typeof independent !== "boolean") throw invalidValue(["breakage", "independent"], "true or false", independent);
  const split = readSplit(given.split, merge);
  if (typeof daughters !== "string") requireKnownKeys(daughters, ["breakage", "daughters"], ["density", "pieces"]);
  // A quadrature in the cube root of the share is exact for its fractional powers too.
  const root = split.some((power) => power === 2 || power === 3) ? 3 : 1;
  const { spread, pieces } = prepareDaughters(daughters, root);
  const { sizes, numbers } = spread?.points ?? NO_POINTS;
  const shares = {
    sizes: Float64Array.from([...sizes.map((size) => massOf(size, root)), ...pieces.map(({ fraction }) => fraction)]),
    numbers: Float64Array.from([...numbers, ...pieces.map(({ count }) => count)]),
  };
  const rate = make(given.rate, 1, ["breakage", "rate"]);
  return rate && { rate, split, independent, shares, daughters: { spread, pieces, massPower: root } };
}

function readSplit(given: readonly string[] | undefined, merge: JointAggregation["merge"]): number[] {
  const path = ["breakage", "split"];
  const names = Object.keys(SPLITS) as (keyof typeof SPLITS)[];
  if (given === undefined) {
    if (merge.every((rule) => typeof rule === "number")) return [...merge];
    const detail = `a merge by formula does not say how to split. Give one of ${names.join(", ")} for each coordinate.`;
    throw new InputError("invalid-value", detail, path);
  }
  const split = perCoordinate(given, merge.length, path, (rule, at) => SPLITS[requireOneOf(rule, at, names)]);
  if (split.some(Number.isFinite)) return split;
  throw new InputError("invalid-value", "fragments that keep every coordinate would be copies of their parent", path);
}

/** Methods evaluate each pair one way round only. */
export function requireSymmetric({ kernel, merge }: JointAggregation, now: Conditions, typical: Point): void {
  const laws = [kernel, ...merge];
  for (const [i, law] of laws.entries()) {
    if (typeof law === "number") continue;
    const valueAt = law.unchecked(now);
    for (const ratio of [0.13, 0.71, 1.37, 5.9]) {
      const other = typical.map((size, d) => size * ratio * 1.3 ** d);
      const [forward, backward] = [valueAt(typical, other), valueAt(other, typical)];
      if (!(Math.abs(forward - backward) > 1e-9 * Math.abs(forward))) continue;
      const detail =
        `it must not matter which particle is the partner, but the law gives ${show(forward)} for ` +
        `(${Array.from(typical, show).join(", ")}) with (${Array.from(other, show).join(", ")}) and ${show(backward)} the other way round`;
      throw new InputError("asymmetric-kernel", detail, i === 0 ? ["aggregation"] : ["aggregation", "merge", i - 1]);
    }
  }
}
