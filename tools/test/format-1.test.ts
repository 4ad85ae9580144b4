// Files of the first release must open in every later one. If a test here fails, mend the code, never the fixture.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checkStudy, formatSummary, renderReport, runStudy, studySchema, tableToCsv } from "@ostwald/studies";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { SAVED_KINDS, throughJson } from "../release/fixtures/saved-states";
import { libraries, ROOT, readText } from "../release/workspace";

const FOLDER = join(ROOT, "tools/test/fixtures/format-1");
const ADVICE = "npm run freeze adds what is missing";
const json = (...path) => JSON.parse(readText(FOLDER, ...path));

describe("studies", () => {
  const forms = readdirSync(join(FOLDER, "studies"));
  const textOf = (form) => readText(FOLDER, "studies", form, "study.yaml");

  it("every kind has one", async () => {
    const frozen = forms.map((form) => parse(textOf(form)).study);
    const kinds = (await studySchema()).properties.study.enum;
    expect(
      kinds.filter((kind) => !frozen.includes(kind)),
      ADVICE,
    ).toEqual([]);
  });

  it.each(forms)("%s opens whole", async (form) => {
    expect(await checkStudy(textOf(form))).toMatchObject(parse(textOf(form)));
  });

  const quick = forms.filter((form) => existsSync(join(FOLDER, "studies", form, "names.json")));
  it.each(quick)("%s runs, and its result keeps its names", async (form) => {
    const readFile = (path) => readFileSync(join(FOLDER, "studies", form, path));
    const { summary, tables } = await runStudy(textOf(form), { readFile, threads: 1 });
    const names = json("studies", form, "names.json");
    expect(Object.keys(summary)).toEqual(expect.arrayContaining(names.summary));
    for (const [table, columns] of Object.entries(names.tables)) {
      expect(Object.keys(tables[table] ?? {}), table).toEqual(expect.arrayContaining(columns));
    }
  });
});

describe("a result", () => {
  const result = json("result.json");

  it("renders", () => {
    expect(result.figures.length).toBeGreaterThan(0);
    expect(renderReport(result).match(/<figure/g)).toHaveLength(result.figures.length);
    expect(formatSummary(result)).toMatch(/d43 .*µm/);
    expect(tableToCsv(result.tables.history).trim().split("\n")).toHaveLength(1 + result.tables.history.t.length);
  });

  it("holds a study that runs again, to the same values within its tolerance", async () => {
    const again = await runStudy(result.study);
    expect(again.units).toMatchObject(result.units);
    for (const name of ["m0", "m3", "c"]) {
      expect(Math.abs(again.summary[name] / result.summary[name] - 1), name).toBeLessThan(2 * result.study.tolerance);
    }
  });
});

describe("saved states", () => {
  it("every class that restores one has one", async () => {
    const modules = await Promise.all(libraries().map(({ folder }) => import(join(folder, "src/index.ts"))));
    const restoring = modules.flatMap((module) => Object.keys(module).filter((name) => module[name]?.restore));
    expect(restoring).toContain("Random");
    expect(Object.keys(SAVED_KINDS), "add it to saved-states.ts").toEqual(expect.arrayContaining(restoring));
    const files = Object.keys(SAVED_KINDS).map((name) => `${name}.json`);
    expect(readdirSync(join(FOLDER, "states")).sort(), ADVICE).toEqual(files.sort());
  });

  it.each(Object.keys(SAVED_KINDS))("that of %s opens whole", (name) => {
    const { state, readings } = json("states", `${name}.json`);
    const opened = SAVED_KINDS[name].open(state);
    expect(throughJson(opened.saved)).toMatchObject(state);
    expect(opened.readings).toEqual(readings.map((reading) => expect.closeTo(reading, 9)));
  });
});
