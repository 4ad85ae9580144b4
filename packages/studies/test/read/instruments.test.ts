import { describe, expect, test } from "vitest";
import { readSizeDistribution } from "../../src/read/size-distribution";
import { decodeText } from "../../src/read/text";
import { bytesOf, csv, expectNear, measured, noData, psd, statistics } from "./support";

const exported = (name) => measured(`psd/distributions/${name}`);

function expectPercentiles(result, row, expected, tolerance = 0.01) {
  const { d10, d50, d90 } = statistics(result, row);
  for (const [i, size] of [d10, d50, d90].entries()) expectNear(size, Number(expected[i]), tolerance);
}

describe.skipIf(noData)("real exports", () => {
  test.each([
    ["mastersizer2000-glass-beads.csv", [53.5, 74.796, 104.309]],
    ["mastersizer3000-soil-fines.xlsx", [0.924, 3.34, 25.3]],
    ["coulter-ls-soil.$ls.xls", [0.94039, 11.8958, 43.0115]],
    ["coulter-ls-soil.$ls", [0.94039, 11.8958, 43.0115]],
    ["multisizer3-200um-aperture.csv", [5.24, 11.03, 24.7]],
    ["camsizer-x2-coffee.xle", [31.4, 305.8, 608.3]],
    ["camsizer-x2-sand-chinese.xle", [191.64, 367.27, 731.45]],
  ])("%s gives its percentiles within 1%, under any name and with no warning", (name, expected) => {
    const result = psd(exported(name));
    expectPercentiles(result, 0, expected);
    expect(result.tables.samples.basis).toEqual(["volume"]);
    expect(result.warnings).toEqual([]);
  });

  test.each([
    ["mastersizer2000-thirty-records.csv", 2, [-105, -104, -103], 30],
    ["mastersizer3000-sediment-records.csv", 1, [1, 3, 5], 20],
  ])("every record of %s gives its printed percentiles within 1%", (name, headings, columns, count) => {
    const result = psd(exported(name));
    const rows = decodeText(exported(name)).trim().split("\n").slice(headings);
    expect([rows.length, result.summary.samples]).toEqual([count, count]);
    for (const [i, row] of rows.entries())
      expectPercentiles(
        result,
        i,
        columns.map((column) => row.split(",").at(column)),
      );
  });

  test("mean sizes match those printed", () => {
    const beads = statistics(psd(exported("mastersizer2000-glass-beads.csv")));
    expectNear(beads.d43, 77.278, 1e-3);
    expectNear(beads.d32, 72.289, 1e-3);
    expectNear(statistics(psd(exported("coulter-ls-soil.$ls"))).d43, 17.8871, 1e-3);
  });

  test("basis chooses among the columns of an export, and by converts", () => {
    const bytes = exported("multisizer3-200um-aperture.csv");
    expectPercentiles(psd(bytes, { basis: "number" }), 0, [4.34, 5.42, 9.29]);
    expectPercentiles(psd(bytes, { basis: "number", by: "volume" }), 0, [5.24, 11.03, 24.7]);
  });

  test("a Z2 file gives its counts", () => {
    const { classes } = readSizeDistribution(exported("coulter-z2-counts.z2"), "z2");
    const counts = Array.from(classes.amounts);
    expect([classes.basis, counts.length, counts.reduce((a, b) => a + b), counts[75]]).toEqual([
      "number",
      256,
      18428,
      326,
    ]);
  });

  test("a table that does not state its edge says so, and takes the instrument's or the one given", () => {
    expect(psd(exported("horiba-la950.csv")).warnings[0]).toMatch(/Horiba.*upper edge/);
    expectPercentiles(psd(exported("horiba-la950.csv")), 0, [3.2, 8, 30.6]);
    const result = psd(exported("horiba-la950.csv"), { edge: "upper" });
    expectPercentiles(result, 0, [3.2, 8, 30.6]);
    expect(result.warnings).toEqual([]);
  });

  test("a wrong edge is caught by the printed percentiles", () => {
    expect(psd(exported("mastersizer2000-glass-beads.csv"), { edge: "centre" }).warnings.join()).toMatch(
      /instrument printed 53.5 µm/,
    );
  });

  test("a percentile in the pan is null, with a warning", () => {
    const result = psd(exported("sieve-marine-sediment.csv"));
    expect(statistics(result)).toMatchObject({ name: "Q1", d10: null, span: null });
    expect(result.warnings[0]).toMatch(/Q1: 37% .* pan, finer than 40 µm/);
    expectPercentiles(result, 2, [71.7, 275, 1448]);
  });

  test("chords are called chords, and seed a study only on request", () => {
    const bytes = exported("fbrm-g400-caffeine.csv");
    const result = psd(bytes);
    expect(result.tables.samples.basis).toEqual(["chord", "chord", "chord"]);
    expect(result.figures[0].x.label).toBe("Chord length");
    expect(result.warnings[0]).toMatch(/chord lengths, not particle sizes/);
    for (const [i, mean] of [121.868, 77.0612, 90.7105].entries()) expectNear(statistics(result, i).d32, mean, 2e-3);
    expect(() => readSizeDistribution(bytes, "f", { record: 1 })).toThrow(/chordsAsSizes/);
    expect(readSizeDistribution(bytes, "f", { record: 1, chordsAsSizes: true }).warnings[0]).toMatch(/Chord lengths/);
  });

  test("a record is chosen by position or name, and never by default", () => {
    const read = (name, record) => readSizeDistribution(exported(name), name, { record });
    expect(() => read("mastersizer2000-thirty-records.csv")).toThrow(/30 samples. Set record/);
    expect(() => read("mastersizer2000-thirty-records.csv", "Fuso")).toThrow(/10 samples are named "Fuso".*11, 12/);
    expect(() => read("mastersizer2000-thirty-records.csv", 31)).toThrow(/no sample 31/);
    expect(read("mastersizer3000-sediment-records.csv", 143).classes).toEqual(
      read("mastersizer3000-sediment-records.csv", 2).classes,
    );
    expect(read("sieve-marine-sediment.csv", "q3").warnings[0]).toMatch(/5.6% of the volume is in the pan/);
  });

  test("exports that were joined end to end give every sample", () => {
    for (const name of [
      "mastersizer2000-glass-beads.csv",
      "coulter-ls-soil.$ls.xls",
      "multisizer3-200um-aperture.csv",
      "camsizer-x2-coffee.xle",
      "camsizer-x2-sand-chinese.xle",
      "fbrm-g400-caffeine.csv",
    ]) {
      const text = decodeText(exported(name));
      const { d50 } = psd(text).tables.samples;
      const twice = psd(`${text}\n${text}`);
      expect(twice.tables.samples.d50, name).toEqual([...d50, ...d50]);
      expect(twice.warnings, name).toEqual(psd(text).warnings);
    }
  });
});

