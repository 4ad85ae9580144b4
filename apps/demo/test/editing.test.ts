import fc from "fast-check";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { tameAxis, ticks, tickTexts } from "../src/components/plot/axis";
import { groupExamples } from "../src/gallery/groups";
import { withTyped, withValues } from "../src/workbench/edit-text";
import { sliderStops } from "../src/workbench/form/slider-stops";

const TEXT = "a: { b: 1, c: [[0 h, 5], [1 h, 2]] } # why\nd: 3e-7*S\n";

test("whatever is typed into a field is read back as typed, and disturbs no other key", () => {
  const signs = fc.constantFrom(..."ab1e .,:#-[]{}'\"*&!|>%@`?~()µ\\", "null", "true");
  const check = (typed) => {
    const text = withTyped(withTyped(TEXT, ["a", "b"], typed, true), ["d"], typed, true);
    expect(parse(text)).toEqual({ a: { ...parse(TEXT).a, b: typed.trim() }, d: typed.trim() });
  };
  fc.assert(fc.property(fc.string({ unit: signs, maxLength: 5 }), check), { seed: 1, numRuns: 500 });
  expect(withTyped(TEXT, ["a", "b"], "2.50e3")).toBe(TEXT.replace("b: 1", "b: 2.50e3"));
});

test("adding and removing keys keeps comments and the way lists are written", () => {
  const text = withValues(TEXT, [
    [["d"], undefined],
    [["e"], { f: [1, 2] }],
    [["g", "h"], undefined],
  ]);
  expect(text).toBe("a: { b: 1, c: [[0 h, 5], [1 h, 2]] } # why\ne: { f: [1, 2] }\n");
});

test.each([
  ["15 g", "5 g", "25 g"],
  ["0 degC", "-10 degC", "10 degC"],
  ["300 K", "290 K", "310 K"],
  ["3e-7*(S - 1)^1.2", "3e-8*(S - 1)^1.2", "3e-6*(S - 1)^1.2"],
  ["4", "1", "24"],
  ["-0.5", "-0.9", "-0.1"],
])("the slider for %s runs from %s to %s", (text, first, last) => {
  const stops = sliderStops(text);
  expect([stops[0], stops.at(-1), stops.includes(text), new Set(stops).size]).toEqual([
    first,
    last,
    true,
    stops.length,
  ]);
});

test.each(["kg*S", "0 min", "1 - x", "2024-runs.csv", "1e999", ""])("%j gets no slider", (text) => {
  expect(sliderStops(text)).toEqual([]);
});

test("an example of an unknown kind still has a place in the gallery", () => {
  const examples = ["brand-new", "crystallizer", "virial"].map((name) => ({ name, text: `study: ${name}\n` }));
  expect(groupExamples("", examples).map(({ title }) => title)).toEqual(["Molecules", "Vessels", "More"]);
});

test("axes name their power of ten, and have ticks over any number of decades", () => {
  const small = tameAxis({ label: "m3", unit: "1/m³" }, [{ x: [0, 4e-20], y: [] }], "x");
  expect([small.title, small.range[1]]).toEqual(["m3 (10⁻²⁰ /m³)", expect.closeTo(4)]);
  const log = tameAxis({ label: "n", log: true }, [{ x: [0, 1e-40, 1e20], y: [] }], "x");
  expect(tickTexts(log, ticks(log, ...log.range, 20))).toEqual(["10⁻⁴⁰", "10⁻²⁰", "10⁰", "10²⁰"]);
  expect(tickTexts(log, ticks(log, 1, 2.1, 0.2))).toEqual(["10", "20", "50", "100"]);
});
