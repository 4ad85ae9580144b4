import { describe, expect, test } from "vitest";
import { codeOf, expectClose } from "../../numerics/test/support";
import { inverseDebyeLength, isotropicVirial, readStructure, secondVirial, toMassVirial } from "../src";
import { uniformOrientations } from "../src/virial/orientations";
import reference from "./reference/virial.json";
import { atomLine, pdbOf, strand, structureOf, withFiles } from "./structure-files";

const SALINE = { ionicStrength: 0.15, temperature: 293.15 };
const virial = (protein, conditions = [SALINE], options = {}) =>
  secondVirial(protein, conditions, { threads: 1, ...options });
const failure = (promise) =>
  promise.then(
    () => expect.unreachable(),
    (error) => error,
  );
const codesOf = ({ warnings }) => warnings.map(({ code }) => code);
const dumbbell = (length) => ({ spheres: [0, length].map((x) => ({ centre: [x, 0, 0], radius: 0.5 })), sites: [] });
const chargedSphere = (radius, charge) => ({
  spheres: [{ centre: [0, 0, 0], radius }],
  sites: [{ position: [0, 0, 0], charge }],
});
const squareWell = (sigma, lambda, depth) =>
  isotropicVirial((r) => (r < lambda * sigma ? -depth : 0), { hardCore: sigma, breakpoints: [lambda * sigma] }).value;

describe("B2 of an isotropic potential", () => {
  test("hard spheres and a square well", () => {
    const { inputs, expected } = reference["b2-hard-sphere"];
    const { value, warnings } = isotropicVirial(() => 0, { hardCore: inputs.sigma });
    expectClose(value, expected.B2_A3, 1e-6);
    expectClose(toMassVirial(value, inputs.M), expected.B2_mol_mL_g2, 1e-6);
    expect(warnings).toEqual([]);
    const well = reference["b2-square-well"];
    expectClose(squareWell(well.inputs.sigma, well.inputs.lambda, well.inputs.depth_kT), well.expected.B2_A3, 1e-6);
  });

  test("DLVO spheres at four ionic strengths", () => {
    const { inputs, expected } = reference["b2-dlvo"];
    const { a, z, A, gap, T, eps } = inputs;
    for (const [k, ionicStrength] of inputs.I.entries()) {
      const kappa = inverseDebyeLength(ionicStrength, T, eps);
      const strength = (z * z * 1389.354576) / (eps * 0.008314462618 * T * (1 + kappa * a) ** 2);
      const potential = (r) =>
        (strength * Math.exp(-kappa * (r - 2 * a))) / r -
        (A / 6) * ((2 * a * a) / (r * r - 4 * a * a) + (2 * a * a) / (r * r) + Math.log1p((-4 * a * a) / (r * r)));
      expectClose(isotropicVirial(potential, { hardCore: 2 * a + gap }).value, expected.B2_A3[k], 0, 10);
    }
  });

  test("soft spheres in metres have their closed form, and bare charges none", () => {
    const gammaOfThreeQuarters = 1.2254167024651776;
    expectClose(
      isotropicVirial((r) => (3e-9 / r) ** 12).value,
      ((2 * Math.PI) / 3) * 27e-27 * gammaOfThreeQuarters,
      1e-8,
    );
    expect(() => isotropicVirial((r) => 7 / r, { hardCore: 30 })).toThrow(/faster than 1\/r³/);
    expect(codeOf(() => isotropicVirial((r) => -1 / r ** 6))).toBe("not-finite");
  });
});

describe("the average over orientations", () => {
  test("gives B2 of patchy spheres", () => {
    const { inputs, expected } = reference["b2-patchy"];
    const edge = 1 - 2 * inputs.chi;
    const all = uniformOrientations(1, 0, 0, 20_000);
    // The caps lie about the first body's x axis and the second's y axis.
    const share = all.filter(({ first, second }) => first[6] > edge && -second[7] > edge).length / all.length;
    const [bound, free] = [inputs.depth_kT, 0].map((depth) => squareWell(inputs.sigma, inputs.lambda, depth));
    expectClose(share * bound + (1 - share) * free, expected.B2_A3, 0, 3000);
  });

  test("gives B2 of hard dumbbells", async () => {
    const { inputs, expected } = reference["b2-hard-dumbbell"];
    for (const [k, length] of inputs.L.entries()) {
      const { hardCore, points } = await virial(dumbbell(length));
      expectClose(hardCore, expected.B2[k], 0.003);
      expect(points[0].B2).toBe(hardCore);
    }
  });

  withFiles("gives BPTI's hard core and dispersion, with errors that tell the scatter between seeds", async () => {
    const { inputs, expected } = reference["bpti-b2-hard-and-vdw"];
    const structure = structureOf(inputs.file);
    const { hardCore, points } = await virial(structure, [SALINE], { electrostatics: false, tolerance: 0.004 });
    expectClose(hardCore, expected.hard_core_A3, 0.01);
    expectClose(points[0].dispersion, expected.dispersion_change_A3, 0.03);
    const other = (await virial(structure, [SALINE], { electrostatics: false, seed: 2 })).points[0];
    expectClose(other.B2, points[0].B2, 0, 3 * Math.hypot(other.standardError, points[0].standardError));
  });

  withFiles("may take the poses of the crystal instead", async () => {
    const result = await virial(structureOf("6pti.pdb"), [{ ...SALINE, pH: 4.9 }], {
      electrostatics: false,
      orientations: "crystal",
    });
    expect(result.points[0].orientations).toBe(10);
    expect(result.points[0].dispersion).toBeLessThan(0);
    expect(codesOf(result)).toContain("crystal-poses");
  });
});

