// The conditions past which a vessel's equations mean nothing. The run stops at the first.
import { ComputationError, InputError, type OstwaldError } from "@ostwald/numerics";
import { constantValue, show } from "@ostwald/numerics/internal";
import { combine, type Law } from "../kinetics/law";
import type { Contents } from "./contents";
import { SOLUBILITY } from "./solubility";
import { DRY, FILL } from "./state-names";

export interface Limit {
  readonly passed: Law;
  /** `when` reads "t = 60 s". */
  error(when: string): OstwaldError;
}

/** Round-off must not overfill a vessel that is filled to the brim. */
const SLACK = 1e-9;

function levelLimits({ balance, streams }: Contents): Limit[] {
  const { evaporation, product, capacity, levelVaries } = streams;
  const limits: Limit[] = [];
  const drain = product ?? evaporation;
  if (levelVaries && drain) {
    const advice = "Take less out, feed more, or end the run earlier.";
    limits.push({
      passed: combine(`${FILL} < dry`, { dry: DRY }, drain.path),
      error: (when) =>
        new ComputationError("vessel-dry", `the vessel runs dry at about ${when}. ${advice}`, drain.path),
    });
  }
  if (levelVaries && capacity !== undefined) {
    const path = ["vessel", "capacity"];
    const detail = (when: string): string =>
      `the vessel overfills its ${show(capacity)} ${balance.basis} at about ${when}. Feed less, or end the run earlier.`;
    limits.push({
      passed: combine(`${FILL} > brim`, { brim: (capacity / balance.amount) * (1 + SLACK) }, path),
      error: (when) => new ComputationError("vessel-overfilled", detail(when), path),
    });
  }
  return limits;
}

function flowLimits({ streams }: Contents): Limit[] {
  return streams.all.flatMap((stream): Limit[] => {
    const { flow, path } = stream;
    const isOverflow = streams.overflows && stream === streams.product;
    if (isOverflow && !streams.evaporation) return [];
    if (typeof flow !== "function" && (flow.kind === "table" || (constantValue(flow) ?? -1) >= 0)) return [];
    const error = (when: string): OstwaldError => {
      if (!isOverflow) {
        const detail = `the flow turns negative at about ${when}. If it should stop at zero, write max(..., 0).`;
        return new InputError("negative-rate", detail, [...path, "flow"]);
      }
      const detail = `more evaporates than is fed at about ${when}, so nothing overflows. Give product.flow to let the level fall.`;
      return new ComputationError("no-overflow", detail, path);
    };
    return [{ passed: combine("flow < 0", { flow }, path), error }];
  });
}

function compositionLimits({ streams, energy, solubility }: Contents): Limit[] {
  const limits: Limit[] = [];
  const outOfRange = (condition: string, path: string[], finding: string, advice: string): void => {
    const error = (when: string): OstwaldError =>
      new InputError("invalid-value", `${finding} at about ${when}. ${advice}`, path);
    limits.push({ passed: combine(condition, {}, path), error });
  };
  if (streams.evaporation?.antisolvent) {
    const advice = "Let the share in the vapour depend on that in the liquid.";
    const finding = "one of the two solvents has all evaporated";
    outOfRange(`abs(antisolvent - 0.5) > ${0.5 + 1e-6}`, ["evaporation", "antisolvent"], finding, advice);
  }
  if (energy && streams.evaporation) {
    outOfRange("T <= 0", ["evaporation"], "the vessel cools to 0 K", "Evaporate less, or heat more.");
  }
  if (solubility.followsStates) outOfRange("csat <= 0", SOLUBILITY, "it falls to zero", "Check the law's range.");
  return limits;
}

/** Those of flows come last: they alone may depend on more than a result records. */
export function limitsOf(contents: Contents): Limit[] {
  return [...levelLimits(contents), ...compositionLimits(contents), ...flowLimits(contents)];
}
