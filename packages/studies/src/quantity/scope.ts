import { type Expression, type FieldPath, InputError } from "@ostwald/numerics";
import { BUILTIN_NAMES, children, constantValue, freeNames, show, substitute, visit } from "@ostwald/numerics/internal";
import { overLimit } from "../document/place";
import { LIMITS } from "../limits";
import type { Value } from "../schema/value";
import { type Dimension, sameDimension, TEMPERATURE } from "./dimension";
import { attempt, FUNCTIONS, type Reading, readValue } from "./read-value";
import { type Expectation, UnitSystem } from "./unit-system";

export interface Definitions {
  readonly parameters?: Readonly<Record<string, Value>>;
  readonly define?: Readonly<Record<string, Value>>;
}

export interface Vocabulary {
  /** The names that vary during a run. */
  readonly variables: readonly string[];
  /** Names that the kind keeps for itself, its variables among them. */
  readonly reserved: readonly string[];
  /** What an integral runs over. Default: x. */
  readonly sizes?: readonly string[];
}

/** Refuses a name that no formula could hold, or that is among `taken`. */
export function requireFreeName(name: string, taken: readonly string[], path: FieldPath): void {
  if (!/^[A-Za-z]\w{0,63}$/.test(name)) {
    const detail = "a name starts with a letter from A to Z, and has up to 64 letters, digits and underscores";
    throw new InputError("invalid-name", detail, path);
  }
  if (taken.includes(name) || BUILTIN_NAMES.includes(name) || Object.hasOwn(FUNCTIONS, name)) {
    throw new InputError("reserved-name", `the name ${show(name)} already has a meaning. Choose another.`, path);
  }
}

/** Gives the values of a study their meaning: units become SI, and `parameters` and `define`d names are written out. */
export class Scope {
  readonly warnings: string[] = [];
  private readonly known = new Map<string, Reading>();
  private readonly definitions: ReadonlyMap<string, Value>;
  private readonly pending: string[] = [];
  private readonly names: string[] = [];

  /** `overrides` replaces parameters or adds to them, in SI. */
  constructor(
    { parameters = {}, define = {} }: Definitions,
    private readonly vocabulary: Vocabulary,
    readonly units: UnitSystem,
    overrides: Readonly<Record<string, number>> = {},
  ) {
    this.definitions = new Map(Object.entries(define));
    const added = Object.entries(overrides).filter(([name]) => !Object.hasOwn(parameters, name));
    const entries = [...added, ...Object.entries(parameters)];
    for (const [key, named] of [
      ["parameters", entries],
      ["define", this.definitions],
    ] as const) {
      for (const [name] of named) {
        requireFreeName(name, [...vocabulary.reserved, ...this.names], [key, name]);
        this.names.push(name);
      }
    }
    for (const [name, given] of entries) {
      const path = ["parameters", name];
      const written = readValue(given, [...this.names, ...vocabulary.variables], path);
      const early = [...freeNames(written.tree)].find((used) => !this.known.has(used));
      if (early) {
        const detail = `a parameter may use only the parameters above it, and ${show(early)} is not one. Try define.`;
        throw new InputError("unknown-name", detail, path);
      }
      const { tree, dimension } = this.expand(written);
      const value = Object.hasOwn(overrides, name) ? overrides[name] : finiteValue(tree, given, path);
      this.known.set(name, { tree: { kind: "number", value }, dimension });
    }
    for (const name of this.definitions.keys()) this.lookUp(name);
  }

  has(name: string): boolean {
    return this.known.has(name);
  }

  /** A constant. Without an expectation, any unit will do. */
  number(value: Value, path: FieldPath, expectation?: Expectation): number {
    if (typeof value === "number") return value;
    return finiteValue(this.law(value, path, [], expectation), value, path);
  }

  optionalNumber(value: Value | undefined, path: FieldPath, expectation?: Expectation): number | undefined {
    return value === undefined ? undefined : this.number(value, path, expectation);
  }

  /** In kelvin. */
  temperature(value: Value, path: FieldPath): number {
    const kelvin = this.number(value, path, TEMPERATURE);
    if (this.dimensionOf(value, path)) return kelvin;
    const detail = `a temperature must carry its unit, as in 25 degC or 298.15 K, but got ${show(value)}`;
    throw new InputError("missing-unit", detail, path);
  }

