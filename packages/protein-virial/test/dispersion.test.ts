import { describe, expect, test } from "vitest";
import { codeOf, expectClose } from "../../numerics/test/support";
import {
  determinantDispersion,
  inverseDebyeLength,
  pairwiseDispersion,
  residueModel,
  saltSolution,
  waterPermittivity,
} from "../src";
import { meanCentre, NO_ROTATION } from "../src/body";
import { waterSpectrum } from "../src/solvent/water";
import reference from "./reference/virial.json";
import { structureOf, withFiles } from "./structure-files";

const R = 0.008314462618;
const along = (z) => ({ rotation: NO_ROTATION, translation: [0, 0, z] });
const sphere = (radius, electronic, nuclear, ionizationEnergy, centre = [0, 0, 0]) => ({
  centre,
  radius,
  polarizability: { electronic, nuclear, ionizationEnergy },
});
const PURE_WATER = { temperature: 298.15, ionicStrength: 0 };

test("water has the reference's permittivities and Debye lengths", () => {
  const { inputs, expected } = reference["debye-length"];
  for (const [k, [ionicStrength, temperature]] of inputs.conditions.entries()) {
    expectClose(waterPermittivity(temperature), expected.eps[k], 1e-6);
    expectClose(inverseDebyeLength(ionicStrength, temperature), expected.kappa[k], 1e-6);
  }
  const spectrum = reference["water-spectrum"];
  for (const [k, xi] of spectrum.inputs.xi.entries()) expectClose(waterSpectrum(xi), spectrum.expected.eps[k], 1e-6);
});

test("the ionic strength of a salt counts every ion", () => {
  expect(["NaCl", "MgBr2", "(NH4)2SO4", "MgSO4"].map((salt) => saltSolution(salt, 1).ionicStrength)).toEqual([
    1, 3, 3, 4,
  ]);
});

withFiles("the pairwise energy of two BPTI molecules", () => {
  const { inputs, expected } = reference["bpti-pair-vdw-pairwise"];
  const model = residueModel(structureOf(inputs.file));
  const [x, y, z] = meanCentre(model.spheres);
  for (const [k, separation] of inputs.R.entries()) {
    const pose = { rotation: [0, 0, 1, 1, 0, 0, 0, 1, 0], translation: [x - z, y - x, z - y + separation] };
    const energy = pairwiseDispersion(model, model, pose, { temperature: inputs.T, ionicStrength: inputs.I });
    expectClose(energy / (R * inputs.T), expected.W_kT[k], 1e-3);
  }
});

describe("the determinant", () => {
  const leucine = { spheres: [sphere(3.414, 12.57, 7.33, 9.5)] };
  const ONE_THREAD = { threads: 1 };

  test("of two dipoles in a vacuum is the zero-point energy of their modes", async () => {
    const { inputs, expected } = reference["vdw-two-dipoles"];
    const body = { spheres: [sphere(2.4, inputs.alpha_el, 0, inputs.omega_I_eV)] };
    for (const [k, separation] of inputs.R.entries()) {
      const { energy } = await determinantDispersion(body, body, along(separation), PURE_WATER, {
        solvent: "vacuum",
        threads: 1,
      });
      expectClose(energy, expected.W_kJ_mol[k], 1e-3);
    }
  });

  const { inputs, expected } = reference["vdw-dipoles-in-cavities"];
  test.each([...inputs.R.entries()])(
    "of dipoles in cavities has both terms, case %i at %f Å",
    async (k, separation) => {
      const found = await determinantDispersion(leucine, leucine, along(separation), PURE_WATER, ONE_THREAD);
      const kT = R * inputs.T;
      expectClose(found.dipoles / kT, expected.dipole_kT[k], 0.03);
      expectClose(found.cavities / kT, expected.cavity_kT[k], 0.03);
      expectClose(found.energy, expected.total_kT[k] * kT, 0, found.errorEstimate);
    },
  );

  test("of unlike bodies in salt does not depend on which is first", async () => {
    const pair = { spheres: [sphere(3, 10, 3, 9), sphere(2.5, 5, 2, 8, [4, 0, 0])] };
    const solution = { temperature: 280, ionicStrength: 0.2 };
    const pose = { rotation: [0, 0, 1, 1, 0, 0, 0, 1, 0], translation: [0, 0, 11] };
    const back = { rotation: [0, 1, 0, 0, 0, 1, 1, 0, 0], translation: [0, -11, 0] };
    const forth = await determinantDispersion(leucine, pair, pose, solution, ONE_THREAD);
    expectClose((await determinantDispersion(pair, leucine, back, solution, ONE_THREAD)).energy, forth.energy, 1e-3);
  });

  test("refuses crossing surfaces and dipoles that run away", async () => {
    const failure = (body, z) =>
      determinantDispersion(body, body, along(z), PURE_WATER, ONE_THREAD).catch(({ code }) => code);
    expect(await failure(leucine, 6)).toBe("crossing-surfaces");
    expect(await failure({ spheres: [sphere(3, 20, 5, 9), sphere(3, 20, 5, 9, [3, 0, 0])] }, 20)).toBe(
      "unstable-dipoles",
    );
    expect(codeOf(() => pairwiseDispersion(leucine, leucine, along(0), PURE_WATER))).toBe("crossing-surfaces");
  });
});
