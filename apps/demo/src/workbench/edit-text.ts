// Edits of a study's text that keep its comments and, for a single value, every other character too.
import type { FieldPath } from "@ostwald/numerics";
import { type Document, isCollection, isScalar, Lexer, parseDocument, visit } from "yaml";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?$/;
/** Text that YAML reads back as the same text, also between brackets. */
const PLAIN = /^(?!(true|false|null|0x\w+|0o\d+|\.inf|\.nan)$)(-?[\p{L}\d(.])[^,[\]{}#:\p{Cc}]*$/iu;

function written(document: Document): string {
  const lexemes = [...new Lexer().lex(document.toString({ lineWidth: 0 }))];
  const isPadding = (i: number): boolean => lexemes[i] === " " && (lexemes[i - 1] === "[" || lexemes[i + 1] === "]");
  // The lexer puts in control characters as markers.
  return lexemes.filter((lexeme, i) => !isPadding(i) && !["\x02", "\x18", "\x1f"].includes(lexeme)).join("");
}

/** Sets keys, making those above them as needed. `undefined` removes a key. The text must be valid YAML. */
export function withValues(text: string, edits: readonly (readonly [path: FieldPath, value: unknown])[]): string {
  const document = parseDocument(text);
  for (const [path, value] of edits) {
    if (value === undefined) {
      if (document.hasIn(path)) document.deleteIn(path);
      continue;
    }
    const node = document.createNode(value, { aliasDuplicateObjects: false });
    visit(node, (_, part) => {
      if (isCollection(part)) part.flow = JSON.stringify(part.toJSON()).length < 70;
    });
    document.setIn(path, node);
  }
  return written(document);
}

/** Sets a value to what the user typed. What looks like a number becomes one, unless the key takes only text. */
export function withTyped(text: string, path: FieldPath, typed: string, isText: boolean = false): string {
  const entry = typed.trim();
  const isNumber = NUMBER.test(entry);
  const node = parseDocument(text).getIn(path, true);
  if (!isScalar(node) || !node.range || node.value === null || node.type?.startsWith("BLOCK")) {
    return withValues(text, [[path, isNumber && !isText ? Number(entry) : entry]]);
  }
  const source = (isNumber ? !isText : PLAIN.test(entry)) ? entry : JSON.stringify(entry);
  return text.slice(0, node.range[0]) + source + text.slice(node.range[1]);
}
