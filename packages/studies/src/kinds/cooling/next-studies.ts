// The files that carry a recipe on: to a thermostat, to a simulation, and to a check under control.
import type { Recipe } from "@ostwald/crystallizer";
import { studyText } from "../fit/outcome/fitted-study";
import { withValue } from "../inner-study/keys";
import type { OpenProblem } from "./open-problem";

const RECIPE = "cooling-recipe.csv";
const ZERO_CELSIUS = 273.15;

function recipeText({ t, T }: Recipe): string {
  const rows = Array.from(
    t,
    (time, i) => `${Number(time.toPrecision(12))},${Number((T[i] - ZERO_CELSIUS).toFixed(7))}`,
  );
  return `time (s),temperature (degC)\n${rows.join("\n")}\n`;
}

export function nextStudies({ portable, problem }: OpenProblem, recipe: Recipe): Record<string, string> {
  const { model, study, files } = portable();
  const { title: _title, description: _description, distribution: _distribution, ...vessel } = model;
  const end = `${Number(recipe.t[recipe.t.length - 1].toPrecision(12))} s`;
  const cooled = problem.crystallizer.jacket
    ? withValue(vessel, ["jacket", "temperature"], { file: RECIPE })
    : { ...vessel, temperature: { file: RECIPE } };
  const { ostwald, duration, objective, target, limits } = study;
  const check = { ostwald, study: "closed-loop", plant: { growth: 0.7 }, duration, objective, target, limits, model };
  return {
    [RECIPE]: recipeText(recipe),
    "replay.yaml": studyText({ ...cooled, time: { end } }, "The model, cooled by the recipe."),
    "closed-loop.yaml": studyText(
      check,
      "The recipe and MPC on a plant whose crystals grow 30% more slowly than the model's.",
    ),
    ...files,
  };
}
