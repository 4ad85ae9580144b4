export interface Token {
  readonly kind: "number" | "name" | "symbol" | "end";
  /** With typographic signs in their plain form. */
  readonly text: string;
  readonly column: number;
}

const TOKEN = /((?:\d+\.?\d*|\.\d+)(?:[eE][-+−–]?\d+)?)|([\p{L}_][\p{L}\d_]*)|\*\*|[<>=!]=|&&|\|\||\S/gu;

const PLAIN_FORMS = new Map([
  ["×", "*"],
  ["·", "*"],
  ["⋅", "*"],
  ["÷", "/"],
  ["≤", "<="],
  ["≥", ">="],
  ["≠", "!="],
  ["π", "pi"],
]);

/** Never fails: a character that the language lacks becomes a symbol, which the parser refuses. */
export function tokenize(text: string): Token[] {
  const tokens = Array.from(
    text.matchAll(TOKEN),
    (match): Token => ({
      kind: match[1] ? "number" : match[2] ? "name" : "symbol",
      text: PLAIN_FORMS.get(match[0]) ?? match[0].replace(/[−–]/, "-"),
      column: match.index + 1,
    }),
  );
  return [...tokens, { kind: "end", text: "", column: text.length + 1 }];
}