// Synthetic exports: half of the volume lies in each of 16-32 and 32-64 µm.
describe("the layouts in other hands", () => {
  const sizes = [1, 2, 4, 8, 16, 32, 64, 128, 256];
  const shares = [0, 0, 0, 0, 50, 50, 0, 0];

  test.each([
    ["Mastersizer 3000 in German", `Probenname;Dx (50);${sizes.join(";")}\nA;32,0;${shares.join(";")};0`],
    ["Mastersizer 2000 with one row of headings", csv(["Sample Name", "d (0.5)", ...sizes], ["A", 32, "", ...shares])],
    [
      "Mastersizer with cumulative records",
      csv(["Sample Name", "Dx (50)", ...sizes], ["A", 32, 0, 0, 0, 0, 0, 50, 100, 100, 100]),
    ],
    [
      "Camsizer in mm with decimal commas",
      "a.rdf\tb.afg\n\nKornklasse\t[mm]\tp3 [%]\tSPHT3\n0\t0,016\t0\t0,8\n0,016\t0,032\t50\t0,8\n0,032\t0,064\t50\t0,8\n0,064\t1000000\t0\t0",
    ],
    [
      "Coulter LS with samples side by side",
      "LS\t1 Jan\n\nChannel\tA.$ls\tB.$ls\nDiameter\tDiff.\tDiff.\n(Lower)\tVolume\tVolume\num\t%\t%\n16\t50\t10\n32\t50\t90\n64\t\t",
    ],
    [
      "Coulter run file with decimal commas",
      "[common]\nProgram=Beckman Coulter LS\n[#Bindiam]\n16,0\n32,0\n64,0\n[#Binheight]\n2,5\n2,5\n[end]",
    ],
    [
      "Horiba's columns, whose undersize shows the edge",
      csv(["Diameter(µm)", "q3(%)", "UnderSize(%)"], [8, 0, 0], [16, 0, 0], [32, 50, 50], [64, 50, 100], [128, 0, 100]),
    ],
    [
      "a result table wrapped into pairs of columns",
      csv(["Size (μm)", "% Volume In", "Size (μm)", "% Volume In"], [4, 0, 32, 50], [8, 0, 64, 0], [16, 50, 128, ""]),
    ],
  ])("%s", (_, text) => {
    expectPercentiles(psd(text), 0, [16 * 2 ** 0.2, 32, 32 * 2 ** 0.8], 1e-12);
  });

  test("the weighting of an FBRM export is kept", () => {
    const result = psd(csv("Square Weight", ["Ch.Bd", ...sizes], ["scan", ...shares]));
    expect(statistics(result)).toMatchObject({ basis: "chord, square-weighted", d50: 32 });
  });

  test("an export that is cut short is refused", () => {
    expect(() => psd(csv(["Sample Name", "Dx (50)", ...sizes], ["A", 32, 0, 0, 0, 0, 50]))).toThrow(
      /line 2.*cut short/,
    );
    expect(() => psd(bytesOf("[common]\nProgram=MULTISIZER\n[#Bindiam]\n1\n2\n3\n[#Binheight]\n5\n1"))).toThrow(
      /cut short/,
    );
  });
});
