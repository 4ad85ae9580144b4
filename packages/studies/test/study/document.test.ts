import { expect, test } from "vitest";
import { runStudy } from "../../src";
import { failure, HEAD } from "./support";

const STUDY = `${HEAD}coordinate: length\ntime: { end: 1 }\n`;

test.each([
  ["agregation: 1", [5, 1], 'agregation: unknown key. Did you mean "aggregation"?'],
  ["initial:\n  normal: { mean: 1, sdd: 2 }", [6, 22], 'initial.normal.sdd: unknown key. Did you mean "sd"?'],
  ["initial:\n  - normal: { mean: 1, sd: 1 }\n  - normal: { mean: 1, sd: -1 }", [7, 24], "initial[1].normal.sd"],
  ["initial: { normal: { mean: 1 } }", [5, 12], "initial.normal.sd: this key is missing"],
  ["initial: { normal: { mean: 1, sd: 1 }, density: x }", [5, 1], "got normal and density"],
  ["initial: { normal: { number: 2, mean: 1, sd: 1 }, scale: { m0: 1 } }", [5, 51], "scale or number"],
  ["initial: { moments: [1, 1, 0.5, 1] }", [5, 12], "variance"],
  ["nucleation: { rate: max(1 - t, 0) }", [5, 32], "quotes around a formula"],
  ["initial: { monodisperse: { size: 0,5 mm } }", [5, 36], "decimals with a point"],
  ["```", [5, 1], "Take it out"],
  ["initial: 5", [5, 1], "expected a distribution"],
  ["growth:", [5, 1], "got no value"],
  ["growth: .nan", [5, 1], "got NaN"],
  ["growth: 1\ngrowth: 2", [6, 1], "given twice"],
  ["growth: !!js/function f", [5, 9], "not valid YAML"],
  ["growth: *rate", [5, 9], "no anchor"],
  ["growth: constructor.name", [5, 1], "growth:"],
  ["parameters: { __proto__: 1 }", [5, 15], "plain name"],
  ["method: qmon", [5, 1], "one of auto, finite-volume, "],
  ["method: { name: qmon }", [5, 11], "one of auto, finite-volume, "],
  ["method: { name: qmom, node: 2 }", [5, 23], 'Did you mean "nodes"?'],
  ["method: { name: qmom, nodes: 0 }", [5, 23], "method.nodes"],
  ["method: { name: finite-volume, grid: { cells: 1e12 } }", [5, 40], "method.grid.cells"],
  ["breakage: { rate: 1, daughters: unifrom }", [5, 22], "a formula in z"],
  ["breakage: { rate: 1, daughters: 3 }", [5, 22], "parent's mass"],
  ["nucleation: -1", [5, 1], "nucleation: expected"],
  ["tolerance: 0", [5, 1], "tolerance"],
  ["---\ngrowth: 1", [5, 1], "a second one"],
])("%j", async (lines, [line, column], words) => {
  const error = await failure(runStudy(`${STUDY}${lines}\n`));
  expect(error.name).toBe("InputError");
  expect(error.message).toContain(words);
  expect(error.place).toEqual({ line, column });
  expect(error.message).toMatch(`line ${line}, column ${column}: `);
});

test.each([
  ["", "the study is empty"],
  ["size,count\n1,2\n", "this is not a study"],
  ["study: crystallizer", "ostwald: 1"],
  ["ostwald: 2\nstudy: anything", "needs a newer Ostwald"],
  ["ostwald: 1\nstudy: crystalliser", 'Did you mean "crystallizer"?'],
])("the start of %j is refused", async (text, words) => {
  expect((await failure(runStudy(text))).message).toContain(words);
});

const chain = Array.from({ length: 99 }, (_, i) => `  f${i + 1}: f${i}${" + x".repeat(10)}`).join("\n");
const laughs = Array.from({ length: 9 }, (_, i) => `a${i + 1}: &a${i + 1} [${Array(9).fill(`*a${i}`)}]`).join("\n");

test.each([
  ["size", `#${" ".repeat(1e6)}`],
  ["flow nesting", `growth: ${"[".repeat(4e5)}`],
  ["block nesting", `growth:\n${"- ".repeat(4e5)}1`],
  ["expanding aliases", `a0: &a0 [1]\n${laughs}`],
  ["many aliases", `a: &a 1\nb: [${Array(101).fill("*a")}]`],
  ["the depth of a formula", `growth: f99\ndefine:\n  f0: x\n${chain}`],
  ["an alias within its anchor", "a: &a [*a]"],
])("the limit on %s holds", async (_, lines) => {
  expect((await failure(runStudy(STUDY + lines))).code).toBe("limit-exceeded");
});

test("too many outputs are refused before they are made", async () => {
  const error = await failure(runStudy(`${HEAD}coordinate: length\ntime: { end: 1, outputs: { count: 1e12 } }`));
  expect(error.path).toEqual(["time", "outputs", "count"]);
});

test("JSON, aliases, UTF-16, old line ends and no-break spaces give the same result", async () => {
  const text = `${STUDY}initial: { monodisperse: { size: 2 µm } }\ngrowth: 2 µm/s\nmethod: qmom\n`;
  const { summary, study } = await runStudy(text);
  expect(summary.m1).toBeCloseTo(4e-6, 15);
  const forms = [
    JSON.stringify(study, null, "\t"),
    text.replace("ostwald: 1", 'ostwald: "1"'),
    text.replace("end: 1", "end: &one 1").replace("size:", "number: *one, size:"),
    Buffer.from(`\uFEFF${text}`, "utf16le"),
    Buffer.from(text.replaceAll("\n", "\r"), "latin1"),
    text.replaceAll(" ", "\u00A0"),
  ];
  for (const form of forms) expect((await runStudy(form)).summary).toEqual(summary);
});
