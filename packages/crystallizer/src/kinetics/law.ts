import { type Expression, type FieldPath, InputError } from "@ostwald/numerics";
import { compileExpression, constantValue, invalidValue, substitute } from "@ostwald/numerics/internal";
import type { VesselConditions } from "../crystallizer";
import { formula, readFormula } from "../formula";

const SCALARS = ["t", "T", "TC", "c", "csat", "S", "antisolvent", "volume", "solvent"] as const;
export const MOMENTS: readonly string[] = Array.from({ length: 10 }, (_, order) => `m${order}`);
const NAMES = [...SCALARS, ...MOMENTS];

/** The conditions as this package's own formulas see them. */
export interface Interior extends VesselConditions {
  /** A state or a delay of the population balance. */
  inner(name: string): number;
}

/** Takes 0 for the sizes that the law does not have. */
export type LawFunction = (x: number, y: number, now: Interior) => number;

/** A law in the vessel's own names. It stays a formula for as long as all its parts are. */
export type Law = Expression | LawFunction;

/** Checks a caller's law of so many `sizes`. */
export function readLaw(given: unknown, sizes: 0 | 1 | 2, path: FieldPath): Law {
  if (typeof given === "function" && "expression" in given) {
    if ("coordinate" in given && given.coordinate === "volume") {
      const detail =
        "the law was made for x as a volume, but in a crystallizer x is a length. Make it with that coordinate.";
      throw new InputError("wrong-coordinate", detail, path);
    }
    return readLaw(given.expression, sizes, path);
  }
  if (typeof given !== "function") {
    // Any law may have x within an integral. The solver refuses one that is out of place.
    const names = [...NAMES, "x", ...(sizes === 2 ? ["y"] : [])];
    return readFormula(given, { names, functions: { integral: 1, delayed: 2 }, path });
  }
  if (sizes === 0) return (_x, _y, now) => Number(given(now));
  return sizes === 1 ? (x, _y, now) => given(x, now) : (given as LawFunction);
}

/** A law that must lie from 0 to 1, which is checked if it is a constant. */
export function readShare(given: unknown, sizes: 0 | 1, path: FieldPath): Law {
  const law = readLaw(given, sizes, path);
  const constant = typeof law === "function" ? undefined : constantValue(law);
  if (constant === undefined || (constant >= 0 && constant <= 1)) return law;
  throw invalidValue(path, "a share from 0 to 1", constant);
}

/** The sum of those terms that exist. */
export function total(terms: readonly (Law | undefined)[], path: FieldPath): Law | undefined {
  return terms.reduce((a, b) => (a && b ? combine("a + b", { a, b }, path) : (a ?? b)), undefined);
}

/** Joins laws by a formula in their names. If one is a function, so is the result. */
export function combine(template: string, parts: Readonly<Record<string, Law | number>>, path: FieldPath): Law {
  const entries = Object.entries(parts);
  const functions = new Map(entries.filter((entry): entry is [string, LawFunction] => typeof entry[1] === "function"));
  const trees = entries.filter((entry): entry is [string, Expression | number] => typeof entry[1] !== "function");
  const tree = formula(template, Object.fromEntries(trees));
  return functions.size === 0 ? tree : asFunction(tree, path, functions);
}

/** Evaluates a law here rather than in the solver. `functions` gives the values of further names. */
export function asFunction(law: Law, path: FieldPath, functions?: ReadonlyMap<string, LawFunction>): LawFunction {
  if (typeof law === "function") return law;
  const { inputs, bind } = compileExpression(law, ["x", "y"]);
  const readers = inputs.map((input): LawFunction => {
    if (input.kind === "name") {
      const scalar = SCALARS.find((name) => name === input.name);
      const order = MOMENTS.indexOf(input.name);
      const given = functions?.get(input.name);
      if (given) return given;
      if (scalar) return (_x, _y, now) => now[scalar];
      return order >= 0 ? (_x, _y, now) => now.moment(order) : (_x, _y, now) => now.inner(input.name);
    }
    if (input.kind === "call" && input.name === "integral") {
      const integrand = asFunction(input.args[0], path);
      return (_x, _y, now) => now.integral((x) => integrand(x, 0, now));
    }
    return () => {
      const detail =
        "delayed() cannot be mixed with functions. Give the solubility and the rest of this law as formulas.";
      throw new InputError("invalid-value", detail, path);
    };
  });
  const values = new Float64Array(readers.length);
  return (x, y, now) => {
    for (let i = 0; i < readers.length; i++) values[i] = readers[i](x, y, now);
    return bind(values)(x, y);
  };
}

/** A law to try outside a run. It gives NaN if it needs the past. */
export function trialOf(law: Law, path: FieldPath): LawFunction {
  if (typeof law === "function") return law;
  const isDelay = (node: Expression): boolean => node.kind === "call" && node.name === "delayed";
  return asFunction(
    substitute(law, (node) => (isDelay(node) ? formula("0/0") : undefined)),
    path,
  );
}
