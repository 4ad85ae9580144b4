import { InputError } from "@ostwald/numerics";
import { constantValue, formatExpression, polynomialTerms } from "@ostwald/numerics/internal";
import { formulaOf } from "../../problem/formula";
import { pure, totalOf } from "../orders";
import type { JointAggregation, JointBreakage, Mass } from "./model";
import type { JointProblem } from "./problem";

const PATH = ["mass"];
const HIGHEST_ORDER = 9;

/** `merge` is absent if particles do not merge. */
export function prepareMass(problem: JointProblem, merge?: JointAggregation["merge"], breakage?: JointBreakage): Mass {
  const { coordinate, mass } = problem;
  if (mass === undefined) return conservedMass(problem, merge, breakage?.split);
  const tree = formulaOf(mass, PATH, { names: coordinate });
  const terms = (tree && polynomialTerms(tree, coordinate))?.map(({ powers, coefficient }) => ({
    orders: powers,
    factor: constantValue(coefficient) ?? Number.NaN,
  }));
  if (
    tree &&
    terms?.length &&
    terms.every(({ orders, factor }) => Number.isFinite(factor) && totalOf(orders) <= HIGHEST_ORDER)
  ) {
    return { formula: formatExpression(tree), terms };
  }
  const [a, b] = coordinate;
  const detail = `expected a polynomial in the coordinates, of degree ${HIGHEST_ORDER} at most, such as ${a}^2*${b} or ${a} + ${b}`;
  throw new InputError("invalid-value", detail, PATH);
}

function conservedMass(
  { coordinate, states = {} }: JointProblem,
  merge?: JointAggregation["merge"],
  split?: readonly number[],
): Mass {
  const supplier = Object.keys(states).find((name) => states[name].perMassFormed);
  if (supplier) {
    const detail = "in several coordinates the mass of a particle must be stated. Give mass, as a polynomial in them.";
    throw new InputError("invalid-value", detail, ["states", supplier, "perMassFormed"]);
  }
  for (const [d, name] of coordinate.entries()) {
    const power = merge?.[d] ?? split?.[d] ?? 1;
    if (typeof power !== "number" || power === Infinity || (split && split[d] !== power)) continue;
    const terms = [{ orders: pure(coordinate.length, d, power), factor: 1 }];
    return { formula: power === 1 ? name : `${name}^${power}`, terms };
  }
  const detail =
    "no single coordinate is conserved by the rules for merging and breaking. Say what is, as a polynomial in them.";
  throw new InputError("invalid-value", detail, PATH);
}
