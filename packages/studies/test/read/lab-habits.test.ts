import { expect, test } from "vitest";
import { csv, expectNear, psd, statistics } from "./support";

test.each([
  ["a pan with no opening", ["Sieve No.,Opening (um),Retained (g)", "80,180,5", "170,90,60", "325,45,30", "Pan,,5"]],
  ["fractions such as -180+90", ["Fraction (um),wt%", "+180,5", "-180+90,60", "-90 +45,30", "-45,5"]],
])("a sieve table with %s", (_, rows) => {
  const { d10, d50 } = statistics(psd(csv(...rows)));
  expectNear(d10, 45 * 2 ** (5 / 30), 1e-12);
  expectNear(d50, 90 * 2 ** (15 / 60), 1e-12);
});

test("weights that include the sieves are refused", () => {
  const rows = ["Opening (um),Sieve mass (g),Sieve + sample (g)", "180,300,305", "90,310,370", "45,290,320"];
  expect(() => psd(csv(...rows))).toThrow(/include the sieves/);
});

test("percent passing is by the basis that a title states", () => {
  const rows = ["Size(um),%Pass", "40,100", "20,50", "10,0"];
  expect(statistics(psd(csv("Distribution:,Number", "", ...rows))).basis).toBe("number");
  expect(statistics(psd(csv(...rows))).basis).toBe("volume");
});

test("samples one below the other are named by their own titles", () => {
  const table = (name) => [`Sample: ${name}`, "Basis: volume", "size (um),Q3", "10,0", "20,0.5", "40,1", ""];
  expect(psd(csv(...table("A"), ...table("B"))).tables.samples.name).toEqual(["Sample: A", "Sample: B"]);
});

test("the sizes of a Mastersizer 3000 are lower edges, and others are centres", () => {
  const sizes = Array.from({ length: 40 }, (_, i) => Number((0.01 * 350_000 ** (0.5 + i / 100)).toPrecision(3)));
  const read = (factor) => psd(csv("size (um),volume %", ...sizes.map((x, i) => [factor * x, i === 20 ? 100 : 0])));
  expectNear(statistics(read(1)).d50, Math.sqrt(76 * 86.4), 1e-12);
  expect(read(1).warnings[0]).toMatch(/Mastersizer 3000/);
  expect(read(1.066).warnings[0]).toMatch(/centre was taken/);
});

test("a vanishing tail below the first size draws no warning", () => {
  expect(psd(csv("size (um),Q3", "10,1e-9", "20,0.5", "40,1")).warnings).toEqual([]);
});
