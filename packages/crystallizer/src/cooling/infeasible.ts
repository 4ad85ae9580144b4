// Problems that no recipe solves. Each error names the limit in the way and the nearest value that can be had.
import { type FieldPath, InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { groupMoments } from "./reduced/groups";
import { type Demand, pathOf, type Task } from "./task";
import { celsius } from "./window";

const UNITS: Readonly<Record<Demand["name"], string>> = {
  seedMass: " kg",
  crystalMass: " kg",
  meanSize: " m",
  yield: "",
};

/** To four digits, on the side on which it stays feasible. */
export function rounded(value: number, side: "up" | "down"): number {
  if (!(value > 0)) return 0;
  const unit = 10 ** (Math.floor(Math.log10(value)) - 3);
  return Number(((side === "up" ? Math.ceil : Math.floor)(value / unit) * unit).toPrecision(4));
}

export function quantity(name: Demand["name"], value: number): string {
  return `${show(value)}${UNITS[name]}`;
}

/** `nearest` is the nearest value of the field at `path` that is feasible. */
export function infeasible(detail: string, path: FieldPath, nearest: number): InputError {
  return Object.assign(new InputError("infeasible", detail, path), { nearest });
}

/** What the mass balance of a closed batch rules out, whatever its kinetics. */
export function checkMassBalance({ vessel, window, demands }: Task): void {
  const { batch, model, massPerMoment, solubilityAt } = vessel;
  if (batch.streams.all.length > 0 || batch.hasLoop) return;
  const { amount, initialDissolved, concentration, dissolvedAt } = batch.balance;
  const seeds = massPerMoment * groupMoments(model.initial.points, 1)[3];
  const solute = amount * initialDissolved;
  const coldSolubility = solubilityAt(window.lowest);
  const mostFormed =
    coldSolubility < concentration(initialDissolved) ? solute - amount * dissolvedAt(coldSolubility, []) : 0;
  for (const demand of demands) {
    const { name, value } = demand;
    if (name === "meanSize") continue;
    const formed = name === "yield" ? value * solute : value - seeds;
    if (formed <= 0) {
      const detail = `${quantity(name, value)} is not above the ${show(seeds)} kg of seeds at the start. Ask for more than that.`;
      throw infeasible(detail, pathOf(demand), rounded(seeds * (1 + 1e-9), "up"));
    }
    if (formed < mostFormed) continue;
    const most = rounded(name === "yield" ? mostFormed / solute : seeds + mostFormed, "down");
    const needed = formed < solute ? window.temperatureOf(concentration((solute - formed) / amount)) : undefined;
    const floor = window.hasFloor
      ? `at the limits.temperature.min of ${celsius(window.lowest)}`
      : `at ${celsius(window.lowest)}, where the solubility is least`;
    const cause =
      formed >= solute
        ? `needs ${show(formed)} kg of solute, but only ${show(solute)} kg is dissolved`
        : `needs ${needed === undefined ? "a solubility that no temperature gives" : `cooling below ${celsius(needed)}`}`;
    const detail = `${quantity(name, value)} ${cause}. Equilibrium ${floor}, which takes unlimited time, gives ${quantity(name, most)}.`;
    throw infeasible(detail, pathOf(demand), most);
  }
}
