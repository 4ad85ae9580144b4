import { InputError } from "../errors";
import { invalidValue, show } from "../validate";
import { type ExpressionOptions, Vocabulary } from "./check";
import { COMPARISONS } from "./operations";
import { type Token, tokenize } from "./tokenize";
import type { Expression, Operator } from "./tree";

const MAX_LENGTH = 20_000;
const MAX_NESTING = 100;
/** Longer sums and products are halved, so that the tree stays shallow enough to copy and to serialize. */
const LONGEST_CHAIN = 32;

const HINTS: readonly (readonly [RegExp, string])[] = [
  [/^(\*\*|[⁰¹²³⁴-⁹⁻])$/, "Write a power with ^, as in x^2."],
  [/^=$/, "To compare, write ==."],
  [/^(&&?|and)$/, "To require both conditions, multiply them: (a < b) * (c < d)."],
  [/^(\|\|?|or)$/, "To require either condition, write max(a < b, c < d)."],
  [/^[?:]$/, "Write a choice as if(condition, a, b)."],
  [/^[[\]{}]$/, "Group with round brackets."],
  [/^,$/, "A comma separates arguments; the decimal mark is a point."],
];

/**
 * Reads a formula into a tree. Nothing in the text is ever run. The text may have 20 000 characters and 100 levels of
 * nesting. Errors give the column.
 */
export function parseExpression(text: string, options: ExpressionOptions = {}): Expression {
  const vocabulary = new Vocabulary(options);
  if (typeof text !== "string" || text.trim() === "") throw invalidValue(vocabulary.path, "an expression", text);
  if (text.length > MAX_LENGTH) {
    const detail = `the expression has ${text.length} characters, and the limit is ${MAX_LENGTH}. Split it into parts.`;
    throw new InputError("expression-too-large", detail, vocabulary.path);
  }
  return new Parser(tokenize(text), vocabulary).whole();
}

/** A term of a sum or a factor of a product; an inverted one is subtracted or divided by. */
interface Link {
  readonly inverted: boolean;
  readonly operand: Expression;
}

function join(links: Link[], direct: Operator, inverse: Operator): Expression {
  if (links.length > LONGEST_CHAIN) {
    const middle = links.length >> 1;
    const left = join(links.slice(0, middle), direct, inverse);
    const right = join(links.slice(middle), direct, inverse);
    return { kind: "binary", operator: links[middle].inverted === links[0].inverted ? direct : inverse, left, right };
  }
  let left = links[0].operand;
  for (const { inverted, operand } of links.slice(1)) {
    left = { kind: "binary", operator: inverted === links[0].inverted ? direct : inverse, left, right: operand };
  }
  return left;
}

class Parser {
  private readonly tokens: Token[];
  private readonly vocabulary: Vocabulary;
  private position = 0;
  private nesting = 0;

  constructor(tokens: Token[], vocabulary: Vocabulary) {
    this.tokens = tokens;
    this.vocabulary = vocabulary;
  }

  whole(): Expression {
    const tree = this.comparison();
    if (this.next.kind !== "end") throw this.unexpectedAfterValue(this.next.text === ")" ? 'It has no "(".' : "");
    return tree;
  }

  private get next(): Token {
    return this.tokens[this.position];
  }

  private accept(text: string): boolean {
    if (this.next.text !== text) return false;
    this.position++;
    return true;
  }

  private comparison(): Expression {
    const left = this.sum();
    if (!COMPARISONS.includes(this.next.text)) return left;
    const operator = this.tokens[this.position++].text as Operator;
    const right = this.sum();
    if (COMPARISONS.includes(this.next.text)) {
      throw this.unexpected("Comparisons do not chain: for a < b < c, write (a < b) * (b < c).");
    }
    return { kind: "binary", operator, left, right };
  }

  private sum(): Expression {
    return this.chain("+", "-", () => this.chain("*", "/", () => this.signed()));
  }

  private chain(direct: Operator, inverse: Operator, operand: () => Expression): Expression {
    const links = [{ inverted: false, operand: operand() }];
    for (;;) {
      const inverted = this.accept(inverse);
      if (!inverted && !this.accept(direct)) return join(links, direct, inverse);
      links.push({ inverted, operand: operand() });
    }
  }

  /** Every kind of nesting passes through here. */
  private signed(): Expression {
    if (this.nesting++ > MAX_NESTING) {
      const detail = `more than ${MAX_NESTING} levels of nesting at column ${this.next.column}. Split it into parts.`;
      throw new InputError("expression-too-large", detail, this.vocabulary.path);
    }
    let tree: Expression;
    if (this.accept("-")) {
      const operand = this.signed();
      tree = operand.kind === "number" ? { kind: "number", value: 0 - operand.value } : { kind: "negate", operand };
    } else if (this.accept("+")) {
      tree = this.signed();
    } else {
      tree = this.atom();
      if (this.accept("^")) tree = { kind: "binary", operator: "^", left: tree, right: this.signed() };
    }
    this.nesting--;
    return tree;
  }

  private atom(): Expression {
    const token = this.next;
    if (this.accept("(")) {
      const inner = this.comparison();
      this.close(token);
      return inner;
    }
    if (token.kind === "number") {
      const value = Number(token.text);
      if (value === Infinity) throw this.unexpected("Numbers end at 1.8e308.");
      this.position++;
      return { kind: "number", value };
    }
    if (token.kind !== "name") throw this.unexpected(this.hint() ?? 'Expected a number, a name or "(".');
    this.position++;
    const name = token.text;
    const place = ` at column ${token.column}`;
    const bracket = this.next;
    if (!this.accept("(")) {
      if (name === "pi") return { kind: "number", value: Math.PI };
      this.vocabulary.checkName(name, place);
      return { kind: "name", name };
    }
    const args = this.next.text === ")" ? [] : [this.comparison()];
    while (this.accept(",")) args.push(this.comparison());
    this.close(bracket);
    this.vocabulary.checkCall(name, args.length, place);
    return { kind: "call", name, args };
  }

  private close(bracket: Token): void {
    if (!this.accept(")")) throw this.unexpectedAfterValue(`The "(" at column ${bracket.column} is not closed.`);
  }

  private hint(): string | undefined {
    return HINTS.find(([pattern]) => pattern.test(this.next.text))?.[1];
  }

  private unexpectedAfterValue(otherwise: string): InputError {
    const { kind, text } = this.next;
    const startsValue = kind === "number" || kind === "name" || text === "(";
    const missing = "An operator such as * is missing before it; numbers in an expression carry no units.";
    return this.unexpected(
      this.hint() ?? (startsValue ? missing : otherwise || "The operators are + - * / ^ and comparisons."),
    );
  }

  private unexpected(advice: string): InputError {
    const { kind, text, column } = this.next;
    const found = kind === "end" ? "end of the expression" : show(text);
    return new InputError(
      "expression-syntax",
      `unexpected ${found} at column ${column}. ${advice}`,
      this.vocabulary.path,
    );
  }
}
