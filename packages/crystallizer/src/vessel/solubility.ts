import { type Expression, InputError } from "@ostwald/numerics";
import { compileExpression, freeNames, show } from "@ostwald/numerics/internal";
import type { Solute } from "../crystallizer";
import { formula, readFormula, withNames } from "../formula";
import { missingTemperature, type Temperature, ZERO_CELSIUS } from "./temperature";

const PATH = ["solute", "solubility"];
const SAMPLES = 256;

export interface Solubility {
  /** csat as a formula in t, unless it is a function of a temperature that changes. */
  readonly formula?: Expression;
  /** At a temperature in kelvin. */
  at(T: number): number;
}

/** The solubility, checked over all the temperatures of the run. */
export function solubilityOf({ solubility, measure }: Solute, temperature: Temperature | undefined): Solubility {
  let tree: Expression | undefined;
  let at = solubility as Solubility["at"];
  if (typeof solubility !== "function") {
    const TC = formula("T - zero", { zero: ZERO_CELSIUS });
    tree = withNames(readFormula(solubility, { names: ["T", "TC"], path: PATH }), { TC });
    const evaluate = compileExpression(tree, ["T"]).bind(new Float64Array(0));
    at = (T: number): number => evaluate(T, 0);
  }
  if (!temperature && (!tree || freeNames(tree).size > 0)) throw missingTemperature("the solubility");

  const visited = temperature?.corners.map(([, T]) => T) ?? [Number.NaN];
  const lowest = visited.reduce((a, b) => Math.min(a, b));
  const span = visited.reduce((a, b) => Math.max(a, b)) - lowest;
  const ceiling = measure === "mass-fraction" ? 1 : Infinity;
  for (let i = 0; i <= (span > 0 ? SAMPLES : 0); i++) {
    const T = lowest + (span * i) / SAMPLES;
    const value = at(T);
    if (value > 0 && value < ceiling) continue;
    const where = temperature ? ` at ${show(T)} K. T is in kelvin and TC in Celsius; check the law's range.` : "";
    const wanted = ceiling === 1 ? "a mass fraction between 0 and 1" : "a positive solubility";
    throw new InputError("invalid-value", `expected ${wanted}, got ${show(value)}${where}`, PATH);
  }
  if (!(span > 0)) return { formula: { kind: "number", value: at(lowest) }, at };
  return { formula: tree && withNames(tree, { T: temperature?.formula }), at };
}
