import type { Boundary } from "./boundary";
import type { Campaign } from "./campaign";
import { bridgeTemperature, type Freezing, startFreezing } from "./freezing";
import { isLiquid, TriplePoint, traceFreezing } from "./triple-point";

/** The edge of the solid's region: freezing, and below any triple point sublimation. */
export interface SolidLine {
  readonly freezing: Freezing;
  /** If the line came to one. */
  readonly triple?: TriplePoint;
  readonly sublimation?: Boundary;
  boundaryAt(temperature: number | undefined): Boundary;
}

/**
 * Finds the line roughly from `highest` down to `lowest`, or with a `lowest` of 0 to the triple point if there is one.
 * `condense` gives the condensation line traced to a temperature, should it be needed.
 */
export async function followSolid(
  campaign: Campaign,
  highest: number | undefined,
  lowest: number | undefined,
  condense: (temperature: number) => Promise<Boundary>,
): Promise<SolidLine> {
  const start = bridgeTemperature(campaign, highest);
  const freezing = await startFreezing(campaign, start);
  const { boundary } = freezing;
  campaign.cover(boundary.phases, boundary.at(start).state);
  await campaign.settle();
  boundary.at(start);
  const plain = { freezing, boundaryAt: (): Boundary => boundary };
  if (lowest === undefined) return plain;
  if (lowest === 0) {
    // A fluid that freezes from the dilute side below the critical temperature never has a stable liquid.
    const passed = await traceFreezing(campaign, boundary, 0.97 * campaign.criticalGuess);
    if (passed && !isLiquid(campaign, boundary, boundary.latest)) return plain;
    if (passed && (await traceFreezing(campaign, boundary, 0.05 * campaign.criticalGuess))) return plain;
  } else if (await traceFreezing(campaign, boundary, lowest)) return plain;

  const end = boundary.latest.reducedTemperature as number;
  const triple = new TriplePoint(boundary, await condense(end));
  const meeting = (await triple.locate(campaign)).state.reducedTemperature as number;
  const sublimation = triple.sublimation();
  if (lowest > 0 && lowest < meeting) await sublimation.trace(campaign, lowest);
  const boundaryAt = (temperature: number = end): Boundary => {
    if (temperature < 1.05 * meeting && temperature < (triple.solve().state.reducedTemperature as number))
      return sublimation;
    return temperature > end ? boundary : triple.melting;
  };
  return { freezing, triple, sublimation, boundaryAt };
}
