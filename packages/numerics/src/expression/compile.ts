import { erf } from "../special/erf";
import { invalidValue } from "../validate";
import { OPERATIONS } from "./operations";
import { type Instruction, lowerExpression, type Program } from "./program";
import { lookUp, type Table } from "./table";
import type { Expression } from "./tree";

/** Takes the variables in the order in which they were listed. */
export type BoundExpression = (a: number, b: number, c?: number) => number;

export interface CompiledExpression<Bound = BoundExpression> {
  /** What the caller must supply, without repeats: names that are not variables, and calls of the caller's functions. */
  readonly inputs: readonly Expression[];
  /**
   * Takes a value for each of `inputs` and works out all that does not depend on the variables. It allocates nothing
   * and always returns the same function, so each call supersedes the one before.
   */
  bind(values: Float64Array): Bound;
}

type Bind = CompiledExpression["bind"];
type Factory = (slots: Float64Array, tables: readonly Table[], look: typeof lookUp, errorFunction: typeof erf) => Bind;

const CACHE_SIZE = 500;
/** Engines do not optimize functions beyond this size, and their locals would strain the stack. */
const MOST_GENERATED_INSTRUCTIONS = 5000;
const factories = new Map<string, Factory>();
let mayGenerate = true;

/** Compiles a checked tree to a function of at most three variables. */
export function compileExpression(tree: Expression, variables: readonly string[]): CompiledExpression {
  if (variables.length > 3) throw invalidValue(["variables", "length"], "at most 3", variables.length);
  const program = lowerExpression(tree, variables);
  const slots = new Float64Array(program.instructions.map((step) => (step.kind === "constant" ? step.value : 0)));
  const factory = generatedFactory(program);
  const bind = factory ? factory(slots, program.tables, lookUp, erf) : bindClosures(program, slots);
  return { inputs: program.inputs, bind };
}

/** Compiles a checked tree to a function of two points, whose components have the names `first` and `second`. */
export function compileOnPoints(
  tree: Expression,
  first: readonly string[],
  second: readonly string[],
): CompiledExpression<(a: Float64Array, b: Float64Array) => number> {
  const program = lowerExpression(tree, [...first, ...second]);
  const slots = new Float64Array(program.instructions.map((step) => (step.kind === "constant" ? step.value : 0)));
  const factory = generatedFactory(program, first.length);
  const bind = factory ? factory(slots, program.tables, lookUp, erf) : bindClosures(program, slots, first.length);
  return { inputs: program.inputs, bind } as CompiledExpression<never>;
}

/** With a `width`, the arguments are points of that many variables. */
function generatedFactory(program: Program, width?: number): Factory | undefined {
  if (!mayGenerate || program.instructions.length > MOST_GENERATED_INSTRUCTIONS) return undefined;
  const code = generateCode(program, width);
  let factory = factories.get(code);
  if (factory) return factory;
  try {
    factory = new Function("s", "tables", "lookUp", "erf", code) as Factory;
  } catch (error) {
    if (error instanceof SyntaxError) throw error;
    // A content security policy forbids it, and would log each further attempt.
    mayGenerate = false;
    return undefined;
  }
  if (factories.size === CACHE_SIZE) factories.delete(factories.keys().next().value as string);
  factories.set(code, factory);
  return factory;
}

/** The code is made of fixed fragments and positions alone: no name and no number of the tree reaches it. */
function generateCode({ instructions, result }: Program, width?: number): string {
  const variable = (i: number): string => (width === undefined ? "abc"[i] : i < width ? `a[${i}]` : `b[${i - width}]`);
  const place = (i: number): string => (instructions[i].varies ? `v${i}` : `s[${i}]`);
  let once = "";
  let always = "";
  instructions.forEach((step, i) => {
    if (step.kind === "constant") return;
    const [a, b, c] = step.args.map(place);
    let value: string;
    if (step.kind === "operation") value = OPERATIONS[step.operation].code(a, b, c);
    else if (step.kind === "table") value = `lookUp(tables[${step.index}],${a})`;
    else value = step.kind === "input" ? `values[${step.index}]` : variable(step.index);
    if (step.varies) always += `const v${i}=${value};`;
    else once += `s[${i}]=${value};`;
  });
  const evaluate = `function expression(a,b,c){${always}return ${place(result)}}`;
  return `"use strict";${evaluate}return function bind(values){${once}return expression}`;
}

function bindClosures({ instructions, result, tables }: Program, slots: Float64Array, width?: number): Bind {
  const closure = (step: Instruction, i: number): ((leaves: Float64Array) => number) => {
    const [a, b = a, c = a] = step.args;
    if (step.kind === "constant") return () => slots[i];
    if (step.kind === "operation") {
      const { apply } = OPERATIONS[step.operation];
      return () => apply(slots[a], slots[b], slots[c]);
    }
    return step.kind === "table" ? () => lookUp(tables[step.index], slots[a]) : (leaves) => leaves[step.index];
  };
  const steps = instructions.map((step, slot) => ({ slot, varies: step.varies, run: closure(step, slot) }));
  const once = steps.filter((step) => !step.varies);
  const always = steps.filter((step) => step.varies);
  const point = new Float64Array(width === undefined ? 3 : 2 * width);
  const expression = (a: number | Float64Array, b: number | Float64Array, c = NaN): number => {
    if (typeof a === "object") point.set(a);
    else point[0] = a;
    if (typeof b === "object") point.set(b, width);
    if (width === undefined) {
      point[1] = b as number;
      point[2] = c;
    }
    for (const step of always) slots[step.slot] = step.run(point);
    return slots[result];
  };
  return (values: Float64Array): BoundExpression => {
    for (const step of once) slots[step.slot] = step.run(values);
    return expression;
  };
}
