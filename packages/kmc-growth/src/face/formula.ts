import { type Expression, type FieldPath, InputError, parseExpression } from "@ostwald/numerics";
import {
  type CompiledExpression,
  checkExpression,
  compileExpression,
  invalidValue,
  suggest,
} from "@ostwald/numerics/internal";

const CACHE_SIZE = 200;
const compiled = new Map<string | Expression, CompiledExpression>();

export const ZERO_CELSIUS = 273.15;

/** The value of a constant, text or tree. `values` holds every name that it may use, `undefined` if not given. */
export function evaluate(formula: unknown, values: ReadonlyMap<string, number | undefined>, path: FieldPath): number {
  if (typeof formula === "number") return formula;
  const { inputs, bind } = compile(formula, values, path);
  const given = new Float64Array(inputs.length);
  inputs.forEach((input, k) => {
    const { name } = input as { name: string };
    const value = values.get(name);
    if (value === undefined) throw missing(name, values, path);
    given[k] = value;
  });
  return bind(given)(0, 0);
}

function compile(formula: unknown, values: ReadonlyMap<string, unknown>, path: FieldPath): CompiledExpression {
  const isTree = typeof formula === "object" && formula !== null && "kind" in formula;
  if (typeof formula !== "string" && !isTree) throw invalidValue(path, "a number, a formula or a function", formula);
  const key = formula as string | Expression;
  let result = compiled.get(key);
  if (result) return result;
  const options = { names: [...values.keys()], path };
  const tree = typeof key === "string" ? parseExpression(key, options) : checkExpression(key, options);
  result = compileExpression(tree, []);
  if (compiled.size === CACHE_SIZE) compiled.clear();
  compiled.set(key, result);
  return result;
}

function missing(name: string, values: ReadonlyMap<string, unknown>, path: FieldPath): InputError {
  if (!values.has(name)) {
    return new InputError("unknown-name", `unknown name "${name}". ${suggest(name, [...values.keys()])}`, path);
  }
  const other = name === "S" ? "saturation ratio" : "concentration";
  const advice = `Give the ${other}, or a solubility from which it follows.`;
  return new InputError("missing-condition", `the formula uses ${name}, which is not known. ${advice}`, path);
}
