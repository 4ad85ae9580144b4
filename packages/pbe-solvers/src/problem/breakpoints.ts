import { freeNames } from "@ostwald/numerics/internal";
import { momentOf } from "../population/population";
import { Instant } from "../run/instant";
import { distinct, landmarksOf, peaksOf } from "./landmarks";
import type { CompiledLaw, Model } from "./model";

const SCAN_INTERVALS = 2048;
/** The first interval is halved this often towards the start, for what is over early in a long run. */
const EARLY_SCANS = 24;
/** A jump comes back one derivative smoother after each lag; past this many the integrator no longer notices. */
const ECHOES = 4;

export type Unscheduled = Omit<Model, "breakpoints">;

/** The vessel at the start and a size, with which to try a law out. */
interface Trial {
  readonly now: Instant;
  readonly size: number;
}

export function lawsOf(model: Unscheduled): CompiledLaw[] {
  const { growth, dispersion, nucleation, aggregation, breakage, removal, feed, states, delays, stopWhen } = model;
  const laws = [growth, dispersion, nucleation?.rate, aggregation, breakage?.rate, removal, feed?.rate, stopWhen];
  return [...laws, ...states.map(({ rate }) => rate), ...delays.map(({ of }) => of)].filter((law) => law !== undefined);
}

/** A size at which to try a law out. */
export function typicalSize({ initial, feed, nucleation }: Unscheduled): number {
  const { points } = initial.points.sizes.length > 0 || !feed ? initial : feed.population;
  return momentOf(points, 1) / momentOf(points, 0) || nucleation?.size || 1;
}

/** The times at which steps must end. A step that ends on the top of a pulse cannot miss the pulse. */
export function findBreakpoints(
  model: Unscheduled,
  declared: readonly number[],
  laws: readonly CompiledLaw[] = lawsOf(model),
  trial: () => Trial = (): Trial => ({ now: new Instant(model), size: typicalSize(model) }),
): Float64Array {
  const { end } = model;
  let samples: Float64Array | undefined;
  const grid = (): Float64Array =>
    (samples ??= new Float64Array(SCAN_INTERVALS + EARLY_SCANS + 1).map((_, i) => {
      const intervals = i > EARLY_SCANS ? i - EARLY_SCANS : i && 2 ** (i - EARLY_SCANS - 1);
      return (end * intervals) / SCAN_INTERVALS;
    }));

  let switches = [0, ...declared];
  let peaks: number[] = [];
  for (const law of laws) {
    if (law.expression && !freeNames(law.expression).has("t")) continue;
    const found = law.expression ? landmarksOf(law.expression, "t", grid) : probe(trial(), law, grid);
    switches = switches.concat(found.switches);
    peaks = peaks.concat(found.peaks);
  }
  const echoes = model.delays.flatMap(({ lag }) =>
    switches.flatMap((t) => Array.from({ length: ECHOES }, (_, i) => t + (i + 1) * lag)),
  );
  const inside = [...switches, ...peaks, ...echoes].filter((t) => t > 1e-14 * end && t < end * (1 - 1e-12));
  return distinct([...inside, end]);
}

/** A bare function can only be watched through time with all else held at its start. */
function probe({ now, size }: Trial, law: CompiledLaw, grid: () => Float64Array): { switches: []; peaks: number[] } {
  const signal = (t: number): number => {
    now.earliest = t;
    return law.unchecked(now)(size, size);
  };
  signal(0);
  return { switches: [], peaks: now.reads === 0 ? [] : peaksOf(signal, grid()) };
}
