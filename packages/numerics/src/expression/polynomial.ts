import { isNumber, minus, negated, ONE, plus, times, ZERO } from "./arithmetic";
import { operands } from "./operations";
import { constantValue } from "./program";
import type { Expression } from "./tree";
import { fold } from "./walk";

export interface PolynomialTerm {
  /** One for each variable. */
  powers: number[];
  coefficient: Expression;
}

const MAX_DEGREE = 12;

/** What is known of a subtree: whether a variable occurs in it, and its terms if it is a polynomial. */
interface Analysis {
  readonly varies: boolean;
  readonly terms: PolynomialTerm[] | undefined;
}

/**
 * The tree as a polynomial in `variables`, of degree 12 at most in each, with coefficients that are free of them; or
 * undefined if it is not written as one. Calls of the caller's functions count as coefficients. Terms come in ascending
 * order of powers, and those whose coefficient is the number 0 are left out, so that the tree "0" has none.
 */
export function polynomialTerms(tree: Expression, variables: readonly string[]): PolynomialTerm[] | undefined {
  const analyse = (node: Expression, parts: Analysis[]): Analysis => {
    const powers = variables.map((name) => Number(node.kind === "name" && node.name === name));
    if (powers.includes(1)) return { varies: true, terms: [{ powers, coefficient: ONE }] };
    if (!parts.some((part) => part.varies)) return { varies: false, terms: collect([{ powers, coefficient: node }]) };
    const terms = expand(node, parts, [{ powers, coefficient: ONE }]);
    return { varies: true, terms: terms?.every((term) => Math.max(...term.powers) <= MAX_DEGREE) ? terms : undefined };
  };
  return fold(tree, analyse, operands).terms?.sort((a, b) => {
    const first = a.powers.findIndex((power, i) => power !== b.powers[i]);
    return a.powers[first] - b.powers[first];
  });
}

function expand(node: Expression, parts: Analysis[], unit: PolynomialTerm[]): PolynomialTerm[] | undefined {
  const [a, b, c] = parts.map((part) => part.terms);
  if (node.kind === "negate") return a && merge(a, [], negated);
  if (node.kind === "call" && node.name === "if" && !parts[0].varies) {
    const condition = constantValue(node.args[0]);
    if (condition !== undefined && !Number.isNaN(condition)) return condition === 0 ? c : b;
    return b && c && merge(b, c, (yes, no) => ({ kind: "call", name: "if", args: [node.args[0], yes, no] }));
  }
  if (node.kind !== "binary" || !a || !b) return undefined;
  if (node.operator === "+") return merge(a, b, plus);
  if (node.operator === "-") return merge(a, b, minus);
  if (node.operator === "*") return multiply(a, b);
  if (parts[1].varies) return undefined;
  if (node.operator === "/") return merge(a, [], (left) => ({ ...node, left }));
  const exponent = node.operator === "^" ? constantValue(node.right) : undefined;
  if (exponent === undefined || !Number.isInteger(exponent) || exponent < 0 || exponent > MAX_DEGREE) return undefined;
  if (a.some((term) => exponent * Math.max(...term.powers) > MAX_DEGREE)) return undefined;
  let power = unit;
  for (let i = 0; i < exponent; i++) power = multiply(power, a);
  return power;
}

/** Combines the coefficients of like terms; one that is absent is zero. */
function merge(
  a: PolynomialTerm[],
  b: PolynomialTerm[],
  combine: (left: Expression, right: Expression) => Expression,
): PolynomialTerm[] {
  const unmatched = new Map(b.map((term) => [String(term.powers), term]));
  const terms = a.map(({ powers, coefficient }) => {
    const other = unmatched.get(String(powers));
    unmatched.delete(String(powers));
    return { powers, coefficient: combine(coefficient, other?.coefficient ?? ZERO) };
  });
  for (const { powers, coefficient } of unmatched.values())
    terms.push({ powers, coefficient: combine(ZERO, coefficient) });
  return collect(terms);
}

function multiply(a: PolynomialTerm[], b: PolynomialTerm[]): PolynomialTerm[] {
  const product = (left: PolynomialTerm, right: PolynomialTerm): PolynomialTerm => ({
    powers: left.powers.map((power, i) => power + right.powers[i]),
    coefficient: times(left.coefficient, right.coefficient),
  });
  return collect(a.flatMap((left) => b.map((right) => product(left, right))));
}

function collect(terms: PolynomialTerm[]): PolynomialTerm[] {
  const sums = new Map<string, PolynomialTerm>();
  for (const { powers, coefficient } of terms) {
    const earlier = sums.get(String(powers));
    sums.set(String(powers), { powers, coefficient: earlier ? plus(earlier.coefficient, coefficient) : coefficient });
  }
  return [...sums.values()].filter((term) => !isNumber(term.coefficient, 0));
}
