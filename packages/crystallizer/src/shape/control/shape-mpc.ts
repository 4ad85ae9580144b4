import type { Tracking } from "@ostwald/mpc-control";
import { InputError } from "@ostwald/numerics";
import { requirePositive, show } from "@ostwald/numerics/internal";
import { MeanCrystal } from "../model/mean-crystal";
import type { Plant } from "../plant/plant";
import type { Setup } from "../run/setup";
import { Actuator } from "./actuator";
import type { Named, Policy, ShapeMeasurement } from "./controller";
import { everyInterval, lookaheadOf, Planner } from "./planner";
import { RatioPlan, SHORT } from "./ratio-plan";
import { Targets } from "./targets";

/** Per K² of a move, beside 1 per K² of error: just enough to keep the jacket from ringing. */
const MOVE_WEIGHT = 0.002;

/** Brings the contents to the temperature that `target` gives for each concentration and time, and keeps them there. */
function tracker(
  given: Named<"mpc">,
  setup: Setup,
  actuator: Actuator,
  target: (now: ShapeMeasurement) => (c: number, t: number) => number,
): { jacket: Policy["jacket"]; planner: Planner } {
  const { timeConstant, end, sample } = setup;
  const lookahead = lookaheadOf(given, { interval: Math.max(timeConstant / 4, end / 2000), horizon: 10 }, setup);
  const crystal = new MeanCrystal(setup, lookahead.interval, 2, true);
  let wanted = (_c: number, _t: number): number => 0;
  const track: Tracking[] = [{ of: (t, x) => x[0] - wanted(x[1], t), reference: 0 }];
  const planner = new Planner({ model: crystal.model, track }, lookahead, actuator, MOVE_WEIGHT);
  // Noisy readings of the concentration are averaged over each interval.
  const isNoisy = setup.noise.measurement + setup.noise.solution > 0;
  let [sum, readings] = [0, 0];
  const move = everyInterval(lookahead.interval, sample, true, (last) => {
    const now = isNoisy ? { ...last, c: sum / readings } : last;
    sum = readings = 0;
    wanted = target(now);
    return planner.firstMove(now, crystal.start(now));
  });
  const jacket = (now: ShapeMeasurement): number => {
    sum += now.c;
    readings++;
    return move(now);
  };
  return { jacket, planner };
}

/** The quickest batch holds sigma at its limit, and it is the narrowest too: the offsets to sigma then count least. */
function quickest(given: Named<"mpc">, setup: Setup, actuator: Actuator): Policy {
  if (setup.meanVolume === Infinity) {
    throw new InputError("missing-value", "mpc needs a goal: give aspectRatio, or time.meanVolume", ["controller"]);
  }
  const most = setup.limits.supersaturation?.[1];
  if (most === undefined) {
    const detail =
      "this key is missing, but without an aspectRatio mpc grows the crystals at the greatest sigma allowed";
    throw new InputError("missing-value", detail, ["limits", "supersaturation"]);
  }
  const targets = new Targets(setup.substance, actuator);
  const { jacket, planner } = tracker(given, setup, actuator, ({ c, T }) => {
    const [here, leaner] = [c, 0.999 * c].map((value) => targets.forSigma(most, value, T));
    return (later) => here + ((here - leaner) * (later - c)) / (0.001 * c);
  });
  return { jacket, verdict: () => ({ warnings: planner.warnings }) };
}

/**
 * Predictive control in two layers. The upper one looks to the end of the batch, and searches the whole range of the
 * jacket for a target, so that no peak in the growth ratio can trap it. The lower one steers there within the limits.
 */
export function shapeMpc(given: Named<"mpc">, plant: Plant): Policy {
  const { setup } = plant;
  const actuator = new Actuator(setup);
  if (given.aspectRatio === undefined) return quickest(given, setup, actuator);
  const setPoint = requirePositive(given.aspectRatio, ["controller", "aspectRatio"]);
  const targets = new Targets(setup.substance, actuator, setup.limits.supersaturation);
  const plan = new RatioPlan(setPoint, plant, actuator, targets);
  let before = { t: 0, c: plant.c };
  const { jacket, planner } = tracker(given, setup, actuator, (now) => {
    plan.update(now);
    const slope = now.t > before.t ? (plant.c - before.c) / (now.t - before.t) : 0;
    before = { t: now.t, c: plant.c };
    // As a function of c, the target would reward slow growth, which puts off the time when the jacket runs out of room.
    const { target, drift } = targets.movingTarget(plan.ratio, now.c, slope, now.T);
    return (_c, t) => Math.min(Math.max(target + drift * (t - now.t), actuator.lowest), actuator.highest);
  });
  return {
    jacket,
    verdict({ c }, meanAspect) {
      const { fellShort } = plan;
      // Once a plan has reached the set-point, a miss is the controller's own, and no proof that it was out of reach.
      if (meanAspect === null || fellShort.includes(false) || Math.abs(meanAspect / setPoint - 1) <= SHORT) {
        return { warnings: [...planner.warnings, ...targets.missed(setPoint, meanAspect, c, 10 * SHORT)] };
      }
      const message = `an aspect ratio of ${show(setPoint)} is out of reach in this batch; the nearest found is ${meanAspect.toPrecision(4)}. ${targets.describeRatios(setup.concentration)}`;
      return { status: "unreachable", warnings: [{ code: "unreachable", message }, ...planner.warnings] };
    },
  };
}
