import { type Expression, type FieldPath, InputError } from "@ostwald/numerics";
import {
  type CompiledExpression,
  compileExpression,
  constantValue,
  freeNames,
  invalidValue,
  polynomialTerms,
  show,
  substitute,
} from "@ostwald/numerics/internal";
import { formulaOf, type Vocabulary } from "./formula";
import type { CompiledLaw, Delay, SizeFunction } from "./model";
import type { Conditions } from "./problem";

export interface LawRole {
  /** How many sizes the law takes: none, x, or x and y. */
  readonly sizes: 0 | 1 | 2;
  readonly path: FieldPath;
  /** Whether a negative value has a meaning. */
  readonly signed: boolean;
}

/** The names that a problem adds to the language. Compiling a `delayed` call appends to `delays`. */
export interface Scope {
  readonly states: readonly string[];
  readonly delays: Delay[];
  /** Default: one size, x. */
  readonly dialect?: Dialect;
}

/** How laws speak of particles. In several coordinates, the sizes that a compiled law takes are points. */
export interface Dialect {
  /** The names of a particle's coordinates, and of its partner's. */
  readonly sizes: readonly [own: readonly string[], partner: readonly string[]];
  readonly vocabulary: Required<Vocabulary>;
  /** Brings a checked formula to the names of `sizes`. */
  rewrite?(formula: Expression, role: LawRole): Expression;
  compile(expression: Expression): CompiledExpression<SizeFunction>;
  /** The name of the moment with these powers, if it has one. */
  momentName(powers: readonly number[]): string | undefined;
  /** Reads the moment of this name, if there is one. */
  momentReader(name: string): ((now: Conditions) => number) | undefined;
  /** What a law given as a function receives. */
  view(now: Conditions): unknown;
  /** A size as messages show it; `side` is 1 for the partner. */
  describe(size: number, side: number): string;
}

type Staged = (now: Conditions) => SizeFunction;

export const MOMENT_NAMES: readonly string[] = Array.from({ length: 10 }, (_, order) => `m${order}`);
export const LAW_NAMES: readonly string[] = ["x", "y", "t", ...MOMENT_NAMES];
export const LAW_FUNCTIONS: Record<string, number> = { integral: 1, delayed: 2 };

const ONE_SIZE: Dialect = {
  sizes: [["x"], ["y"]],
  vocabulary: { names: LAW_NAMES, functions: LAW_FUNCTIONS },
  compile: (expression) => compileExpression(expression, ["x", "y"]),
  momentName: ([order]) => MOMENT_NAMES[order],
  momentReader(name) {
    const order = MOMENT_NAMES.indexOf(name);
    return order < 0 ? undefined : (now) => now.moment(order);
  },
  view: (now) => now,
  describe: (size, side) => `${"xy"[side]} = ${show(size)}`,
};

export function compileLaw(law: unknown, role: LawRole, scope: Scope): CompiledLaw {
  const { dialect = ONE_SIZE } = scope;
  const names = [...dialect.vocabulary.names, ...scope.states, ...scope.delays.map((delay) => delay.name)];
  const formula = formulaOf(law, role.path, { ...dialect.vocabulary, names });
  if (!formula) {
    return checked(stageFunction(law as (...args: unknown[]) => unknown, role, dialect), role, dialect, role.sizes > 0);
  }

  const expression = lower(dialect.rewrite?.(formula, role) ?? formula, role, scope);
  const used = freeNames(expression, ["integral"]);
  const isUsed = (name: string): boolean => used.has(name);
  const stray = dialect.sizes.slice(role.sizes).flat().find(isUsed);
  if (stray) {
    const isOwn = dialect.sizes[0].includes(stray);
    const hint = isOwn ? "Use a moment, or integral(...)" : "Only an aggregation kernel has a partner size";
    throw new InputError("unknown-name", `"${stray}" has no value here. ${hint}.`, role.path);
  }
  if (expression.kind === "number" && expression.value < 0 && !role.signed) {
    throw invalidValue(role.path, "a rate that is not negative", expression.value);
  }
  return checked(stageFormula(expression, role, scope), role, dialect, dialect.sizes.flat().some(isUsed), expression);
}

/** Turns `delayed` calls into named delays, and integrals of polynomials into moments, which every method knows best. */
function lower(formula: Expression, { path }: LawRole, scope: Scope): Expression {
  const lowered = new Map<Expression, Expression>();
  const lowerCall = (node: Expression): Expression | undefined => {
    if (node.kind !== "call" || !Object.hasOwn(LAW_FUNCTIONS, node.name)) return undefined;
    let result = lowered.get(node);
    if (!result) {
      const inner = substitute(node.args[0], lowerCall);
      result =
        node.name === "integral" ? lowerIntegral(inner, path, scope) : lowerDelay(inner, node.args[1], path, scope);
      lowered.set(node, result);
    }
    return result;
  };
  return substitute(formula, lowerCall);
}

