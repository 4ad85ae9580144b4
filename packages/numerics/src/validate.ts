import { type FieldPath, InputError } from "./errors";

/** A value as a message shows it: numbers to six digits, long text cut short. */
export function show(value: unknown): string {
  if (typeof value === "number") {
    const rounded = Number(value.toPrecision(6));
    const size = Math.abs(rounded);
    return size >= 1e6 || (size > 0 && size < 1e-3) ? rounded.toExponential().replace("e+", "e") : String(rounded);
  }
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (value === undefined) return "nothing";
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) return Array.isArray(value) ? "a list" : "an object";
  return String(value);
}

/** The error for a value that is not what its field needs, such as `expected` = "a positive number". */
export function invalidValue(path: FieldPath, expected: string, received: unknown): InputError {
  return new InputError("invalid-value", `expected ${expected}, got ${show(received)}`, path);
}

export function requireFinite(value: unknown, path: FieldPath): number {
  if (typeof value === "number" && Number.isFinite(value)) return value;
  throw invalidValue(path, "a finite number", value);
}

export function requirePositive(value: unknown, path: FieldPath): number {
  if (typeof value === "number" && value > 0 && value < Infinity) return value;
  throw invalidValue(path, "a positive number", value);
}

export function requireNonNegative(value: unknown, path: FieldPath): number {
  if (typeof value === "number" && value >= 0 && value < Infinity) return value;
  throw invalidValue(path, "zero or a positive number", value);
}

export function requireInteger(value: unknown, path: FieldPath, least: number, most: number): number {
  if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most) return value;
  throw invalidValue(path, `a whole number from ${least} to ${most}`, value);
}

export function requireOneOf<Choice extends string>(
  value: unknown,
  path: FieldPath,
  choices: readonly Choice[],
): Choice {
  const choice = choices.find((candidate) => candidate === value);
  if (choice !== undefined) return choice;
  throw invalidValue(path, `one of ${choices.join(", ")}`, value);
}

/** Refuses anything but an object with keys among `known`, so that no option is ever ignored. */
export function requireKnownKeys(value: unknown, path: FieldPath, known: readonly string[]): void {
  if (typeof value !== "object" || value === null || Array.isArray(value)) throw invalidValue(path, "an object", value);
  for (const [key, entry] of Object.entries(value)) {
    if (entry === undefined || known.includes(key)) continue;
    throw new InputError("unknown-key", `unknown key. ${suggest(key, known)}`, [...path, key]);
  }
}

/** A sentence that offers the nearest of `known` to a misspelt word, or lists them all if none is near. */
export function suggest(word: string, known: readonly string[]): string {
  if (known.length === 0) return "None is valid here.";
  const typed = word.slice(0, 100).toLowerCase();
  const distances = known.map((candidate) => editDistance(typed, candidate.toLowerCase()));
  const least = Math.min(...distances);
  if (least > typed.length / 2) return `Valid here: ${known.join(", ")}.`;
  return `Did you mean "${known[distances.indexOf(least)]}"?`;
}

function editDistance(a: string, b: string): number {
  let above = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j] + 1, above[j + 1] + 1, above[j] + (a[i] === b[j] ? 0 : 1)));
    }
    above = row;
  }
  return above[b.length];
}
