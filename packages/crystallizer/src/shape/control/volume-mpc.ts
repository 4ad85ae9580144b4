import type { Tracking } from "@ostwald/mpc-control";
import { InputError } from "@ostwald/numerics";
import { MeanCrystal } from "../model/mean-crystal";
import type { Setup } from "../run/setup";
import { Actuator } from "./actuator";
import type { Named, Policy } from "./controller";
import { everyInterval, lookaheadOf, Planner } from "./planner";

/** A stand-in: the source bounds sigma, but its batches start outside the bounds. */
const SIGMA_WEIGHT = 1000;

/** Nayhouse 2015, eq. 7.20. Its horizon runs on past the set volume, so it warms early. */
export function volumeMpc(given: Named<"volume-mpc">, setup: Setup): Policy {
  const { substance, meanVolume, limits, sample } = setup;
  if (meanVolume === Infinity) {
    throw new InputError("missing-value", "this key is missing, but it is the set-point of volume-mpc", [
      "time",
      "meanVolume",
    ]);
  }
  const lookahead = lookaheadOf(given, { interval: 40, horizon: 10 }, setup);
  const crystal = new MeanCrystal(setup, lookahead.interval, 16, false);
  const [least, most] = limits.supersaturation ?? [-Infinity, Infinity];
  const outside = (sigma: number): number => Math.max(least - sigma, sigma - most, 0);
  const track: Tracking[] = [
    { of: (_t, x) => crystal.volume(x) / meanVolume, reference: 1 },
    { of: (_t, x) => outside(substance.sigma(x[0], x[1])), reference: 0, weight: SIGMA_WEIGHT },
  ];
  const planner = new Planner({ model: crystal.model, track }, lookahead, new Actuator(setup));
  return {
    jacket: everyInterval(lookahead.interval, sample, false, (now) => planner.firstMove(now, crystal.start(now))),
    verdict: () => ({ warnings: planner.warnings }),
  };
}