test("charged spheres need the coupled correction to reach the multipole series", async () => {
  const { inputs, expected } = reference["b2-charged-spheres"];
  const ionicStrength = (inputs.kappa / inverseDebyeLength(1, inputs.T, inputs.eps_out)) ** 2;
  const options = { permittivity: { inside: inputs.eps_in, outside: inputs.eps_out }, density: 0.15 };
  const { points, hardCore } = await virial(
    chargedSphere(inputs.a, inputs.q),
    [{ ionicStrength, temperature: inputs.T }],
    options,
  );
  const [{ B2, correction, electrostatic, dispersion }] = points;
  expectClose(B2, expected.B2_A3, 0.01);
  expect(B2 - correction).toBeLessThan(0.99 * expected.B2_A3);
  expectClose(hardCore + electrostatic, B2, 1e-12);
  expect(dispersion).toBe(0);
});

test("the error that a coarse mesh leaves in B2 is stated", async () => {
  const { inputs, expected } = reference["b2-charged-spheres"];
  const ionicStrength = (inputs.kappa / inverseDebyeLength(1, inputs.T, inputs.eps_out)) ** 2;
  const options = { permittivity: { outside: inputs.eps_out }, density: 0.02, tolerance: 0.002 };
  const result = await virial(chargedSphere(inputs.a, inputs.q), [{ ionicStrength, temperature: inputs.T }], options);
  const [{ B2, standardError, meshError }] = result.points;
  const error = Math.abs(B2 - expected.B2_A3);
  expect(error).toBeGreaterThan(3 * standardError);
  expectClose(meshError, error, 0.5);
  expect(codesOf(result)).toContain("coarse-mesh");
});

describe("a synthetic peptide", () => {
  const peptide = readStructure(pdbOf(strand("LYS TRP LYS GLU")));
  const condition = { ...SALINE, pH: 7 };

  test("has a potential of mean force that integrates to its B2", async () => {
    const { B2, meanForce } = (await virial(peptide, [condition], { dispersionScale: 2, tolerance: 0.05 })).points[0];
    const { separation: r, energy } = meanForce;
    const f = (k) => -2 * Math.PI * r[k] ** 2 * Math.expm1(-energy[k]);
    let integral = (2 * Math.PI * r[0] ** 3) / 3;
    for (let k = 1; k < r.length; k++) integral += ((f(k) + f(k - 1)) * (r[k] - r[k - 1])) / 2;
    expectClose(integral, B2, 0.03);
  });

  test("gives back the dispersion scale that made a value", async () => {
    const options = { electrostatics: false };
    const { B2 } = (await virial(peptide, [condition], { ...options, dispersionScale: 2.5 })).points[0];
    const fitted = await virial(peptide, [{ ...condition, temperature: 310 }], {
      ...options,
      dispersionScale: { condition, B2 },
    });
    expectClose(fitted.dispersionScale, 2.5, 1e-6);
    expect(fitted.dispersionScaleError).toBeGreaterThan(0);
    const error = await failure(virial(peptide, [condition], { ...options, dispersionScale: { condition, B2: 1e6 } }));
    expect(error.message).toMatch(/^dispersionScale.B2: .*even without dispersion/);
  });

  test("has the same bits on two threads", async () => {
    const run = (threads) => virial(peptide, [condition], { threads, tolerance: 0.1 });
    expect(await run(2)).toEqual(await run(1));
  });

  test("draws warnings in high and divalent salt", async () => {
    const result = await virial(peptide, [{ ...condition, ionicStrength: 0.9, valence: 2 }], { electrostatics: false });
    expect(codesOf(result)).toEqual(expect.arrayContaining(["high-salt", "divalent-salt", "stand-in-parameters"]));
  });
});

test("a charged body without salt, and a structure past the size limit, are refused", async () => {
  const bare = await failure(virial(chargedSphere(16, 8), [SALINE, { ...SALINE, ionicStrength: 0 }]));
  expect(bare).toMatchObject({ code: "no-salt", path: ["conditions", 1, "ionicStrength"] });
  const lines = Array.from({ length: 1501 }, (_, k) => atomLine({ residue: "GLY", number: k, at: [4 * k, 0, 0] }));
  const large = await failure(virial(readStructure(pdbOf(lines)), [{ ...SALINE, pH: 7 }]));
  expect(large.message).toMatch(/at most 1500 residues, got 1501/);
});
