import { expect, test } from "vitest";
import { runStudy } from "../../src";
import { balance, failure } from "./support";

const METHOD = { name: "monte-carlo", particles: 200, replicas: 8 };

function expectWithinErrors({ summary }, wanted) {
  for (const [name, exact] of Object.entries(wanted)) {
    const error = summary[`${name}Error`];
    expect(Math.abs(summary[name] - exact), `${name}: ${summary[name]} ± ${error}`).toBeLessThan(4 * error);
    expect(error, name).toBeLessThan(0.05 * exact);
  }
}

test("the name alone serves, and each error follows its value", async () => {
  const keys = {
    coordinate: "volume",
    initial: { density: "exp(-x)" },
    aggregation: 1,
    time: { end: 2, outputs: [1, 2] },
  };
  const result = await balance({ ...keys, method: "monte-carlo" });
  expect(result.study.method).toEqual({ name: "monte-carlo", particles: 1000, replicas: 16, seed: 1 });
  // The mass median of an exponential is 1.67835 times its mean.
  expectWithinErrors(result, { m0: 0.5, m2: 4, d50: Math.cbrt((6 / Math.PI) * 2 * 1.67835) });
  expect(Object.keys(result.summary).slice(0, 2)).toEqual(["m0", "m0Error"]);
  expect(result.tables.history.m0Error.at(-1)).toBe(result.summary.m0Error);
  expect(result.tables.distribution.countError).toHaveLength(result.tables.distribution.count.length);
});

test("a study may have three coordinates", async () => {
  const initial = { monodisperse: { size: [1, 2, 3] } };
  const result = await balance({ coordinate: ["a", "b", "c"], initial, aggregation: 2, method: METHOD });
  expectWithinErrors(result, { m000: 0.5, m011: 18 });
});

test("a cooling batch agrees with auto, and its solute balance closes", async () => {
  const study = {
    ostwald: 1,
    study: "crystallizer",
    vessel: { volume: "60 L" },
    crystal: { density: "1600 kg/m3", shapeFactor: 0.5236 },
    solute: { measure: "kg/m3", initial: 19.6, solubility: "226.9 - 1.88*T + 0.00389*T^2" },
    temperature: [
      ["0 h", "40 degC"],
      ["2 h", "5 degC"],
    ],
    seeds: { mass: "20 g", shape: { lognormal: { median: "60 um", geometricSd: 1.3 } } },
    kinetics: { growth: "5e-7*(S - 1)^1.32", nucleation: "2e10*(S - 1)^2*m3", aggregation: 2e-14 },
    time: { end: "2 h", outputs: ["2 h"] },
  };
  const { m0, m2, c, S, d43, d50, crystalMass } = (await runStudy({ ...study, tolerance: 1e-4 })).summary;
  const result = await runStudy({ ...study, method: METHOD });
  expectWithinErrors(result, { m0, m2, c, S, d43, d50, crystalMass });
  expect(result.summary.balanceError).toBeLessThan(1e-12);
  expect(result.units.summary.d43Error).toBe("m");
}, 30_000);

test("a bad option is named", async () => {
  expect((await failure(balance({ method: { ...METHOD, replicas: 1 } }))).path).toEqual(["method", "replicas"]);
});
