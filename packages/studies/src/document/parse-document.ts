import { type FieldPath, InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import {
  Composer,
  type CST,
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  Parser,
} from "yaml";
import { LIMITS } from "../limits";
import { decodeText } from "../read/text";
import { overLimit, type Place, placed } from "./place";

/** A study as plain data, not yet validated. */
export interface StudyDocument {
  readonly data: unknown;
  /** Where a key stands, or else the nearest key above it. */
  locate(path: FieldPath): Place | undefined;
}

type PlaceAt = (offset: number) => Place;

const ADVICE: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  BAD_INDENT: "Check the indentation, and that every bracket above is closed.",
  BLOCK_AS_IMPLICIT_KEY: "Check the indentation, and put quotes around text that holds a colon.",
  MULTILINE_IMPLICIT_KEY: "A colon and a space must follow each key.",
};

const STRAY_COMMA =
  "Between { } a comma ends a value: put quotes around a formula that has one, write decimals with a point, and put a space after each colon.";

/** Lines that come along when a study is copied from a document or from a program. */
const FOREIGN_LINE = /^ *(```|\/\/)/m;

function syntaxError(detail: string, place: Place, path: FieldPath = []): Error {
  return placed(new InputError("syntax", detail, path), place);
}

/** Reads YAML or JSON within the `LIMITS`. */
export function parseDocument(source: string | Uint8Array): StudyDocument {
  if (source.length > LIMITS.bytes) throw overLimit("bytes", LIMITS.bytes);
  const text = (typeof source === "string" ? source : decodeText(source))
    .replace(/^\uFEFF/, "")
    .replace(/\r\n?/g, "\n")
    .replace(/[\u00A0\u2007\u202F]/g, " ");
  const lines = new LineCounter();
  const placeAt: PlaceAt = (offset) => {
    const { line, col } = lines.linePos(offset);
    return { line, column: col };
  };
  // Keys are compared in `toData`: the library's own check takes quadratic time.
  const composer = new Composer({ uniqueKeys: false, schema: "core", merge: false, resolveKnownTags: false });
  const [document, ...others] = composer.compose(tokens(text, lines, placeAt), true, text.length);
  const fault = document.errors[0] ?? document.warnings[0];
  const foreign = fault && FOREIGN_LINE.exec(text);
  if (foreign) {
    const detail = `a line that starts with ${foreign[1]} is not YAML or JSON. Take it out; comments start with #.`;
    throw syntaxError(detail, placeAt(foreign.index));
  }
  if (fault) {
    const detail = `this is not valid YAML or JSON. ${fault.message}. ${ADVICE[fault.code] ?? ""}`;
    throw syntaxError(detail.trim(), placeAt(fault.pos[0]));
  }
  const second = others.find(({ contents }) => !(isScalar(contents) && contents.value === null));
  if (second) throw syntaxError("a file holds one study, but a second one starts here", placeAt(second.range[0]));
  return { data: toData(document, placeAt), locate: (path) => locate(document, path, placeAt) };
}

/** The library's tokens, cut off before deep nesting can overflow the stack or a flood of errors can fill the memory. */
function* tokens(text: string, lines: LineCounter, placeAt: PlaceAt): Generator<CST.Token> {
  const parser = new Parser(lines.addNewLine);
  lines.addNewLine(0);
  let documents = 0;
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) {
      yield token;
      if (token.type === "error" || (token.type === "document" && ++documents > 2)) return;
    }
    if (parser.stack.length > LIMITS.nesting + 3) {
      throw placed(overLimit("levels of nesting", LIMITS.nesting), placeAt(parser.offset));
    }
  }
  yield* parser.end();
}

function startOf(node: unknown): number {
  return (isNode(node) && node.range?.[0]) || 0;
}

function toData(document: Document, placeAt: PlaceAt): unknown {
  const anchors = new Map<string, unknown>();
  const targets = new Map<unknown, unknown>();
  let values = 0;

  function convert(node: unknown, path: FieldPath): unknown {
    const here = (): Place => placeAt(startOf(node));
    if (++values > LIMITS.values) throw placed(overLimit("values, with its aliases expanded", LIMITS.values), here());
    if (path.length > LIMITS.nesting) throw placed(overLimit("levels of nesting", LIMITS.nesting), here());
    if (isAlias(node)) {
      if (!targets.has(node)) targets.set(node, anchors.get(node.source));
      if (targets.size > LIMITS.aliases) throw placed(overLimit("aliases", LIMITS.aliases), here());
      if (!targets.get(node)) throw syntaxError(`the alias *${node.source} has no anchor above it`, here(), path);
      return convert(targets.get(node), path);
    }
    if (isNode(node) && node.anchor && startOf(node) >= startOf(anchors.get(node.anchor)))
      anchors.set(node.anchor, node);
    if (isSeq(node)) return node.items.map((item, i) => convert(item, [...path, i]));
    if (!isMap(node)) return isScalar(node) ? node.value : null;
    const entries = new Map<string, unknown>();
    for (const { key, value } of node.items) {
      const place = placeAt(startOf(key));
      if (!isScalar(key) || key.value === "__proto__") throw syntaxError("a key must be a plain name", place, path);
      const name = String(key.value);
      if (node.flow && value === null) throw syntaxError(`${show(name)} stands alone. ${STRAY_COMMA}`, place, path);
      if (entries.has(name)) throw syntaxError("this key is given twice", place, [...path, name]);
      entries.set(name, convert(value, [...path, name]));
    }
    return Object.fromEntries(entries);
  }

  return convert(document.contents, []);
}

function locate(document: Document, path: FieldPath, placeAt: PlaceAt): Place | undefined {
  let node: unknown = document.contents;
  let found: unknown;
  for (const step of path) {
    if (isAlias(node)) node = node.resolve(document);
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === step) : undefined;
    node = isSeq(node) && typeof step === "number" ? node.items[step] : pair?.value;
    if (!pair && !node) break;
    found = pair?.key ?? node;
  }
  return found ? placeAt(startOf(found)) : undefined;
}
