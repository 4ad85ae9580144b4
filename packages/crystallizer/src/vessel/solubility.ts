import { type Expression, InputError } from "@ostwald/numerics";
import { compileExpression, freeNames, show } from "@ostwald/numerics/internal";
import type { Solute } from "../crystallizer";
import { formula, readFormula, withNames } from "../formula";
import { missingTemperature, type Temperature, ZERO_CELSIUS } from "./temperature";

export const SOLUBILITY: string[] = ["solute", "solubility"];
const SAMPLES = 256;

export interface Solubility {
  /** csat as a formula in `T` and `antisolvent`, unless it is a function of something that changes. */
  readonly formula?: Expression;
  /** Whether it may depend on more than time, so that it could be checked only at the start. */
  readonly followsStates: boolean;
  /** At a temperature in kelvin. */
  at(T: number, antisolvent: number): number;
}

/** The solubility, checked over the temperatures given and at the first share of `antisolvent`, if there is one. */
export function solubilityOf(
  { solubility, measure }: Solute,
  temperature: Temperature | undefined,
  hasJacket: boolean,
  antisolvent: number | undefined,
): Solubility {
  let tree: Expression | undefined;
  let at = solubility as Solubility["at"];
  if (typeof solubility !== "function") {
    const TC = formula("T - zero", { zero: ZERO_CELSIUS });
    tree = withNames(readFormula(solubility, { names: ["T", "TC", "antisolvent"], path: SOLUBILITY }), { TC });
    at = compileExpression(tree, ["T", "antisolvent"]).bind(new Float64Array(0));
  }
  const used = tree && freeNames(tree);
  if (used?.has("antisolvent") && antisolvent === undefined) {
    throw new InputError(
      "unknown-name",
      "it depends on antisolvent, but neither the vessel nor a feed has any",
      SOLUBILITY,
    );
  }
  const isMixed = antisolvent !== undefined && (used?.has("antisolvent") ?? true);
  // A function of a mixture may well ignore the temperature. If it does not, it gives NaN below.
  if (!temperature && (used?.has("T") ?? !isMixed)) throw missingTemperature("the solubility");

  const visited = temperature?.corners.map(([, T]) => T) ?? [Number.NaN];
  const lowest = visited.reduce((a, b) => Math.min(a, b));
  // The first mixture need not meet the later temperatures.
  const span = isMixed ? 0 : visited.reduce((a, b) => Math.max(a, b)) - lowest;
  const ceiling = measure === "mass-fraction" ? 1 : Infinity;
  for (let i = 0; i <= (span > 0 ? SAMPLES : 0); i++) {
    const T = span > 0 ? lowest + (span * i) / SAMPLES : visited[0];
    const value = at(T, antisolvent ?? 0);
    if (value > 0 && value < ceiling) continue;
    if (!temperature && !tree && Number.isNaN(value)) throw missingTemperature("the solubility");
    const where = temperature ? ` at ${show(T)} K. T is in kelvin and TC in Celsius; check the law's range.` : "";
    const wanted = ceiling === 1 ? "a mass fraction between 0 and 1" : "a positive solubility";
    throw new InputError("invalid-value", `expected ${wanted}, got ${show(value)}${where}`, SOLUBILITY);
  }
  const followsStates = isMixed || (hasJacket && (used?.has("T") ?? true));
  if (followsStates || span > 0) return { formula: tree, followsStates, at };
  return { formula: { kind: "number", value: at(lowest, 0) }, followsStates, at };
}
