import { erf } from "../special/erf";
import type { Expression, Operator } from "./tree";
import { children } from "./walk";

const UNARY_FUNCTIONS = ["abs", "sqrt", "exp", "ln", "log10", "tanh", "erf"] as const;

/** `cbrt` is x^(1/3), and so NaN below zero. Like `negate`, it cannot be called by name. */
export type Operation = Operator | (typeof UNARY_FUNCTIONS)[number] | "if" | "min" | "max" | "negate" | "cbrt";

export const COMPARISONS: readonly string[] = ["<", "<=", ">", ">=", "==", "!="];
export const OPERATORS: readonly string[] = ["+", "-", "*", "/", "^", ...COMPARISONS];

/** The number of arguments of each built-in function; Infinity means two or more. */
export const BUILTIN_ARITIES: ReadonlyMap<string, number> = new Map([
  ["if", 3],
  ["min", Infinity],
  ["max", Infinity],
  ...UNARY_FUNCTIONS.map((name): [string, number] => [name, 1]),
]);

/** The names that the language itself takes. */
export const BUILTIN_NAMES: readonly string[] = [...BUILTIN_ARITIES.keys(), "pi"];

/** Whether a node calls one of the caller's own functions, whose arguments are the caller's business. */
export function isOpaque(node: Expression): boolean {
  return node.kind === "call" && !BUILTIN_ARITIES.has(node.name);
}

export function operands(node: Expression): readonly Expression[] {
  return isOpaque(node) ? [] : children(node);
}

interface Meaning {
  apply(a: number, b: number, c: number): number;
  /** The same as JavaScript, given the identifiers that hold the operands. */
  code(a: string, b: string, c: string): string;
}

function mathFunction(name: "abs" | "sqrt" | "exp" | "log" | "log10" | "tanh"): Meaning {
  return { apply: Math[name], code: (a) => `Math.${name}(${a})` };
}

/** A comparison with NaN is NaN, lest a fault upstream pass for "false". */
export const OPERATIONS: Readonly<Record<Operation, Meaning>> = {
  "+": { apply: (a, b) => a + b, code: (a, b) => `${a}+${b}` },
  "-": { apply: (a, b) => a - b, code: (a, b) => `${a}-${b}` },
  "*": { apply: (a, b) => a * b, code: (a, b) => `${a}*${b}` },
  "/": { apply: (a, b) => a / b, code: (a, b) => `${a}/${b}` },
  "^": { apply: (a, b) => a ** b, code: (a, b) => `${a}**${b}` },
  "<": { apply: (a, b) => (a < b ? 1 : a >= b ? 0 : NaN), code: (a, b) => `${a}<${b}?1:${a}>=${b}?0:NaN` },
  "<=": { apply: (a, b) => (a <= b ? 1 : a > b ? 0 : NaN), code: (a, b) => `${a}<=${b}?1:${a}>${b}?0:NaN` },
  ">": { apply: (a, b) => (a > b ? 1 : a <= b ? 0 : NaN), code: (a, b) => `${a}>${b}?1:${a}<=${b}?0:NaN` },
  ">=": { apply: (a, b) => (a >= b ? 1 : a < b ? 0 : NaN), code: (a, b) => `${a}>=${b}?1:${a}<${b}?0:NaN` },
  "==": {
    apply: (a, b) => (a === b ? 1 : a < b || a > b ? 0 : NaN),
    code: (a, b) => `${a}===${b}?1:${a}<${b}||${a}>${b}?0:NaN`,
  },
  "!=": {
    apply: (a, b) => (a === b ? 0 : a < b || a > b ? 1 : NaN),
    code: (a, b) => `${a}===${b}?0:${a}<${b}||${a}>${b}?1:NaN`,
  },
  if: {
    apply: (a, b, c) => (a === 0 ? c : Number.isNaN(a) ? NaN : b),
    code: (a, b, c) => `${a}===0?${c}:${a}===${a}?${b}:NaN`,
  },
  min: { apply: (a, b) => Math.min(a, b), code: (a, b) => `Math.min(${a},${b})` },
  max: { apply: (a, b) => Math.max(a, b), code: (a, b) => `Math.max(${a},${b})` },
  negate: { apply: (a) => -a, code: (a) => `-${a}` },
  cbrt: { apply: (a) => (a < 0 ? NaN : Math.cbrt(a)), code: (a) => `${a}<0?NaN:Math.cbrt(${a})` },
  abs: mathFunction("abs"),
  sqrt: mathFunction("sqrt"),
  exp: mathFunction("exp"),
  ln: mathFunction("log"),
  log10: mathFunction("log10"),
  tanh: mathFunction("tanh"),
  erf: { apply: erf, code: (a) => `erf(${a})` },
};
