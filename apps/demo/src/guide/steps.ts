// How each step of the guided path makes the study of the next. The user's edits to that study are kept.
import type { FieldPath } from "@ostwald/numerics";
import type { StudyResult } from "@ostwald/studies";
import { parse } from "yaml";
import { readText, writeText } from "../storage/browser-store";
import { addDraft, loadDraft, saveDraft } from "../storage/drafts";
import { type Draft, encodeFiles, type Files, sameDraft } from "../study/draft";
import { withValues } from "../workbench/edit-text";
import { type Inputs, loadInputs } from "./inputs";

export const STEPS = [
  { name: "data", title: "Seeds and run data" },
  { name: "fit", title: "Fitted kinetics" },
  { name: "recipe", title: "Optimal recipe" },
  { name: "control", title: "Closed-loop check" },
] as const;

export const STAND_IN_SOLUBILITY = "30*exp(0.024*TC)";

const FIT = `ostwald: 1
study: fit
title: Fit the kinetics
description: Growth and nucleation are fitted to the runs. Look at the intervals and the residuals before you go on.
# The properties are stand-in values, those of the synthetic runs.
model:
  study: crystallizer
  vessel: { volume: 10 L }
  crystal: { density: 1300 kg/m3, shapeFactor: 0.52 }
  solute:
    measure: kg/m3
    initial: 101 g/L
    solubility: ${STAND_IN_SOLUBILITY} # kg/m3; TC is in Celsius
  kinetics: # formulas are in SI
    growth: kg*(S - 1)^g
estimate:
  kg: { start: 1e-7 }
  g: { start: 1.5, min: 0.5, max: 3 }
  kb: { start: 1e9 }
`;

const RECIPE = `ostwald: 1
study: optimal-cooling
title: Find the best recipe
description: The cooling curve that makes the least fines with your fitted kinetics. Set the target, and the limits, volume and seeds of your plant.
duration: 2 h
objective: least-nucleated-mass
target: { crystalMass: 400 g }
limits:
  temperature: { min: 5 degC }
  coolingRate: 1 K/min
`;

const CONTROL = `ostwald: 1
study: closed-loop
title: Check it under control
description: The real batch differs from the model. See what that does to the recipe, and what predictive control wins back.
plant: { growth: 0.7 }
samples: 16
`;

const SEED_MASS = "15 g";

type Keys = Readonly<Record<string, unknown>>;
type Edits = Parameters<typeof withValues>[1];

/** What a step is handed: keys to set in its study, and files. */
interface Feed {
  readonly keys: Keys;
  readonly files: Files;
}

export function draftId(step: number): string {
  return `guide-${STEPS[step].name}`;
}

/** The last step whose study rests on the present outcome of all before it. */
export function furthestStep(): number {
  return Number(readText("guide:furthest") ?? 0);
}

function isKeys(value: unknown): value is Keys {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The least edits that bring what has changed from `known` to `fed` into the user's `own` keys. */
function news(path: FieldPath, known: unknown, fed: unknown, own: unknown): Edits {
  if (JSON.stringify(known) === JSON.stringify(fed)) return [];
  if (!isKeys(fed) || !isKeys(own)) return [[path, fed]];
  const old = isKeys(known) ? known : {};
  return Object.keys({ ...old, ...fed }).flatMap((key) => news([...path, key], old[key], fed[key], own[key]));
}

function updated(text: string, known: Keys, fed: Keys): string {
  const edits = news([], known, fed, parse(text));
  return edits.length > 0 ? withValues(text, edits) : text;
}

/** Sets only the keys whose fed value has changed, so that the user's edits to all others stay. */
async function feed(step: number, template: string, { keys, files }: Feed): Promise<void> {
  const id = draftId(step);
  const before = await loadDraft(id);
  const [known, fed] = [readText(`${id}:fed`) ?? "{}", JSON.stringify(keys)];
  let text = before?.text ?? updated(template, {}, keys);
  try {
    if (before && known !== fed) text = updated(text, JSON.parse(known), keys);
  } catch {
    // The user's text cannot be read just now. It is set aside, and listed with their other studies.
    if (before) addDraft(before, true);
    text = updated(template, {}, keys);
  }
  const after: Draft = { text, files: new Map([...(before?.files ?? []), ...files]) };
  saveDraft(id, after);
  writeText(`${id}:fed`, fed);
  writeText("guide:furthest", String(sameDraft(after, before) ? Math.max(step, furthestStep()) : step));
}

export function feedFit({ seeds, runs, files }: Inputs): Promise<void> {
  const { file, columns, startsAsMeasured, isUnseeded } = runs;
  const { time, temperature, c, d43, seedMass, run } = columns;
  const standInCooling = [
    ["0 min", "50 degC"],
    ["2 h", "15 degC"],
  ];
  const model = {
    // Without seeds the first crystals must come from the solution.
    kinetics: { nucleation: isUnseeded ? "kb*exp(-barrier/ln(S)^2)" : "kb*(S - 1)^2*m3" },
    seeds: isUnseeded ? undefined : { shape: seeds, mass: seedMass ? undefined : SEED_MASS },
    temperature: temperature ? undefined : standInCooling,
  };
  const estimate = { barrier: isUnseeded ? { start: 1, min: 0 } : undefined };
  const conditions = {
    "seeds.mass": isUnseeded ? undefined : seedMass,
    "solute.initial": c && startsAsMeasured ? { column: c.column, unit: c.unit } : undefined,
  };
  const data = { file, run: run?.column, time, temperature, conditions, observed: { c, d43 } };
  return feed(1, FIT, { keys: { model, estimate, data }, files });
}

/** The fitted model stands in the study itself, where it can be scaled from the laboratory to the plant. */
async function feedRecipe(fitted: string, made: Files): Promise<void> {
  const { ostwald: _format, title: _title, description: _description, time: _time, ...model } = parse(fitted);
  // Of the first run's record, a recipe takes only the start.
  if (Array.isArray(model.temperature)) model.temperature = model.temperature[0][1];
  const { seeds, files } = await loadInputs();
  const seedFile = [...files].filter(([name]) => name === seeds.file && !model.seeds);
  model.seeds ??= { mass: SEED_MASS, shape: seeds };
  await feed(2, RECIPE, { keys: { model }, files: new Map([...seedFile, ...made]) });
}

/** Hands the result of the fit or of the recipe to the step after it. False if it holds nothing to hand on. */
export async function feedFrom(step: number, { files: made = {} }: StudyResult): Promise<boolean> {
  const { "fitted.yaml": fitted, "closed-loop.yaml": check, "replay.yaml": _replay, ...others } = made;
  const files = encodeFiles(others);
  if (step === 1 && fitted) await feedRecipe(fitted, files);
  else if (step === 2 && check) {
    const { duration, objective, target, limits, model } = parse(check);
    await feed(3, CONTROL, { keys: { duration, objective, target, limits, model }, files });
  } else return false;
  return true;
}

/** Forgets the studies of all steps. */
export function startOver(): void {
  for (let step = 1; step < STEPS.length; step++) saveDraft(draftId(step), undefined);
  writeText("guide:furthest", undefined);
}
