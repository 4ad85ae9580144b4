import { expect, test } from "vitest";
import { runStudy } from "../../src/run-study";
import { bytesOf, expectNear, measured, noData, psd } from "./support";

async function expectSeedsAsRead(bytes, options) {
  const { chordsAsSizes, ...reading } = options;
  const study = {
    ostwald: 1,
    study: "population-balance",
    coordinate: "length",
    initial: { file: "f", ...options, scale: { m0: 1 } },
    time: { end: 1 },
  };
  const { summary, notes } = await runStudy(study, { readFile: () => bytes });
  expectNear(summary.d43, psd(bytes, reading).tables.samples.d43[0], 0.01);
  expect(notes.join()).toMatch(/Read as/);
}

test.skipIf(noData).each([
  ["mastersizer2000-thirty-records.csv", { record: 30 }],
  ["mastersizer3000-sediment-records.csv", { record: 3 }],
  ["mastersizer3000-soil-fines.xlsx", {}],
  ["coulter-ls-soil.$ls", {}],
  ["coulter-z2-counts.z2", {}],
  ["multisizer3-200um-aperture.csv", { basis: "number" }],
  ["camsizer-x2-sand-chinese.xle", {}],
  ["horiba-la950.csv", {}],
  ["sieve-marine-sediment.csv", { record: "Q3" }],
  ["fbrm-g400-caffeine.csv", { record: 2, chordsAsSizes: true }],
])("%s seeds a study with the sizes that psd reports", (name, options) =>
  expectSeedsAsRead(measured(`psd/distributions/${name}`), options),
);

test("exact sizes seed a study", () => expectSeedsAsRead(bytesOf("size_um,count\n10,1\n20,1"), {}));
