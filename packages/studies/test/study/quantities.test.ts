import { expect, test } from "vitest";
import { siUnit } from "../../src/quantity/dimension";
import { Scope } from "../../src/quantity/scope";
import { UnitSystem } from "../../src/quantity/unit-system";
import { balance, expectClose, failure } from "./support";

function scopeOf(definitions = {}, overrides = {}) {
  return new Scope(
    definitions,
    { variables: ["x", "t", "m3"], reserved: ["x", "t", "m3"] },
    new UnitSystem(),
    overrides,
  );
}

test.each([
  [["50 um", "50um", "50 µm", "50 μm", "50 micron", "0.05 mm", "5e4 nm", "5e5 angstrom", "5e5 Å"], 5e-5, "m"],
  [["2 h", "2h", "120 min", "7.2e3s", "2 hours"], 7200, "s"],
  [["25 degC", "25 °C", "25°C", "25 ℃", "25 ºC", "298.15 K", "77 degF"], 298.15, "K"],
  [["-5 degC", "−5 °C"], 268.15, "K"],
  [["30 degC/min", "0.5 K/s"], 0.5, "K/s"],
  [["60 L", "0.06 m3", "0.06 m^3", "0.06 m³", "6e4 mL", "60 dm3", "60 l"], 0.06, "m3"],
  [["47 mg/mL", "47 g/L", "47 kg m-3", "47 kg·m⁻³", "47 kg*m^-3", "47 kg / m3"], 47, "kg/m3"],
  [["970 1/s", "970 /s", "970/s", "970 s^-1", "970 Hz"], 970, "1/s"],
  [["1e9 /m3/s", "1e9/m3/s", "1e9 1/(m3 s)", "1e3 #/mL/s"], 1e9, "1/m3/s"],
  [["1 cP", "1 mPa s", "1 mPa.s"], 1e-3, "kg/m/s"],
  [["0.05 M", "50 mM", "0.05 mol/L"], 50, "mol/m3"],
  [["0.1 1/angstrom"], 1e9, "1/m"],
  [["2 kcal/mol"], 8368, "kg m2/s2/mol"],
  [["3 cm^0.5", "3 cm^(1/2)"], 0.3, "m^0.5"],
  [["5 %", "5%", "50 g/kg"], 0.05, "1"],
])("%j", (spellings, value, unit) => {
  for (const text of spellings) {
    expectClose(scopeOf().number(text, []), value, 1e-14);
    expect(siUnit(scopeOf().dimensionOf(text, []))).toBe(unit);
  }
});

test("a prefix adds no round-off", () => {
  expect(["50 um", "0.17 mm", "60 L"].map((text) => scopeOf().number(text, []))).toEqual([5e-5, 1.7e-4, 0.06]);
});

test.each([
  ["25 C", '"degC"'],
  ["5 umm", '"umm" is not a unit'],
  ["8 J/mol K", "two ways"],
  ["2 m + 3 m", "parameters"],
  ["0,5 h", "decimal mark"],
  ["2 tau", "operator"],
  ["1/0", "Infinity"],
  ["1e999 m", "finite"],
  ["2*t", "must be a constant"],
  ["1/tua", 'unknown name "tua"'],
])("%s is refused", (text, words) => {
  expect(() => scopeOf({ parameters: { tau: 1 } }).number(text, [])).toThrow(words);
});

test("a name of the study wins over a unit of the same spelling, with a warning where the unit would fit", async () => {
  const study = { parameters: { h: 2 }, initial: { monodisperse: { size: 1 } }, method: "qmom", tolerance: 1e-8 };
  const byName = await balance({ ...study, removal: "1/h" });
  expectClose(byName.summary.m0, Math.exp(-0.5), 1e-6);
  expect(byName.warnings).toEqual([expect.stringContaining("is read as a division")]);
  const byUnit = await balance({ ...study, removal: "3600 /h" });
  expectClose(byUnit.summary.m0, Math.exp(-1), 1e-6);
  expect(byUnit.warnings).toEqual([]);
});

test("parameters use those above them, definitions come in any order, and overrides reach both", () => {
  const definitions = { parameters: { a: "2 mm", b: "3*a" }, define: { p: "q + b", q: "10*a" } };
  expectClose(scopeOf(definitions).number("p", []), 0.026, 1e-14);
  expect(scopeOf(definitions, { a: 1, extra: 2 }).number("p*extra", [])).toBe(26);
});

test("a temperature has its unit from a parameter too", () => {
  const scope = scopeOf({ parameters: { start: "25 degC", bare: 25 } });
  expect(scope.temperature("start - 5", [])).toBe(293.15);
  for (const value of [25, "bare"]) expect(() => scope.temperature(value, [])).toThrow("must carry its unit");
});

test("definitions that double at each level cost no more than their text", async () => {
  const define = Object.fromEntries(Array.from({ length: 60 }, (_, i) => [`f${i + 1}`, `(f${i} + f${i})/2`]));
  const study = { define: { f0: "1 + 0*t", ...define }, initial: { monodisperse: { size: 1 } }, growth: "f60" };
  expectClose((await balance(study)).summary.m1, 2, 1e-3);
});

test.each([
  ["parameters.a", "above it", { parameters: { a: "b", b: 1 } }],
  ["define.a", "a uses b uses a", { define: { a: "b", b: "2*a" } }],
  ["define.a", "already has a meaning", { parameters: { a: 1 }, define: { a: 2 } }],
  ["parameters.exp", "already has a meaning", { parameters: { exp: 1 } }],
  ["states.d43", "already has a meaning", { states: { d43: { initial: 1 } } }],
  ["states.<b>", "starts with a letter", { states: { "<b>": { initial: 1 } } }],
  ["nucleation", '"x", which comes in through define', { define: { G: "x" }, nucleation: "G" }],
  ["growth", "wrong dimension", { coordinate: "volume", growth: "1 um/s" }],
  ["growth", "wrong dimension", { parameters: { G: "2 h" }, growth: "G" }],
  ["aggregation", "m3/s", { nucleation: "1 /m3/s", aggregation: "1 kg/s" }],
  ["states.c.rate", "kg/m3/s", { states: { c: { initial: "1 g/L", rate: "1 /s" } } }],
])("%s: %s", async (field, words, keys) => {
  const { message } = await failure(balance(keys));
  expect(message.split(": ")[0]).toBe(field);
  expect(message).toContain(words);
});
