import { lawFeatures, makePlan, type Plan } from "../../characteristics/plan";
import { discrete, NO_POINTS } from "../../population/population";
import { distinct } from "../../problem/landmarks";
import type { Model } from "../../problem/model";
import type { Conditions } from "../../problem/problem";
import { Instant } from "../../run/instant";
import { isClosed } from "../start-up";

/** A feature is sharp if a law bends by `BEND` of its value within `NEAR` of the size. */
const NEAR = 0.01;
const BEND = 1e-4;
/** Features that are closer than this share of their size are one. */
const SAME = 1e-6;
/** A moment counts as finite if the tail's growth in it is below this share of its removal. */
const CONVERGENT = 0.9;

/**
 * The highest moment, up to the fifth, that is finite. Growth in proportion to size gives a tail that falls only as a power.
 * It must be so both at the `top` of the grid and far beyond.
 */
export function highestOrderOf({ growth, removal, breakage }: Model, now: Conditions, top: number): number {
  if (!growth || !removal || breakage) return 5;
  const orders = [top, 1e6 * top].map((size) => {
    const speed = growth.unchecked(now);
    const slope = (speed(2 * size, 0) - Math.max(speed(size, 0), 0)) / size;
    return slope > 0 ? Math.floor((CONVERGENT * removal.unchecked(now)(size, 0)) / slope) || 0 : 5;
  });
  return Math.min(Math.max(...orders), 5);
}

/** The broad tops and bottoms of the laws. They need no edge, and their places are too ill defined for one to follow. */
function bluntFeatures(model: Model): number[] {
  const now = new Instant(model);
  const laws = [model.growth, model.removal, model.breakage?.rate];
  return lawFeatures(model).filter((size) =>
    laws.every((law) => {
      const [below, at, above] = [1 - NEAR, 1, 1 + NEAR].map((share) => law?.unchecked(now)(share * size, 0) ?? 0);
      return Math.abs(below - 2 * at + above) <= BEND * Math.abs(at);
    }),
  );
}

/** The sharp features of the outflow's weight, but for those at which there is a pin already. */
function outflowFeatures(model: Model, pins: Float64Array): number[] {
  if (!model.outflow) return [];
  const alone = { ...model, growth: undefined, breakage: undefined, removal: model.outflow };
  const taken = [...pins, ...bluntFeatures(alone)];
  return lawFeatures(alone).filter((size) => taken.every((pin) => Math.abs(pin - size) > SAME * size));
}

/** The pins, the single sizes, and the cubics of the feed and the fragments. */
export function planOf(model: Model, accuracy: number): Plan {
  const initial = isClosed(model) ? model.initial : discrete(NO_POINTS);
  const plan = makePlan({ ...model, initial }, { accuracy: accuracy / 10 });
  const blunt = bluntFeatures(model);
  // Growth turns a jump of the feed into a mere corner.
  const jumps = model.growth ? [] : (model.feed?.population.jumps ?? []);
  const pins = distinct([
    ...plan.pins.filter((pin) => !blunt.includes(pin)),
    ...jumps,
    ...outflowFeatures(model, plan.pins),
  ]);
  return model.dispersion ? { ...plan, pins, singleSizes: [], primaryMass: 0 } : { ...plan, pins };
}
