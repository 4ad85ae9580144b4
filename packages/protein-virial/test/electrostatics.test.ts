import { describe, expect, test } from "vitest";
import { codeOf, errorOf, expectClose } from "../../numerics/test/support";
import { atomicModel, inverseDebyeLength, solveElectrostatics } from "../src";
import { meanCentre, NO_ROTATION, rotate } from "../src/body";
import { bodyField, screenedPairEnergy } from "../src/electrostatics/body-field";
import { coupledPairEnergy } from "../src/electrostatics/pair";
import { solveBody } from "../src/electrostatics/solved-body";
import reference from "./reference/electrostatics.json";
import { structureOf, withFiles } from "./structure-files";

const COULOMB = 1389.354576;
const WATER = { inside: 4, outside: 80, kappa: 0.1 };
const TURN = [0, 0, 1, 1, 0, 0, 0, 1, 0];

const ball = (radius, sites = [{ q: 1, at: [0, 0, 0] }]) => ({
  spheres: [{ centre: [0, 0, 0], radius }],
  sites: sites.map(({ q, mu, at }) => ({ position: at, charge: q, dipole: mu })),
});
const along = (z, rotation = NO_ROTATION) => ({ rotation, translation: [0, 0, z] });
const DUMBBELL = {
  spheres: [
    { centre: [0, 0, 0], radius: 6 },
    { centre: [7, 0, 0], radius: 5 },
  ],
  sites: [
    { position: [0, 1, 2], charge: 2, dipole: [0.3, 0, 0.5] },
    { position: [8, 0, 0], charge: -1 },
  ],
};

function problemOf({ a, eps_in, eps_out, kappa, sites, sites_1, sites_2, R }) {
  const medium = { inside: eps_in, outside: eps_out, kappa };
  return R
    ? { bodies: [ball(a[0], sites_1), ball(a[1], sites_2)], medium, poses: R.map((z) => along(z)) }
    : { bodies: [ball(a, sites)], medium };
}

describe.each(Object.entries(reference).filter(([id]) => !id.startsWith("bpti")))(
  "%s",
  (_, { inputs, expected, tolerance }) => {
    const problem = problemOf(inputs);
    const errorsOf = (solution) =>
      expected.W_kJ_mol?.map((energy, k) => Math.abs(solution.pairEnergies[k] / energy - 1)) ?? [
        Math.abs(solution.solvationEnergy / expected.energy_kJ_mol - 1),
      ];

    test("is met, and the estimate does not flatter", () => {
      const solution = solveElectrostatics(problem, { tolerance: tolerance.rel });
      expect(solution.status).toBe("converged");
      expect(Math.max(...errorsOf(solution))).toBeLessThan(Math.min(tolerance.rel, 2 * solution.errorEstimate));
    });

    test("has an error that falls at least threefold on four times the panels", () => {
      const area = 4 * Math.PI * problem.bodies[0].spheres[0].radius ** 2;
      const last = { ...problem, poses: problem.poses?.slice(-1) };
      const [coarse, fine] = [180, 720].map((panels) => {
        const { solvationEnergy, pairEnergies } = solveElectrostatics(last, { density: panels / area });
        return Math.abs(
          problem.poses ? pairEnergies[0] / expected.W_kJ_mol.at(-1) - 1 : solvationEnergy / expected.energy_kJ_mol - 1,
        );
      });
      expect(fine).toBeLessThan(coarse / 3);
    });
  },
);

