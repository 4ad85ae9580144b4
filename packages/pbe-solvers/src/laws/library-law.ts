import { type Expression, type FieldPath, InputError, parseExpression } from "@ostwald/numerics";
import { constantValue, freeNames, requireFinite, requireNonNegative, substitute } from "@ostwald/numerics/internal";
import { formulaOf } from "../problem/formula";
import { compileLaw, LAW_FUNCTIONS, LAW_NAMES } from "../problem/law";
import type { CompiledLaw } from "../problem/model";
import type { Conditions, Problem } from "../problem/problem";

/** A number, or a formula in whatever the law's place allows, such as `t` or a state. */
export type Coefficient = number | string | Expression;

/** What a law of the library carries. Solvers use the formula, and refuse a law made for another coordinate. */
interface LawFacts {
  readonly expression: Expression;
  /** Absent if the law is the same in both. */
  readonly coordinate?: Problem["coordinate"];
  /** Set if the law is right only for particles counted per m3. */
  readonly basis?: "m3";
}

/** What a direct call must know of the vessel: only what the coefficients use. */
type Known = Partial<Conditions>;

export type LibrarySizeLaw = ((x: number, now?: Known) => number) & LawFacts;
export type LibraryKernel = ((x: number, y: number, now?: Known) => number) & LawFacts;

/** The formula `template`, with `parts` in place of their names. */
export function fill(template: string, parts: Readonly<Record<string, Expression | number>> = {}): Expression {
  return substitute(parseExpression(template), (node) => {
    const part = node.kind === "name" ? parts[node.name] : undefined;
    return typeof part === "number" ? { kind: "number", value: part } : part;
  });
}

/** The option `key` as a tree. If it is constant it must pass `check`; otherwise the solver checks the law's values. */
export function coefficient(
  given: unknown,
  key: string,
  check: (value: unknown, path: FieldPath) => number = requireNonNegative,
): Expression {
  const isFormula = typeof given === "string" || (typeof given === "object" && given !== null);
  const tree = isFormula ? formulaOf(given, [key], { functions: LAW_FUNCTIONS }) : undefined;
  const constant = tree ? constantValue(tree) : given;
  return tree && constant === undefined ? tree : { kind: "number", value: check(constant, [key]) };
}

export function signedCoefficient(given: unknown, key: string): Expression {
  return coefficient(given, key, requireFinite);
}

export function sizeLaw(expression: Expression, facts: Omit<LawFacts, "expression">): LibrarySizeLaw {
  const evaluate = evaluator(expression, 1);
  return Object.assign((x: number, now?: Known): number => evaluate(x, 0, now), { expression, ...facts });
}

export function kernelLaw(expression: Expression, facts: Omit<LawFacts, "expression">): LibraryKernel {
  return Object.assign(evaluator(expression, 2), { expression, ...facts });
}

/** Compiles on the first call, since a solver never makes one. */
function evaluator(expression: Expression, sizes: 1 | 2): (x: number, y: number, now?: Known) => number {
  const names = [...freeNames(expression)].filter((name) => !LAW_NAMES.includes(name));
  const states: Record<string, number> = {};
  let known: Known = {};
  let compiled: CompiledLaw | undefined;
  const missing = (what: string): never => {
    const detail = `the law uses ${what}, which the call does not give. Pass { t, states } after the sizes.`;
    throw new InputError("missing-value", detail, ["now"]);
  };
  const conditions: Conditions = {
    get t(): number {
      return known.t ?? missing("t");
    },
    states,
    moment: (order) => known.moment?.(order) ?? missing(`m${order}`),
    integral: (f) => known.integral?.(f) ?? missing("an integral"),
    delayed: () => missing("the past"),
  };
  return (x, y, now) => {
    compiled ??= compileLaw(expression, { sizes, path: [], signed: true }, { states: names, delays: [] });
    known = now ?? {};
    // A crystallizer's conditions hold T, S and their kin directly.
    for (const name of names) states[name] = known.states?.[name] ?? Reflect.get(known, name) ?? missing(name);
    return compiled.unchecked(conditions)(x, y);
  };
}
