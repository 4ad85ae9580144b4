// A cascade as a list of single vessels.
import { type FieldPath, InputError, OstwaldError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys } from "@ostwald/numerics/internal";
import type { Crystallizer, Stage } from "../crystallizer";
import { renamed } from "../simulation/run-vessel";
import type { Batch } from "../simulation/to-problem";
import { VESSEL_KEYS } from "../vessel/contents";
import type { Inlet } from "../vessel/streams";
import { missingTemperature } from "../vessel/temperature";

const MAX_STAGES = 50;

function checkStages({ stages, feeds, time, vessel }: Crystallizer): readonly Stage[] {
  if (!Array.isArray(stages) || stages.length === 0 || stages.length > MAX_STAGES) {
    throw invalidValue(["stages"], `a list of 1 to ${MAX_STAGES} vessels`, stages);
  }
  if (time?.stopWhen !== undefined) {
    throw new InputError("unsupported", "a cascade runs to its end. Leave this out.", ["time", "stopWhen"]);
  }
  for (const [i, stage] of stages.entries()) {
    requireKnownKeys(stage, ["stages", i], [...VESSEL_KEYS, "solute"]);
    if (stage.solute !== undefined) requireKnownKeys(stage.solute, ["stages", i, "solute"], ["initial"]);
    const hasVolume = (given: Stage["vessel"] = vessel): boolean => Object(given).volume !== undefined;
    if (hasVolume(stage.vessel) === hasVolume(stages[0].vessel)) continue;
    const detail = "give every vessel of a cascade by its volume, or every one by its solvent";
    throw new InputError("wrong-basis", detail, ["stages", i, "vessel"]);
  }
  if (feeds && stages[0].feeds) {
    throw new InputError("invalid-value", "give the first stage's feeds here or at the top, not both", [
      "stages",
      0,
      "feeds",
    ]);
  }
  return stages;
}

export function vesselsOf(cascade: Crystallizer): Crystallizer[] {
  const { stages: _, feeds, ...shared } = cascade;
  const vessels = checkStages(cascade).map((stage, i): Crystallizer => {
    const own = Object.fromEntries(Object.entries(stage).filter(([, value]) => value !== undefined));
    const solute = { ...shared.solute, ...stage.solute };
    return { feeds: i === 0 ? feeds : undefined, ...shared, product: shared.product ?? "overflow", ...own, solute };
  });
  const isMixed = ({ vessel, feeds }: Crystallizer): boolean =>
    [vessel, feeds].flat().some((part) => part?.antisolvent !== undefined);
  if (!vessels.some(isMixed)) return vessels;
  // They share a solubility, which may name the antisolvent.
  return vessels.map((each) => ({ ...each, vessel: { ...each.vessel, antisolvent: each.vessel?.antisolvent ?? 0 } }));
}

/** An error of one vessel, under the key of the cascade that gave the value. */
function inStage(error: unknown, { stages = [] }: Crystallizer, index: number): unknown {
  if (!(error instanceof OstwaldError) || error.code === "cancelled") return error;
  const [key, field] = error.path;
  const isOwn = Object(stages[index])[key] !== undefined && (key !== "solute" || field === "initial");
  const path: FieldPath = isOwn ? ["stages", index, ...error.path] : error.path;
  const named = renamed(error, path, isOwn ? error.detail : `in stage ${index + 1}: ${error.detail}`);
  if (!("partial" in error)) return named;
  // The error of the handover is not known yet.
  return Object.assign(named, { partial: { ...Object(error.partial), ...(index > 0 && { errorEstimate: null }) } });
}

export function forStage<Result>(cascade: Crystallizer, index: number, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw inStage(error, cascade, index);
  }
}

/** Checks every vessel before any is solved. */
export function checkVessels(
  cascade: Crystallizer,
  vessels: readonly Crystallizer[],
  check: (vessel: Crystallizer, upstream?: Inlet) => Batch,
): Batch[] {
  const idle: Inlet = { flow: { kind: "number", value: 0 }, path: ["stages"], switches: [], dissolved: 0 };
  return vessels.map((vessel, i) =>
    forStage(cascade, i, (): Batch => {
      if (vessels[i + 1]?.jacket && vessel.temperature === undefined) throw missingTemperature("the next stage");
      return check(vessel, i > 0 ? idle : undefined);
    }),
  );
}
