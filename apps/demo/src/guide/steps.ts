// How each step of the guided path makes the study of the next. The user's edits to that study are kept.
import type { StudyResult } from "@ostwald/studies";
import { parse } from "yaml";
import { readText, writeText } from "../storage/browser-store";
import { addDraft, loadDraft, saveDraft } from "../storage/drafts";
import { type Draft, encodeFiles, type Files, sameDraft } from "../study/draft";
import { withValues } from "../workbench/edit-text";
import type { Inputs } from "./inputs";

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
description: Growth and secondary nucleation are fitted to the runs. Look at the intervals and the residuals before you go on.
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
    nucleation: kb*(S - 1)^2*m3
estimate:
  kg: { start: 1e-7 }
  g: { start: 1.5, min: 0.5, max: 3 }
  kb: { start: 1e9 }
`;

const RECIPE = `ostwald: 1
study: optimal-cooling
title: Find the best recipe
description: The cooling curve that makes the least fines with your fitted kinetics. Set the target and the limits of your plant.
model: fitted.yaml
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

type Edits = Parameters<typeof withValues>[1];

/** What a step is handed: keys to set in its study, and files. */
interface Feed {
  readonly edits: Edits;
  readonly files: Files;
}

export function draftId(step: number): string {
  return `guide-${STEPS[step].name}`;
}

/** The last step whose study rests on the present outcome of all before it. */
export function furthestStep(): number {
  return Number(readText("guide:furthest") ?? 0);
}

/** Sets only the keys whose fed value has changed, so that one which the user has since edited stays otherwise. */
async function feed(step: number, template: string, { edits, files }: Feed): Promise<void> {
  const id = draftId(step);
  const before = await loadDraft(id);
  const fed = edits.map((edit) => JSON.stringify(edit));
  const known: string[] = JSON.parse(readText(`${id}:fed`) ?? "[]");
  const news = edits.filter((_, i) => !known.includes(fed[i]));
  let text: string;
  try {
    text = before && news.length === 0 ? before.text : withValues(before?.text ?? template, before ? news : edits);
  } catch {
    // The user's text cannot be read just now. It is set aside, and listed with their other studies.
    if (before) addDraft(before);
    text = withValues(template, edits);
  }
  const after: Draft = { text, files: new Map([...(before?.files ?? []), ...files]) };
  saveDraft(id, after);
  writeText(`${id}:fed`, JSON.stringify(fed));
  writeText("guide:furthest", String(sameDraft(after, before) ? Math.max(step, furthestStep()) : step));
}

export function feedFit({ seeds, runs: { file, columns }, files }: Inputs): Promise<void> {
  const { time, temperature, c, d43, seedMass, run } = columns;
  const conditions = seedMass && { "seeds.mass": seedMass };
  const edits: Edits = [
    [["model", "seeds", "shape"], seeds],
    [["model", "seeds", "mass"], seedMass ? undefined : "15 g"],
    [
      ["model", "temperature"],
      temperature
        ? undefined
        : [
            ["0 min", "50 degC"],
            ["2 h", "15 degC"],
          ],
    ],
    [["data"], { file, run: run?.column, time, temperature, conditions, observed: { c, d43 } }],
  ];
  return feed(1, FIT, { edits, files });
}

/** Hands the result of the fit or of the recipe to the step after it. False if it holds nothing to hand on. */
export async function feedFrom(step: number, { files: made = {} }: StudyResult): Promise<boolean> {
  const { "closed-loop.yaml": check, "replay.yaml": _replay, ...others } = made;
  const files = encodeFiles(others);
  if (step === 1 && files.has("fitted.yaml")) await feed(2, RECIPE, { edits: [], files });
  else if (step === 2 && check) {
    const keys = parse(check);
    const edits: Edits = ["duration", "objective", "target", "limits", "model"].map((key) => [[key], keys[key]]);
    await feed(3, CONTROL, { edits, files });
  } else return false;
  return true;
}

/** Forgets the studies of all steps. */
export function startOver(): void {
  for (let step = 1; step < STEPS.length; step++) saveDraft(draftId(step), undefined);
  writeText("guide:furthest", undefined);
}
