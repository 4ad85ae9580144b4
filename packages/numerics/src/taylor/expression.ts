import { COMPARISONS, OPERATIONS, type Operation } from "../expression/operations";
import { lowerExpression } from "../expression/program";
import { knotsPassed, type Table } from "../expression/table";
import type { Expression } from "../expression/tree";
import { erf } from "../special/erf";
import { invalidValue } from "../validate";
import type { Series } from "./recurrences";
import type { TaylorSwitch, TaylorTape } from "./tape";

/**
 * Prepares a checked tree for a tape. Each call of the result adds an instance of it, given a series for each of
 * `variables`. Instances share all that they have in common: the parts without a variable, and in a kernel the parts
 * that depend on one node alone.
 *
 * `inputSeries` is asked once, at once, for each of the leaves that `compileExpression` calls inputs. It may build on
 * the tape, for instance a quadrature sum for `integral(...)`.
 */
export function taylorExpression(
  tape: TaylorTape,
  tree: Expression,
  variables: readonly string[],
  inputSeries: (input: Expression) => Series,
): (...variables: Series[]) => Series {
  const { instructions, result, inputs, tables } = lowerExpression(tree, variables);
  const supplied = inputs.map((input) => inputSeries(input));
  const isComparison = (position: number): boolean => {
    const step = instructions[position];
    return step.kind === "operation" && COMPARISONS.includes(step.operation);
  };
  return (...point: Series[]): Series => {
    if (point.length < variables.length) throw invalidValue(["variables"], `${variables.length} series`, point.length);
    const series: Series[] = [];
    for (const step of instructions) {
      const [a, b, c] = step.args.map((position) => series[position]);
      if (step.kind === "constant") series.push(tape.constant(step.value));
      else if (step.kind === "table") series.push(tableSeries(tape, tables[step.index], a));
      else if (step.kind !== "operation") series.push((step.kind === "input" ? supplied : point)[step.index]);
      else if (step.operation !== "if") series.push(operate(tape, step.operation, a, b));
      else series.push(select(tape, tape.branchOn(a, !isComparison(step.args[0])), b, c, b));
    }
    return series[result];
  };
}

function operate(tape: TaylorTape, operation: Exclude<Operation, "if">, a: Series, b: Series): Series {
  switch (operation) {
    case "+":
      return tape.add(a, b);
    case "-":
      return tape.subtract(a, b);
    case "*":
      return tape.multiply(a, b);
    case "/":
      return tape.divide(a, b);
    case "^":
      return tape.power(a, b);
    case "negate":
      return tape.scale(a, -1);
    case "sqrt":
      return tape.power(a, 1 / 2);
    case "cbrt":
      return tape.power(a, 1 / 3);
    case "exp":
      return tape.exp(a);
    case "ln":
      return tape.ln(a);
    case "log10":
      return tape.scale(tape.ln(a), Math.LOG10E);
    case "tanh":
      return tape.compose("tanh", a, Math.tanh, (c) => tape.subtract(tape.constant(1), tape.power(c, 2)));
    case "erf":
      return tape.compose("erf", a, erf, () =>
        tape.scale(tape.exp(tape.scale(tape.power(a, 2), -1)), 2 / Math.sqrt(Math.PI)),
      );
    case "abs":
      return select(tape, tape.branchOn(a), tape.scale(a, -1), a, a);
    case "min":
      return select(tape, tape.branchOn(tape.subtract(a, b)), a, a, b);
    case "max":
      return select(tape, tape.branchOn(tape.subtract(a, b)), b, a, a);
    default: {
      const [below, equal, above] = [-1, 0, 1].map((side) => tape.constant(OPERATIONS[operation].apply(side, 0, 0)));
      return select(tape, tape.branchOn(tape.subtract(a, b)), below, equal, above);
    }
  }
}

function select(tape: TaylorTape, branch: TaylorSwitch, negative: Series, zero: Series, positive: Series): Series {
  return tape.operation("select", [branch.series, negative, zero, positive], (k, c) => {
    const { side } = branch;
    c[k] = side > 0 ? positive[k] : side < 0 ? negative[k] : side === 0 ? zero[k] : NaN;
  });
}

/** However long the table, it has two switches: the distances to the knots on either side. */
function tableSeries(tape: TaylorTape, { knots, values }: Table, x: Series): Series {
  const name = `table ${knots};${values}`;
  const beyond = (role: string, knotOf: () => number): Series =>
    tape.operation(`${name} ${role}`, [x], (k, c) => {
      const i = knotOf();
      if (i < 0 || i === knots.length) c[k] = k === 0 ? 1 : 0;
      else c[k] = k === 0 ? x[0] - knots[i] : x[k];
    });
  const tie = tape.branchOn(
    beyond("tie", () => knotsPassed(knots, x[0]) - 1),
    false,
  );
  const passed = (): number => {
    let count = knotsPassed(knots, x[0]);
    if (tie.side < 0) while (count > 0 && knots[count - 1] === x[0]) count--;
    return count;
  };
  tape.branchOn(beyond("lower", () => passed() - 1));
  tape.branchOn(beyond("upper", passed));
  return tape.operation(name, [x], (k, c) => {
    const i = passed();
    const from = Math.max(i - 1, 0);
    const slope = i === 0 || i === knots.length ? 0 : (values[i] - values[from]) / (knots[i] - knots[from]);
    c[k] = k === 0 ? values[from] + slope * (x[0] - knots[from]) : slope * x[k];
  });
}
