import { expect, it } from "vitest";
import { runStudy } from "../../src";
import { balance, expectClose, failure } from "./support";

const moments = async (study) => (await study).tables.history;
const quick = { method: "qmom", tolerance: 1e-8, time: { end: 100, outputs: [100] } };
const initial = { lognormal: { number: "1e15 1/m3", median: "2 um", geometricSd: 1.3 } };

function vessel(kinetics, basis = { volume: "1 L" }) {
  return runStudy({
    ostwald: 1,
    study: "crystallizer",
    vessel: basis,
    crystal: { density: 1000, shapeFactor: 0.5 },
    solute: { measure: basis.volume ? "kg/m3" : "kg/kg", initial: 100, solubility: 50 },
    temperature: "300 K",
    seeds: { mass: "1 g", shape: { lognormal: { median: "2 um", geometricSd: 1.3 } } },
    kinetics,
    ...quick,
  });
}

async function expectSame(named, written) {
  const [a, b] = await Promise.all([named, written].map(moments));
  for (const name of ["m0", "m1", "m2", "m3"]) expectClose(a[name][0], b[name][0], 1e-7);
}

it.each([
  [
    { aggregation: { brownian: { temperature: "26.85 degC", viscosity: "1 cP" } } },
    { aggregation: "2.761298e-18*(x + y)^2/x/y" },
  ],
  [{ aggregation: { shear: { shearRate: "60 1/min", efficiency: "t/100" } } }, { aggregation: "t/600*(x + y)^3" }],
  [{ aggregation: { sum: { k: "2 1/s", shapeFactor: 0.5 } } }, { aggregation: "x^3 + y^3" }],
  [{ growth: { diffusion: { k: "0.01 um2/s" } } }, { growth: "1e-14/x" }],
  [
    {
      breakage: {
        rate: { powerLaw: { k: "0.01 1/s", size: "2 um", volumePower: 1 } },
        daughters: { beta: { shape: 2 } },
      },
    },
    { breakage: { rate: "0.01*(x/2e-6)^3", daughters: "12*z*(1 - z)" } },
  ],
])("%j is its formula", (named, written) =>
  expectSame(balance({ initial, ...quick, ...named }), balance({ initial, ...quick, ...written })),
);

it("a crystallizer lends the laws its shape factor, its T and its S", async () => {
  const growth = { abeggStevensLarson: { rate: "1e-8*(S - 1)", gamma: "0.1 1/um", order: 0.5 } };
  await expectSame(vessel({ growth }), vessel({ growth: "1e-8*(S - 1)*sqrt(1 + 1e5*x)" }));
  await expectSame(vessel({ aggregation: { sum: { k: 2 } } }), vessel({ aggregation: "x^3 + y^3" }));
  const brownian = { temperature: "T", viscosity: "1 cP" };
  const perKg = { brownian: { ...brownian, basisPerVolume: "800 kg/m3" } };
  const [byVolume, bySolvent] = await Promise.all(
    [vessel({ aggregation: { brownian } }), vessel({ aggregation: perKg }, { solvent: "0.8 kg" })].map(moments),
  );
  expectClose(bySolvent.m0[0] * 800, byVolume.m0[0], 1e-7);
});

it.each([
  ["wrong-dimension", "aggregation.shear.shearRate", () => balance({ aggregation: { shear: { shearRate: "1 m" } } })],
  [
    "missing-unit",
    "aggregation.brownian.temperature",
    () => balance({ aggregation: { brownian: { temperature: 25, viscosity: 1 } } }),
  ],
  ["missing-value", "aggregation.sum.shapeFactor", () => balance({ aggregation: { sum: { k: 1 } } })],
  ["unknown-key", "aggregation.sheer", () => balance({ aggregation: { sheer: { shearRate: 1 } } })],
  ["invalid-value", "aggregation", () => balance({ aggregation: { constant: { k: 1 }, shear: { shearRate: 1 } } })],
  ["invalid-value", "growth", () => balance({ growth: {} })],
  [
    "wrong-dimension",
    "breakage.daughters.erosion.size",
    () => balance({ coordinate: "volume", breakage: { rate: 1, daughters: { erosion: { size: "1 um" } } } }),
  ],
  ["wrong-basis", "kinetics.aggregation", () => vessel({ aggregation: { shear: { shearRate: 1 } } }, { solvent: 1 })],
  ["invalid-value", "kinetics.growth", () => vessel({ growth: { diffusion: { k: 1 }, sizeFactor: 2 } })],
])("gives %s at %s", async (code, path, study) => {
  const error = await failure(study());
  expect([error.code, error.path.join(".")]).toEqual([code, path]);
});
