import { ComputationError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { findValley, isClear, type Valley } from "../analysis/volume-histogram";
import type { State } from "../model/state";
import { Boundary } from "./boundary";
import type { Campaign } from "./campaign";
import { type Ladder, LadderPhase } from "./ladder";

/**
 * Windows cross the two-phase region down to this share of the critical temperature. Below it drops and slabs make them
 * stick, and the line is traced instead.
 */
const LOWEST_CROSSING = 0.9;
/** Densities times the cube of the effective diameter, between which the windows are centred. */
const VAPOUR_PACKING = 0.09;
const LIQUID_PACKING = 0.78;
/** How often the windows may be doubled in length to tell a shallow valley from noise. */
const MOST_DOUBLINGS = 5;

/** What the guess of the critical temperature is multiplied by when no two phases are found just below it. */
export const LOWER_GUESS = 0.92;

export type Field = number | "constrained";

/** The field raises the critical temperature, by a third in the constrained model. */
export function criticalGuessAt(campaign: Campaign, field: Field): number {
  if (campaign.criticalGuess === 0) {
    throw new ComputationError(
      "no-transition",
      "the particles hardly attract each other, so no vapour condenses. Ask for freezing, or give a potential with a well.",
      ["potential"],
    );
  }
  return campaign.criticalGuess * (1 + 0.3 * (field === "constrained" ? 1 : -Math.expm1(-field / 3)));
}

/** Fills an empty ladder with umbrella windows from vapour to liquid, and gives their state without the umbrella. */
export function addCrossing(campaign: Campaign, ladder: Ladder, reducedTemperature: number, field: Field): State {
  const { particles } = campaign.system;
  const core = campaign.coreVolume(reducedTemperature);
  // The vapour pressure by corresponding states.
  const betaPressure =
    (0.11 / core) * Math.exp(5.5 * Math.min(1 - criticalGuessAt(campaign, field) / reducedTemperature, 0.1));

  for (let packing = VAPOUR_PACKING; packing < LIQUID_PACKING; ) {
    // Stiffer as the fluid is, so that the volume settles as soon in every window.
    const spring = particles * (1 + 16 * packing ** 2);
    const state: State = { reducedTemperature, betaPressure, field, umbrella: { density: packing / core, spring } };
    ladder.add(state, campaign.lattice(state, Math.min(packing, 0.6) / core), ladder.rungs.at(-1));
    packing *= Math.exp(1.7 / Math.sqrt(spring));
  }
  return { reducedTemperature, betaPressure, field };
}

/** The valley at each state, once it stands clear of the noise or plainly never will. */
export async function resolveValleys(
  campaign: Campaign,
  ladder: Ladder,
  states: readonly State[],
): Promise<(Valley | undefined)[]> {
  await campaign.settle();
  for (let doublings = 0; ; doublings++) {
    const valleys = states.map((state) => findValley(ladder.mbar, state));
    const isOpen = (valley?: Valley): boolean => !!valley && !isClear(valley) && valley.depth + valley.depthError > 0.5;
    if (doublings === MOST_DOUBLINGS || !valleys.some(isOpen))
      return valleys.map((valley) => (valley && isClear(valley) ? valley : undefined));
    await campaign.double(ladder);
  }
}

export function boundaryAcross(
  ladder: Ladder,
  { reducedTemperature, field }: State,
  { density, betaPressure }: Valley,
): Boundary {
  const phases = [
    new LadderPhase(ladder, { field, maxDensity: density }),
    new LadderPhase(ladder, { field, minDensity: density }),
  ] as const;
  return new Boundary(phases, { reducedTemperature, betaPressure });
}

/** Finds condensation roughly, at this temperature. */
export async function startCondensation(campaign: Campaign, temperature: number, field: Field): Promise<Boundary> {
  for (; ; campaign.criticalGuess *= LOWER_GUESS) {
    const critical = criticalGuessAt(campaign, field);
    const crossing = temperature > (LOWEST_CROSSING - 0.02) * critical ? temperature : LOWEST_CROSSING * critical;
    const ladder = campaign.ladder();
    const state = addCrossing(campaign, ladder, crossing, field);
    const [valley] = await resolveValleys(campaign, ladder, [state]);
    if (!valley && crossing > temperature) continue;
    if (!valley) {
      const advice = `Try one well below ${Math.min(critical, temperature).toPrecision(2)}.`;
      const detail = `at T = ${show(temperature)} the volume has a single peak at every pressure, so vapour and liquid do not coexist: this is above the critical temperature, or too near it. ${advice}`;
      throw new ComputationError("no-transition", detail, ["reducedTemperature"]);
    }
    const boundary = boundaryAcross(ladder, state, valley);
    campaign.cover(boundary.phases, boundary.at(crossing).state);
    await campaign.settle();
    boundary.at(crossing);
    await boundary.trace(campaign, temperature);
    return boundary;
  }
}
