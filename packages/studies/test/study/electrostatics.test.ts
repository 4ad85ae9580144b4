import { expect, test } from "vitest";
import { EXAMPLES, runStudy } from "../../src";
import { expectClose, failure, withFiles } from "./support";

const FILES = {
  "ion.pqr": "ATOM      1  NA  NA      1      10.000   20.000   30.000   1.0000  2.0000\n",
  "helix.pdb": EXAMPLES.find(({ name }) => name === "peptide-virial").files["synthetic-helix.pdb"],
  "empty.pdb": "END\n",
};
const BALL = { radius: "5 angstrom", sites: [{ charge: 1 }] };
const run = (keys) =>
  runStudy({ ostwald: 1, study: "electrostatics", bodies: [BALL], kappa: 0, ...keys }, withFiles(FILES));

test("two spheres with charges and dipoles off centre have the energies of the multipole series", async () => {
  const { summary, tables, units } = await run({
    bodies: [
      {
        radius: "15 angstrom",
        sites: [
          { charge: 3, dipoleEAngstrom: [0.5, 0, 0.5], atAngstrom: [4, 0, 9] },
          { charge: 2, atAngstrom: [-5, 5, -3] },
        ],
      },
      // Written a quarter turn back.
      {
        radius: "1.2 nm",
        sites: [
          { charge: -2, dipoleEAngstrom: [-0.6, 0, 0.3], atAngstrom: [-3, 0, -7] },
          { charge: 1, atAngstrom: [2, -4, 5] },
        ],
        rotation: { axis: [0, 0, 2], degrees: 90 },
      },
    ],
    permittivity: { inside: 4, outside: 80 },
    kappa: "1 1/nm",
    separations: ["29 angstrom", "32 angstrom", "40 angstrom"],
  });
  expect(tables.pair.separation).toEqual([2.9e-9, 3.2e-9, 4e-9]);
  expect(units.pair.energy).toBe("J/mol");
  expect(summary.errorEstimate).toBeLessThanOrEqual(0.005);
  for (const [k, energy] of [-3801.0422, -2675.2024, -926.22045].entries())
    expectClose(tables.pair.energy[k], energy, 0.005);
});

test("an ion from a PQR file has Born's energy in water, and its surface stays in the file's frame", async () => {
  const { summary, tables, files } = await run({
    bodies: [{ file: "ion.pqr" }],
    kappa: undefined,
    ionicStrength: "0.1 M",
    surfaceFile: "obj",
  });
  const outer = 1 / (78.303344 * (1 + 2 * 0.10408239));
  expectClose(summary.solvationEnergy, (1389354.576 / 4) * (outer - 1 / 4), 1e-3);
  expectClose(tables.surfaceMap.potential[100], (14.399645 / 2) * outer, 0.01);
  const [x, y, z] = files["surface.obj"].split("\n")[0].split(" ").slice(1).map(Number);
  expectClose(Math.hypot(x - 10, y - 20, z - 30), 2, 1e-4);
});

test("two peptides far apart repel as their net charges do", async () => {
  const body = { file: "helix.pdb", pH: 7 };
  const { summary, tables } = await run({
    bodies: [body, body],
    separations: ["300 nm"],
    permittivity: { outside: 80 },
    density: 0.3,
  });
  expectClose(tables.pair.energy[0], (1389354.576 * summary.netCharge ** 2) / (80 * 3000), 0.005);
});

test("high salt draws a warning", async () => {
  expect((await run({ kappa: undefined, ionicStrength: "1 M" })).warnings).toEqual([
    expect.stringMatching(/linear theory/),
  ]);
});

test.each([
  [{ bodies: [BALL, BALL], separations: ["2 nm", "9 angstrom"] }, "crossing-surfaces", ["separations", 1]],
  [{ bodies: [BALL, BALL] }, "invalid-value", ["separations"]],
  [{ separations: ["2 nm"] }, "invalid-value", ["separations"]],
  [
    { bodies: [{ ...BALL, sites: [{ charge: 1, atAngstrom: [0, 0, 6] }] }] },
    "site-outside",
    ["bodies", 0, "sites", 0, "atAngstrom"],
  ],
  [{ bodies: [{ radius: 15 }] }, "missing-unit", ["bodies", 0, "radius"]],
  [{ bodies: [{ radius: "0 nm" }] }, "invalid-value", ["bodies", 0, "radius"]],
  [{ bodies: [{ ...BALL, file: "ion.pqr" }] }, "invalid-value", ["bodies", 0]],
  [{ bodies: [{ ...BALL, pH: 7 }] }, "invalid-value", ["bodies", 0, "pH"]],
  [{ bodies: [{ file: "helix.pdb" }] }, "invalid-value", ["bodies", 0, "pH"]],
  [{ bodies: [{ file: "empty.pdb", pH: 7 }] }, "no-protein", ["bodies", 0, "file"]],
  [{ kappa: 0.1 }, "missing-unit", ["kappa"]],
  [{ ionicStrength: "0.1 M" }, "invalid-value", ["kappa"]],
  [{ permittivity: { inside: 0 } }, "invalid-value", ["permittivity", "inside"]],
  [{ density: 1000 }, "too-large", ["density"]],
])("%j is refused at its key", async (keys, code, path) => {
  expect(await failure(run(keys))).toMatchObject({ code, path });
});
