import { ComputationError, type FieldPath, InputError } from "@ostwald/numerics";
import { invalidValue, requireFinite } from "@ostwald/numerics/internal";

/** Refuses anything but a list of `least` to `most` finite numbers. */
export function requireNumbers(values: ArrayLike<number>, field: string, least: number, most: number): void {
  if (typeof values !== "object" || values === null || !Number.isInteger(values.length)) {
    throw invalidValue([field], "a list of numbers", values);
  }
  if (values.length < least || values.length > most) {
    const range = least === most ? `${least}` : most === Infinity ? `at least ${least}` : `${least} to ${most}`;
    throw wrongLength([field], `${range} numbers`, values.length);
  }
  for (let i = 0; i < values.length; i++) {
    if (!Number.isFinite(values[i])) requireFinite(values[i], [field, i]);
  }
}

/** Refuses a result that has overflowed, as one from moments that span hundreds of decades can. */
export function requireInRange<Values extends ArrayLike<number>>(values: Values): Values {
  for (let i = 0; i < values.length; i++) {
    if (Number.isFinite(values[i])) continue;
    const detail = "the result leaves the range of doubles. Check the moments, or use units that bring them nearer 1.";
    throw new ComputationError("not-finite", detail, ["moments"]);
  }
  return values;
}

export function wrongLength(path: FieldPath, expected: string, length: number): InputError {
  return new InputError("wrong-length", `expected ${expected}, got ${length}`, path);
}
