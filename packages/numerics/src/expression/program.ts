import { isOpaque, OPERATIONS, type Operation, operands } from "./operations";
import { lookUp, type Table } from "./table";
import type { Expression } from "./tree";
import { fold, structureNumbering } from "./walk";

/** `args` are the positions of earlier instructions. `varies` says whether the value depends on a variable. */
export type Instruction = { readonly args: readonly number[]; readonly varies: boolean } & (
  | { readonly kind: "constant"; readonly value: number }
  | { readonly kind: "variable" | "input" | "table"; readonly index: number }
  | { readonly kind: "operation"; readonly operation: Operation }
);

/** A tree as straight-line code: constants folded, equal subexpressions merged, simple powers multiplied out. */
export interface Program {
  readonly instructions: readonly Instruction[];
  readonly result: number;
  readonly inputs: readonly Expression[];
  readonly tables: readonly Table[];
}

const LARGEST_MULTIPLIED_POWER = 16;

export function lowerExpression(tree: Expression, variables: readonly string[]): Program {
  const builder = new ProgramBuilder(variables);
  const result = fold<number>(tree, (node, args) => builder.lower(node, args), operands);
  return { instructions: builder.instructions, result, inputs: builder.inputs, tables: builder.tables };
}

/** The value of a tree that holds no name and no call of the caller's functions. It may be NaN or infinite. */
export function constantValue(tree: Expression): number | undefined {
  if (tree.kind === "number") return tree.value;
  if (tree.kind === "name") return undefined;
  const { instructions, result } = lowerExpression(tree, []);
  const last = instructions[result];
  return last.kind === "constant" ? last.value : undefined;
}

class ProgramBuilder {
  readonly instructions: Instruction[] = [];
  readonly inputs: Expression[] = [];
  readonly tables: Table[] = [];
  private readonly positions = new Map<string | number, number>();
  private readonly structureOf = structureNumbering();
  private readonly variables: readonly string[];

  constructor(variables: readonly string[]) {
    this.variables = variables;
  }

  lower(node: Expression, args: number[]): number {
    switch (node.kind) {
      case "number":
        return this.constant(node.value);
      case "name": {
        const index = this.variables.indexOf(node.name);
        if (index < 0) return this.input(node);
        return this.emit(`variable ${index}`, () => ({ kind: "variable", index, args, varies: true }));
      }
      case "negate":
        return this.operate("negate", args[0]);
      case "binary":
        return node.operator === "^" ? this.power(args[0], args[1]) : this.operate(node.operator, ...args);
      case "table": {
        const table = { knots: Float64Array.from(node.knots), values: Float64Array.from(node.values) };
        const argument = this.instructions[args[0]];
        if (argument.kind === "constant") return this.constant(lookUp(table, argument.value));
        const { varies } = argument;
        const key = `table ${this.structureOf(node)}`;
        return this.emit(key, () => ({ kind: "table", index: this.tables.push(table) - 1, args, varies }));
      }
      case "call": {
        if (isOpaque(node)) return this.input(node);
        const operation = node.name as Operation;
        if (operation === "min" || operation === "max") return args.reduce((a, b) => this.operate(operation, a, b));
        return this.operate(operation, ...args);
      }
    }
  }

  private emit(key: string | number, create: () => Instruction): number {
    let position = this.positions.get(key);
    if (position === undefined) {
      position = this.instructions.push(create()) - 1;
      this.positions.set(key, position);
    }
    return position;
  }

  private constant(value: number): number {
    const key = Object.is(value, -0) ? "-0" : value;
    return this.emit(key, () => ({ kind: "constant", value, args: [], varies: false }));
  }

  private input(node: Expression): number {
    const key = node.kind === "name" ? `name ${node.name}` : `input ${this.structureOf(node)}`;
    return this.emit(key, () => ({ kind: "input", index: this.inputs.push(node) - 1, args: [], varies: false }));
  }

  private operate(operation: Operation, ...args: number[]): number {
    const known: number[] = [];
    let varies = false;
    let key: string = operation;
    for (const position of args) {
      const part = this.instructions[position];
      if (part.kind === "constant") known.push(part.value);
      varies ||= part.varies;
      key += ` ${position}`;
    }
    if (known.length === args.length) return this.constant(OPERATIONS[operation].apply(known[0], known[1], known[2]));
    return this.emit(key, () => ({ kind: "operation", operation, args, varies }));
  }

  private power(base: number, exponent: number): number {
    const instruction = this.instructions[exponent];
    if (instruction.kind !== "constant" || this.instructions[base].kind === "constant") {
      return this.operate("^", base, exponent);
    }
    const size = Math.abs(instruction.value);
    const denominator = [1, 2, 3].find((d) => Math.round(size * d) / d === size);
    if (denominator === undefined || size > LARGEST_MULTIPLIED_POWER) return this.operate("^", base, exponent);
    if (size === 0) return this.constant(1);
    const factors = size >= 1 ? [this.wholePower(base, Math.floor(size))] : [];
    if (denominator > 1) {
      const root = this.operate(denominator === 2 ? "sqrt" : "cbrt", base);
      factors.push(this.wholePower(root, Math.round(size * denominator) % denominator));
    }
    const product = factors.reduce((a, b) => this.operate("*", a, b));
    return instruction.value < 0 ? this.operate("/", this.constant(1), product) : product;
  }

  private wholePower(base: number, exponent: number): number {
    if (exponent === 1) return base;
    if (exponent % 2 === 1) return this.operate("*", this.wholePower(base, exponent - 1), base);
    const half = this.wholePower(base, exponent / 2);
    return this.operate("*", half, half);
  }
}