function lowerDelay(inner: Expression, lagFormula: Expression, path: FieldPath, scope: Scope): Expression {
  const lag = constantValue(lagFormula);
  if (lag === undefined || !(lag >= 0 && lag < Infinity)) {
    const got = lag === undefined ? "one that varies" : show(lag);
    throw new InputError("invalid-value", `delayed(f, lag) needs a constant lag of zero or more, got ${got}`, path);
  }
  if (lag === 0) return inner;
  const of = compileLaw(inner, { sizes: 0, path, signed: true }, scope);
  const name = `delayed_${scope.delays.length}_`;
  scope.delays.push({ name, of, lag });
  return { kind: "name", name };
}

function lowerIntegral(integrand: Expression, path: FieldPath, { dialect = ONE_SIZE }: Scope): Expression {
  const [own, partner] = dialect.sizes;
  const stray = partner.find((name) => freeNames(integrand, ["integral"]).has(name));
  if (stray) {
    const detail = `"${stray}" has no value inside integral(...), which runs over ${own.join(", ")}`;
    throw new InputError("unknown-name", detail, path);
  }
  const terms = polynomialTerms(integrand, own);
  if (!terms || terms.some(({ powers }) => !dialect.momentName(powers))) {
    return { kind: "call", name: "integral", args: [integrand] };
  }
  const zero: Expression = { kind: "number", value: 0 };
  let sum: Expression = zero;
  for (const { powers, coefficient } of terms) {
    const moment: Expression = { kind: "name", name: dialect.momentName(powers) as string };
    const term: Expression = { kind: "binary", operator: "*", left: coefficient, right: moment };
    sum = sum === zero ? term : { kind: "binary", operator: "+", left: sum, right: term };
  }
  // A coefficient such as m1/m0 has no value in an empty vessel, where the integral is zero all the same.
  const number = dialect.momentName(own.map(() => 0)) as string;
  if (!freeNames(integrand).has(number)) return sum;
  const empty: Expression = { kind: "binary", operator: "==", left: { kind: "name", name: number }, right: zero };
  return { kind: "call", name: "if", args: [empty, zero, sum] };
}

function stageFormula(expression: Expression, role: LawRole, scope: Scope): Staged {
  if (expression.kind === "number") {
    const constant = (): number => expression.value;
    return () => constant;
  }
  const { inputs, bind } = (scope.dialect ?? ONE_SIZE).compile(expression);
  const readers = inputs.map((input) => readerOf(input, role, scope));
  const values = new Float64Array(readers.length);
  return (now) => {
    for (let i = 0; i < readers.length; i++) values[i] = readers[i](now);
    return bind(values);
  };
}

function readerOf(input: Expression, role: LawRole, scope: Scope): (now: Conditions) => number {
  if (input.kind === "call") {
    const integrand = stageFormula(input.args[0], role, scope);
    return (now) => now.integral(integrand(now) as (x: number) => number);
  }
  const name = input.kind === "name" ? input.name : "";
  const moment = (scope.dialect ?? ONE_SIZE).momentReader(name);
  if (moment) return moment;
  if (name === "t") return (now) => now.t;
  return scope.states.includes(name) ? (now) => now.states[name] : (now) => now.delayed(name);
}

function stageFunction(law: (...args: unknown[]) => unknown, { sizes }: LawRole, dialect: Dialect): Staged {
  let current: unknown;
  const asNumber = (value: unknown): number =>
    typeof value === "number" || typeof value === "boolean" ? Number(value) : Number.NaN;
  const forms: SizeFunction[] = [
    () => asNumber(law(current)),
    (x) => asNumber(law(x, current)),
    (x, y) => asNumber(law(x, y, current)),
  ];
  return (now) => {
    current = dialect.view(now);
    return forms[sizes];
  };
}

function checked(
  staged: Staged,
  role: LawRole,
  dialect: Dialect,
  dependsOnSize: boolean,
  expression?: Expression,
): CompiledLaw {
  const least = role.signed ? -Number.MAX_VALUE : 0;
  let current: Conditions;
  let raw: SizeFunction;
  const guarded: SizeFunction = (x, y) => {
    const value = raw(x, y);
    if (value >= least && value < Infinity) return value;
    const sizes = [x, y].slice(0, dependsOnSize ? role.sizes : 0).map(dialect.describe);
    throw badValue(value, sizes, current, role.path);
  };
  const at = (now: Conditions): SizeFunction => {
    raw = staged(now);
    current = now;
    return guarded;
  };
  return { at, unchecked: staged, dependsOnSize, expression };
}

function badValue(value: number, sizes: string[], now: Conditions, path: FieldPath): InputError {
  const states = Object.entries(now.states).map(([name, state]) => `${name} = ${show(state)}`);
  const place = [...sizes, `t = ${show(now.t < 1e-300 ? 0 : now.t)}`, ...states].join(", ");
  if (Number.isFinite(value)) {
    const detail = `the rate is negative (${show(value)}) at ${place}. If it should stop at zero, write max(..., 0).`;
    return new InputError("negative-rate", detail, path);
  }
  const cause = Number.isNaN(value) ? "0/0, or a root, power or logarithm of a negative number" : "a division by zero";
  return new InputError("non-finite-rate", `the law gives ${show(value)} at ${place}. Look for ${cause}.`, path);
}