  /** A formula in `variables` alone; x is free within an integral. */
  law(value: Value, path: FieldPath, variables: readonly string[], expectation?: Expectation): Expression {
    const written = this.read(value, path, variables);
    const { tree, dimension } = this.expand(written);
    if (depthOf(tree) > LIMITS.formulaDepth) {
      throw overLimit("levels in a formula, with its defined names written out", LIMITS.formulaDepth, path);
    }
    if (dimension && expectation) this.units.require(dimension, expectation, value, path);
    if (expectation && !dimension) {
      for (const name of freeNames(written.tree)) this.units.notice(this.known.get(name)?.dimension, expectation);
    }
    if (written.lookalike && expectation && this.units.fits(written.lookalike, expectation)) {
      this.warnings.push(
        `${path.join(".")}: ${show(value)} is read as a division by names of this study. If it is a number with a unit, ` +
          "put a space before the slash and none after it, as in 2 /h.",
      );
    }
    const { sizes = ["x"] } = this.vocabulary;
    const outside = freeNames(tree, ["integral"]);
    const stray = [...freeNames(tree)].find(
      (name) => !variables.includes(name) && (!sizes.includes(name) || outside.has(name)),
    );
    if (stray === undefined) return tree;
    const route = freeNames(written.tree).has(stray) ? "" : ", which comes in through define,";
    const rule = variables.length > 0 ? `It may depend on ${variables.join(", ")}.` : "It must be a constant.";
    throw new InputError("unknown-name", `${show(stray)}${route} has no value in this key. ${rule}`, path);
  }

  optionalLaw(
    value: Value | undefined,
    path: FieldPath,
    variables: readonly string[],
    expectation?: Expectation,
  ): Expression | undefined {
    return value === undefined ? undefined : this.law(value, path, variables, expectation);
  }

  dimensionOf(value: Value, path: FieldPath): Dimension | undefined {
    return this.expand(this.read(value, path, [])).dimension;
  }

  /** A variable that the key does not have is let through: it may be within an integral, or else gets a better message. */
  private read(value: Value, path: FieldPath, variables: readonly string[]): Reading {
    const strict = attempt(() => readValue(value, [...this.names, ...variables], path));
    if (!(strict instanceof InputError)) return strict;
    const loose = attempt(() => readValue(value, [...this.names, ...this.vocabulary.variables], path));
    if (!(loose instanceof InputError)) return loose;
    throw variables.length === 0 ? strict : loose;
  }

  private expand({ tree, dimension }: Reading): Reading {
    const expanded = substitute(tree, (node) => (node.kind === "name" ? this.lookUp(node.name)?.tree : undefined));
    return { tree: expanded, dimension: dimension ?? this.inferDimension(tree) };
  }

  /** Only of a name, or of a sum with one. In a product, a bare number may stand for a unit of its own. */
  private inferDimension(tree: Expression): Dimension | undefined {
    if (tree.kind === "name") return this.known.get(tree.name)?.dimension;
    if (tree.kind !== "binary" || (tree.operator !== "+" && tree.operator !== "-")) return undefined;
    const [left, right] = [this.inferDimension(tree.left), this.inferDimension(tree.right)];
    return left && right && !sameDimension(left, right) ? undefined : (left ?? right);
  }

  private lookUp(name: string): Reading | undefined {
    const value = this.definitions.get(name);
    if (value === undefined || this.known.has(name)) return this.known.get(name);
    const path = ["define", name];
    if (this.pending.includes(name)) {
      const cycle = [...this.pending.slice(this.pending.indexOf(name)), name].join(" uses ");
      throw new InputError("circular-definition", `the definition is circular: ${cycle}`, path);
    }
    this.pending.push(name);
    const reading = this.expand(readValue(value, [...this.names, ...this.vocabulary.variables], path));
    this.pending.pop();
    this.known.set(name, reading);
    return reading;
  }
}

/** For values that stand outside any model. */
export function plainScope(): Scope {
  return new Scope({}, { variables: [], reserved: [] }, new UnitSystem());
}

function depthOf(tree: Expression): number {
  const depths = new Map<Expression, number>();
  visit(tree, (node) => depths.set(node, 1 + Math.max(0, ...children(node).map((child) => depths.get(child) ?? 0))));
  return depths.get(tree) ?? 0;
}

function finiteValue(tree: Expression, written: Value, path: FieldPath): number {
  const value = constantValue(tree);
  if (value !== undefined && Number.isFinite(value)) return value;
  const finding = value === undefined ? "varies during the run" : `gives ${value}`;
  throw new InputError("invalid-value", `expected a finite constant, but ${show(written)} ${finding}`, path);
}
