import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { EXAMPLES, runStudy } from "../../src";
import { expectClose, failure, withFiles } from "./support";

const example = (name) => EXAMPLES.find((one) => one.name === name);
const PAPER = new URL("../../../../../shared/studies/optimal-cooling.yaml", import.meta.url);

test("table I of Bajcinca and Hofmann gives the reference costs, and its recipe replays from the CSV", async (context) => {
  context.skip(!existsSync(PAPER), "the study of table I is not beside the repository");
  const { summary, tables, files } = await runStudy(readFileSync(PAPER));
  const moments = {
    nucleatedMass: 9.40089e-9,
    lowerBound: 9.400882e-9,
    constantSupersaturation: 1.492107e-8,
    linearCooling: 1.079664e-7,
  };
  for (const [name, m3] of Object.entries(moments)) expectClose(summary[name], 36 * m3, 1e-4);
  expect(Object.keys(tables.recipe)).toEqual(["t", "T", "S"]);
  const replay = await runStudy(`${files["replay.yaml"]}distribution: false\n`, withFiles(files));
  expectClose(replay.summary.crystalMass, 0.0396, 1e-3);
});

test("a fit feeds a recipe, and the recipe a replay and a closed loop", async () => {
  const { text, files } = example("fit-cooling");
  const fit = await runStudy(`${text}starts: 1\n`, withFiles(files));
  const limits = { coolingRate: "0.5 K/min", temperature: { min: "15 degC" } };
  const study = { ostwald: 1, study: "optimal-cooling", model: "fit/fitted.yaml", duration: "3 h", limits };
  const inFolder = Object.fromEntries(Object.entries(fit.files).map(([name, content]) => [`fit/${name}`, content]));
  const recipe = await runStudy({ ...study, target: { crystalMass: "450 g" }, intervals: 4 }, withFiles(inFolder));
  expect(recipe.summary.nucleatedMass).toBeLessThan(recipe.summary.linearCooling);

  const replay = await runStudy(recipe.files["replay.yaml"], withFiles(recipe.files));
  expectClose(replay.summary.crystalMass, 0.45, 1e-3);
  const check = { ...parse(recipe.files["closed-loop.yaml"]), samples: 6, intervals: 4 };
  check.model.distribution = false;
  const byFactor = await runStudy(check, withFiles(recipe.files));
  const plant = { parameters: { kg: 0.7 * check.model.parameters.kg } };
  const byParameter = await runStudy({ ...check, plant }, withFiles(recipe.files));
  expectClose(byParameter.summary.openLoopMiss, byFactor.summary.openLoopMiss, 1e-3);
  expect(Math.abs(byFactor.summary.mpcMiss)).toBeLessThan(Math.abs(byFactor.summary.openLoopMiss));
});

test.each(["closed-loop-slow", "closed-loop-fast"])(
  "in %s, MPC misses by less than a third of the recipe's miss",
  async (name) => {
    const study = parse(example(name).text);
    const { summary, tables } = await runStudy({ ...study, model: { ...study.model, distribution: false } });
    expect(Math.abs(summary.openLoopMiss)).toBeGreaterThan(0.1);
    expect(Math.abs(summary.mpcMiss)).toBeLessThan(Math.abs(summary.openLoopMiss) / 3);
    expect(summary.peakS).toBeLessThan(1.5);
    expect(Math.max(...tables.samples.coolingRate)).toBeLessThan(1 / 60 + 1e-12);
    expect(tables.policies.name).toHaveLength(5);
  },
);

test.each([
  ["duration: 2 h", "duration: 20 min", "duration", /too short.*limits.supersaturation.*takes 23\d\d s/],
  ["crystalMass: 250 g", "crystalMass: 900 g", "target.crystalMass", /limits.temperature.min/],
  ["min: 10 degC", "min: 10", "limits.temperature.min", /must carry its unit/],
  ["1 K/min", "1 K", "limits.coolingRate", /K/],
  ["density: 1300 kg/m3", "density: 0", "model.crystal.density", /positive/],
  ["plant: { growth: 0.7 }", "plant: { parameters: { kg: 1 } }", "plant.parameters.kg", /no parameter/],
])("%s as %s is refused at its line", async (before, after, path, reason) => {
  const text = example("closed-loop-slow").text.replace(before, after);
  const error = await failure(runStudy(text));
  expect(error.path.join(".")).toBe(path);
  expect(error.message).toMatch(reason);
  expect(text.split("\n")[error.place.line - 1]).toContain(after);
});

test("a programme from a file gives what its points give, and needs its units", async () => {
  const { text, files } = example("cooling-batch");
  const study = { ...parse(text), distribution: false };
  const read = (table, keys) =>
    runStudy({ ...study, temperature: { file: "log.csv", ...keys } }, withFiles({ ...files, "log.csv": table }));
  const rows = "0;1;50\n60;1;42\n90;1;\n150;1;15\n";
  const listed = await runStudy(study, withFiles(files));
  expectClose((await read(`Time [min];pH;T [°C]\n${rows}`, { column: "T" })).summary.c, listed.summary.c, 1e-9);
  expect((await failure(read(`Time [min];pH;T\n${rows}`, { column: 3 }))).path).toEqual(["temperature", "unit"]);
  expect((await failure(read("t (s),T (K)\n,320\n60,310\n90,300\n"))).message).toMatch(/line 2.*no time/i);
  expect((await failure(read("t,T (K)\n0,320\n60,300\n"))).path).toEqual(["temperature", "time", "unit"]);
});
