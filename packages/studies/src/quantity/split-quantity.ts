/** A number, and after it what may be a unit: a symbol, a slash, or "1/" after a space. */
const QUANTITY =
  /^([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)(?![eE][+-]?\d)(\s*(?:[\p{L}°˚℃℉%#/])|\s+(?:1\s*\/|\())(.*)$/su;

export interface WrittenQuantity {
  readonly amount: number;
  readonly unit: string;
  /** True if the text has the form of a division too, as `1/h` has. `1 /h` is taken as a quantity only. */
  readonly mayBeFormula: boolean;
}

/** The two parts of text that has the form of a quantity. */
export function splitQuantity(text: string): WrittenQuantity | undefined {
  const match = QUANTITY.exec(text.trim());
  if (!match) return undefined;
  const rest = match[2] + match[3];
  return { amount: Number(match[1]), unit: rest.trim(), mayBeFormula: /^\/|^\s+\/\s/.test(rest) };
}
