// The usual feedback policy, which needs no kinetics: the temperature follows the measured concentration.
import { Random, type RunControl } from "@ostwald/numerics";
import { checkpoint, lookUp } from "@ostwald/numerics/internal";
import type { CoolingPolicy, Recipe } from "../cooling/problem";
import type { Task } from "../cooling/task";
import type { Plant } from "./plant";
import type { Sensors } from "./problem";

/** The shares of a surprise in the concentration that go to its level and to its trend. */
const LEVEL_GAIN = 0.7;
const TREND_GAIN = 0.5;

/**
 * The temperatures that hold the plant at the supersaturation of `nominal`. The solubility is set off that of `nominal`
 * by the ratio that the concentration is off its own, as extrapolated to the next sample. A closed batch ends early if
 * it reaches the final concentration of `nominal`.
 */
export function holdSupersaturation(
  { vessel, window, limits }: Task,
  nominal: CoolingPolicy,
  plant: Plant,
  { samples, noise, seed }: Sensors,
  control: RunControl,
): Recipe {
  const { recipe, simulation } = nominal;
  const { history, final } = simulation;
  const planned = (t: number): number => lookUp({ knots: recipe.t, values: recipe.T }, t);
  const expected = (key: "c" | "T", t: number): number =>
    lookUp({ knots: history.t, values: history[key] as Float64Array }, t);
  const sampleTime = recipe.t[recipe.t.length - 1] / samples;
  const t = new Float64Array(samples + 1).map((_, i) => i * sampleTime);
  const T = new Float64Array(samples + 1).fill(recipe.T[0]);
  const upTo = (row: number): Recipe => ({ t: t.slice(0, row + 1), T: T.slice(0, row + 1) });
  const random = new Random(seed);
  // The first two are of the logarithm of the ratio. The last is how much warmer the vessel is than it was meant to be.
  let [level, trend, offset] = [0, 0, 0];
  for (let row = 0; row < samples; row++) {
    checkpoint(control, row / samples);
    const state = plant.stateAt(t[row], upTo(row));
    const c = state.c * (1 + noise.concentration * random.normal());
    const measuredT = (state.T as number) + noise.temperature * random.normal();
    offset += (measuredT - T[row] - (expected("T", t[row]) - planned(t[row])) - offset) / (row + 1);
    const surprise = Math.log(c / expected("c", t[row])) - level;
    if (Number.isFinite(surprise)) {
      level += LEVEL_GAIN * surprise;
      if (row > 0) trend += TREND_GAIN * surprise;
    }
    const now = Math.exp(level) * expected("c", t[row]);
    level += trend;
    const next = Math.exp(level) * expected("c", t[row + 1]);

    const wanted = window.temperatureOf(Math.exp(level) * vessel.solubilityAt(planned(t[row + 1])));
    const cold = Math.max(window.lowest, T[row] - limits.coolingRate * sampleTime);
    const warm = Math.min(window.highest, T[row] + limits.heatingRate * sampleTime);
    T[row + 1] = Math.min(Math.max((wanted ?? (level < 0 ? -Infinity : Infinity)) - offset, cold), warm);
    if (vessel.batch.streams.all.length > 0 || next >= final.c) continue;

    if (now <= final.c && row > 0) return upTo(row);
    const share = now > final.c ? (now - final.c) / (now - next) : 1;
    t[row + 1] = t[row] + share * sampleTime;
    T[row + 1] = T[row] + share * (T[row + 1] - T[row]);
    return upTo(row + 1);
  }
  return { t, T };
}
