import { expect, test } from "vitest";
import { EXAMPLES, runStudy } from "../../src";
import { expectClose, failure, withFiles } from "./support";

const example = EXAMPLES.find(({ name }) => name === "peptide-virial");
const HELIX = example.files["synthetic-helix.pdb"];
const propka = (...rows) => ["SUMMARY OF THIS PREDICTION", "Group pKa model-pKa", ...rows, "-".repeat(40)].join("\n");
const FILES = {
  "helix.pdb": HELIX,
  "cut.pdb": HELIX.slice(0, HELIX.lastIndexOf("ATOM") + 40),
  "empty.pdb": "END\n",
  "helix.pka": propka("   LYS   3 A     5.00      10.50", "   GLU   2 A     9.00       4.50"),
  "other.pka": propka("   LYS  33 A     5.00      10.50"),
};
const QUICK = { ostwald: 1, study: "virial", structure: "helix.pdb", pH: 7, ionicStrength: "0.3 M", correction: false };
const virial = (keys) => runStudy({ ...QUICK, ...keys }, { ...withFiles(FILES), threads: 1 });

test("the peptide's B2 falls with salt, is the sum of its parts, and says that it rests on stand-ins", async () => {
  const { summary, tables, warnings, figures } = await runStudy(example.text, {
    ...withFiles(example.files),
    threads: 1,
  });
  const { B2, B2Error, standardError, meshError, electrostatic, dispersion, ionicStrength, massB2 } = tables.virial;
  expect(ionicStrength).toEqual([50, 150, 450]);
  expect(B2).toEqual(B2.toSorted((a, b) => b - a));
  expectClose(summary.hardCore + electrostatic[0] + dispersion[0], B2[0], 1e-12);
  expectClose(massB2[0], (B2[0] * 6.02214076e23) / summary.molarMass ** 2, 1e-12);
  expect(meshError[0]).toBeGreaterThan(0);
  expectClose(B2Error[0], Math.hypot(standardError[0], meshError[0]), 1e-12);
  // Five lysines and two glutamates, and an amino end that is 1/11 neutral.
  expectClose(summary.netCharge, 3 - 1 / 11, 0, 0.01);
  expect(summary.errorEstimate).toBeLessThanOrEqual(0.05);
  expect(warnings).toEqual([expect.stringMatching(/stand-ins: trust the trend/)]);
  expect(figures.map(({ title }) => title)).toEqual([
    "Second virial coefficient",
    "Potential of mean force",
    "Titration curve",
  ]);
});

test("a scale fitted to one value meets it, in a divalent salt with a buffer", async () => {
  const salt = { ionicStrength: undefined, salt: "MgBr2", concentration: "0.2 M", buffer: "50 mM" };
  const measured = { concentration: "200 mM", temperature: "5 degC", B2: "1.5e-3 mol mL/g2" };
  const { tables, summary, warnings } = await virial({ ...salt, temperature: ["5 degC", "25 degC"], measured });
  expect(tables.virial.ionicStrength).toEqual([650, 650]);
  expectClose(tables.virial.massB2[0], 1.5e-3, 1e-6);
  expect(summary.dispersionScale).toBeGreaterThan(1);
  expect(warnings.join()).toMatch(/0.65 M is high.*divalent/);
});

test("the study's own pKa values overrule a PROPKA file", async () => {
  const { summary } = await virial({ pKaFile: "helix.pka", pKa: { "GLU 2": 4.5 } });
  expectClose(summary.netCharge, 2 + 1 / 101 - 1 / 11, 0, 0.01);
});

test("the summary of one condition has its B2, for a sweep", async () => {
  const { summary, tables } = await virial({});
  for (const name of ["B2", "B2Error", "massB2"]) expect([summary[name]]).toEqual(tables.virial[name]);
});

test.each([
  ["ionicStrength[1]", "diverges without salt", { ionicStrength: ["0.1 M", 0] }],
  ["ionicStrength", "must carry its unit", { ionicStrength: 0.15 }],
  ["concentration", "give either", { concentration: "1 M" }],
  ["buffer", "goes with concentration", { buffer: "10 mM" }],
  ["ionicStrength", "Debye length", { ionicStrength: "1e6 M" }],
  ["permittivity.outside", "from 1 to 1e6", { permittivity: { outside: 7e-10 } }],
  ["dispersionScale", "overflows", { dispersionScale: 1e4 }],
  ["salt", "one of", { salt: "table salt" }],
  ["pH", "a pH from 0 to 14", { pH: undefined }],
  ["pH[1]", "a pH from 0 to 14", { pH: [7, 70] }],
  ["temperature", "liquid water", { temperature: "25 K" }],
  ["structure", "cut short", { structure: "cut.pdb" }],
  ["structure.file", "no amino acid", { structure: { file: "empty.pdb" } }],
  ["structure.chains[0]", '"A"', { structure: { file: "helix.pdb", chains: ["B"] } }],
  ["pKaFile", "no site", { pKaFile: "other.pka" }],
  ["orientations", "no unit cell", { orientations: "crystal" }],
  ["measured.B2", "with its unit", { measured: { ionicStrength: "0.3 M", B2: -2e-4 } }],
  ["measured.pH", "say at which", { pH: [5, 7], measured: { ionicStrength: "0.3 M", B2: 0 } }],
])("%s is refused: %s", async (key, words, keys) => {
  const { message } = await failure(virial(keys));
  expect(message.startsWith(`${key}: `), message).toBe(true);
  expect(message).toContain(words);
});