describe("BPTI", () => {
  const bpti = () => atomicModel(structureOf("bpti-residue-spheres.pqr", { format: "pqr" }));
  const mediumAt = (ionicStrength) => ({ ...WATER, kappa: inverseDebyeLength(ionicStrength, 293.15, 80) });

  withFiles("has the solvation energy of a fine grid, with and without salt", () => {
    const { expected, tolerance } = reference["bpti-solvation"];
    const [bare, salted] = [0, 0.15].map((salt) => solveElectrostatics({ bodies: [bpti()], medium: mediumAt(salt) }));
    expectClose(bare.solvationEnergy, expected.energy_salt_free_kJ_mol, Math.min(0.005, 2 * bare.errorEstimate));
    expectClose(
      salted.solvationEnergy - bare.solvationEnergy,
      expected.change_on_adding_salt_kJ_mol,
      tolerance.salt_change_rel,
    );
  });

  withFiles("in part and without a probe is refined past meshes that agree by chance", () => {
    const { spheres, sites } = bpti();
    const problem = { bodies: [{ spheres: spheres.slice(38, 50), sites: sites.slice(38, 50) }], medium: WATER };
    const { solvationEnergy, errorEstimate } = solveElectrostatics(problem, { probeRadius: 0 });
    const fine = solveElectrostatics(problem, { probeRadius: 0, density: 4 });
    expectClose(solvationEnergy, fine.solvationEnergy, 1.5 * errorEstimate);
  });

  withFiles("has the pair energy of a fine grid", () => {
    const { inputs, expected, tolerance } = reference["bpti-pair-electrostatic"];
    const body = bpti();
    const centre = meanCentre(body.spheres);
    const translation = rotate(TURN, centre).map((part, axis) => centre[axis] - part + (axis === 2 ? inputs.R : 0));
    const { pairEnergies } = solveElectrostatics({
      bodies: [body, body],
      medium: mediumAt(inputs.I),
      poses: [{ rotation: TURN, translation }],
    });
    expectClose(pairEnergies[0], expected.W_kJ_mol, tolerance.rel);
    // APBS 3.4.1 on 97 × 97 × 129 points 0.75 Å apart, with the ions taken out of the buried cavities.
    expectClose(pairEnergies[0], 3.285, 0.01);
  });
});

describe("two bodies", () => {
  const problem = { bodies: [DUMBBELL, DUMBBELL], medium: WATER, poses: [along(13, TURN), along(60, TURN)] };

  test("have the same energies by every method", () => {
    const dense = solveElectrostatics(problem, { density: 1, method: "dense" });
    expect(dense.errorEstimate).toBeNull();
    for (const method of ["direct", "single-tree", "double-tree"]) {
      const solution = solveElectrostatics(problem, { density: 1, method });
      expect(solution.pairMethods).toEqual([method, method]);
      expectClose(solution.solvationEnergy, dense.solvationEnergy, 1e-4);
      for (const k of [0, 1]) expectClose(solution.pairEnergies[k], dense.pairEnergies[k], 1e-3);
    }
  });

  test("on large meshes share one tree when close, and keep their own when far", () => {
    expect(solveElectrostatics(problem, { density: 3 }).pairMethods).toEqual(["single-tree", "double-tree"]);
  });

  test("in a uniform medium obey Coulomb's law, and have no solvation energy", () => {
    const bodies = [ball(5, [{ q: 2, at: [0, 0, 1] }]), ball(3, [{ q: -1, at: [1, 0, 0] }])];
    const solution = solveElectrostatics({
      bodies,
      medium: { inside: 4, outside: 4, kappa: 0 },
      poses: [along(10, TURN)],
    });
    expectClose(solution.pairEnergies[0], (-2 * COULOMB) / 4 / Math.hypot(1, 9), 1e-3);
    expectClose(solution.solvationEnergy, 0, 0, 1e-4);
  });

  test("have no energy without charges, or far apart in salt", () => {
    const empty = solveElectrostatics({ bodies: [ball(5, []), ball(5, [])], medium: WATER, poses: [along(11)] });
    expect([empty.solvationEnergy, empty.pairEnergies[0], empty.status]).toEqual([0, 0, "converged"]);
    expect(
      solveElectrostatics({ bodies: [ball(5), ball(5)], medium: WATER, poses: [along(1e6)] }).pairEnergies[0],
    ).toBe(0);
  });

  test("are screened by their fitted fields, which leave out only the polarization", () => {
    const solved = solveBody(DUMBBELL, WATER, { density: 1, method: "direct" });
    const field = structuredClone(bodyField(solved));
    expect(field.misfit).toBeLessThan(0.001);
    for (const pose of problem.poses) {
      expectClose(screenedPairEnergy(field, field, pose), coupledPairEnergy(solved, solved, pose).unpolarized, 0.005);
    }
    const sphere = bodyField(solveBody(ball(5), WATER, { density: 2, method: "direct" }));
    expectClose(screenedPairEnergy(sphere, sphere, along(14)), (COULOMB * Math.exp(-0.4)) / (80 * 1.5 ** 2 * 14), 3e-3);
  });
});

