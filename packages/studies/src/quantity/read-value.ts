import { type Expression, type FieldPath, InputError, parseExpression } from "@ostwald/numerics";
import { requireFinite, show } from "@ostwald/numerics/internal";
import type { Value } from "../schema/value";
import type { Dimension } from "./dimension";
import { parseUnit, toSI } from "./parse-unit";
import { splitQuantity, type WrittenQuantity } from "./split-quantity";

export const FUNCTIONS: Readonly<Record<string, number>> = { integral: 1, delayed: 2, partner: 1 };

export interface Reading {
  readonly tree: Expression;
  /** Known only if the value carries a unit. */
  readonly dimension?: Dimension;
  /** The dimension that a formula such as `1/h` would have as a quantity. */
  readonly lookalike?: Dimension;
}

/** The reading, or the fault that prevents it. */
export function attempt(read: () => Reading): Reading | InputError {
  try {
    return read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

function quantity({ amount, unit }: WrittenQuantity, path: FieldPath): Reading {
  const meaning = parseUnit(unit, path);
  return { tree: { kind: "number", value: requireFinite(toSI(amount, meaning), path) }, dimension: meaning.dimension };
}

/** A fit builds its model at every trial, from the same texts. */
const readings = new Map<string, Reading>();
const MOST_READINGS = 5000;

/** Reads a value as a number, as a quantity in SI, or as a formula in `names`. */
export function readValue(value: Value, names: readonly string[], path: FieldPath): Reading {
  if (typeof value === "number") return { tree: { kind: "number", value } };
  const key = `${names.join()}:${value}`;
  const reading = readings.get(key) ?? readText(value, names, path);
  if (readings.size >= MOST_READINGS) readings.clear();
  readings.set(key, reading);
  return reading;
}

function readText(value: string, names: readonly string[], path: FieldPath): Reading {
  const text = value.replace(/−/g, "-");
  const readFormula = (): Reading => ({ tree: parseExpression(text, { names, functions: FUNCTIONS, path }) });
  const written = splitQuantity(text);
  if (!written) return readFormula();

  const asQuantity = attempt(() => quantity(written, path));
  if (!(asQuantity instanceof InputError) && !written.mayBeFormula) return asQuantity;
  const asFormula = attempt(readFormula);
  if (!(asQuantity instanceof InputError)) {
    return asFormula instanceof InputError ? asQuantity : { ...asFormula, lookalike: asQuantity.dimension };
  }
  if (!(asFormula instanceof InputError)) return asFormula;
  const word = /^\w*/.exec(written.unit)?.[0] ?? "";
  if (written.unit.startsWith("/") && asFormula.code === "unknown-name") {
    const detail = `${show(value)} is neither a formula nor a quantity. As a formula: ${asFormula.detail}`;
    throw new InputError(asFormula.code, detail, path);
  }
  throw /^[/(]/.test(written.unit) || names.includes(word) ? asFormula : asQuantity;
}