describe("a solution", () => {
  test("has the Debye-Hückel potential on a charged sphere", () => {
    const { surface } = solveElectrostatics({ bodies: [ball(10)], medium: WATER });
    expect(surface.potential).toHaveLength(surface.vertices.length / 3);
    for (const potential of surface.potential) expectClose(potential, COULOMB / (80 * 10 * 2), 0.01);
  });

  test("warns of high salt, and of a tolerance that it did not reach", () => {
    const body = ball(10, [{ q: 1, at: [0, 0, 9] }]);
    const solution = solveElectrostatics(
      { bodies: [body], medium: { ...WATER, kappa: 0.3 } },
      { tolerance: 1e-4, maxPanels: 1000 },
    );
    expect(solution.status).toBe("tolerance-not-met");
    expect(solution.cost.panels).toBeLessThanOrEqual(1000);
    expect(solution.warnings.map(({ code }) => code)).toEqual(["high-salt", "tolerance-not-met"]);
  });

  test("reports its progress, and can be cancelled", () => {
    const fractions = [];
    const problem = { bodies: [ball(5)], medium: WATER };
    solveElectrostatics(problem, { onProgress: (fraction) => fractions.push(fraction) });
    expect(fractions).toEqual(fractions.toSorted());
    expect([fractions[0], fractions.at(-1)]).toEqual([0, 1]);
    expect(codeOf(() => solveElectrostatics(problem, { signal: { aborted: true } }))).toBe("cancelled");
  });
});

describe("an error names the field for", () => {
  const one = { bodies: [ball(5)], medium: WATER };
  const pair = (...poses) => ({ bodies: [ball(5), ball(2)], medium: WATER, poses });
  const ring = [0, 1, 2].map((k) => ({ centre: [3.5 * Math.cos(2.094 * k), 3.5 * Math.sin(2.094 * k), 0], radius: 3 }));
  const row = Array.from({ length: 6000 }, (_, k) => ({ centre: [7 * k, 0, 0], radius: 2 }));
  test.each([
    ["overlapping spheres", pair(along(20), along(6)), {}, "crossing-surfaces", ["poses", 1]],
    ["touching spheres", pair(along(7)), {}, "crossing-surfaces", ["poses", 0]],
    ["one body within the other", pair(along(0)), {}, "crossing-surfaces", ["poses", 0]],
    [
      "a body in a crevice that the other's surface fills",
      { ...pair(along(1.3)), bodies: [{ spheres: ring, sites: [] }, ball(0.6)] },
      {},
      "crossing-surfaces",
      ["poses", 0],
    ],
    [
      "a site outside",
      { ...one, bodies: [ball(5, [{ q: 1, at: [0, 0, 5] }])] },
      {},
      "site-outside",
      ["bodies", 0, "sites", 0, "position"],
    ],
    ["a body past the size limit", { ...one, bodies: [{ spheres: row, sites: [] }] }, {}, "too-large", ["bodies", 0]],
    ["too many panels", one, { density: 1000 }, "too-large", ["density"]],
    ["too many panels for the dense method", one, { density: 15, method: "dense" }, "too-large", ["method"]],
    ["a mirror image", pair(along(9, [1, 0, 0, 0, 1, 0, 0, 0, -1])), {}, "invalid-value", ["poses", 0, "rotation"]],
    ["two bodies without a pose", pair(), {}, "invalid-value", ["poses"]],
    ["a pose without a second body", { ...one, poses: [along(20)] }, {}, "invalid-value", ["poses"]],
    ["κ in 1/m", { ...one, medium: { ...WATER, kappa: 1e9 } }, {}, "invalid-value", ["medium", "kappa"]],
    [
      "a permittivity in F/m",
      { ...one, medium: { ...WATER, outside: 7e-10 } },
      {},
      "invalid-value",
      ["medium", "outside"],
    ],
    ["a tolerance with a fixed mesh", one, { density: 1, tolerance: 0.01 }, "invalid-value", ["tolerance"]],
    ["a misspelt option", one, { tolerence: 0.01 }, "unknown-key", ["tolerence"]],
  ])("%s", (_, problem, options, code, path) => {
    expect(errorOf(() => solveElectrostatics(problem, options))).toMatchObject({ code, path });
  });
});
