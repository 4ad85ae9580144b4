import { auto, finiteVolume, qmom, shearKernel } from "@ostwald/pbe-solvers";
import { describe, expect, it } from "vitest";
import { simulate } from "../src";
import reference from "./reference/fines-loop.json";
import { batch, expectClose, failure } from "./support";

const SOLVENT = 0.8017;
const WIDTH = 0.000767764418633;

/** Problem 1 of Qamar 2011, with seconds for its minutes. */
function qamar(name, classification = `0.6*exp(-(x/${WIDTH})^2)`) {
  return {
    vessel: { solvent: SOLVENT },
    crystal: { density: 1250, shapeFactor: 0.029 },
    solute: { measure: "mass-fraction", initial: 0.09915 / (0.09915 + SOLVENT), solubility: 0.090681 },
    seeds: { mass: 0.0025, shape: { normal: { mean: 0.0014, sd: 0.00032 } } },
    kinetics: {
      growth: { powerLaw: { k: 1.37e-5 / 60, order: 0.73 }, sizeFactor: name.endsWith("200") ? "1 + 200*x" : 1 },
      nucleation: { secondary: { k: 3.42e7 / 60, order: 2.35 } },
    },
    finesLoop: {
      flow: 2e-5 / 60,
      classification,
      pipeVolume: name.includes("delay") ? 2.4e-4 : 0,
      vesselVolume: 1e-3,
      solutionDensity: 1000,
    },
    time: { end: 800 * 60, outputs: [300 * 60, 800 * 60] },
  };
}

function expectRows({ history }, rows, tolerance) {
  for (const [i, row] of rows.entries()) {
    for (let k = 0; k < 6; k++) expectClose(history.moments[k][i] * SOLVENT, row[k], tolerance);
    expectClose(history.ledger.dissolved[i], row[6], tolerance);
  }
}

describe.each(Object.keys(reference))("%s", (name) => {
  it("has the distributed answer by auto", () => {
    const result = simulate(qamar(name), auto(), { tolerance: 5e-5, distribution: false });
    expectRows(result, reference[name].distributed, 1e-4);
    expect(result.balanceError).toBeLessThan(1e-8);
  });

  it("has the three-node answer by qmom", () => {
    const result = simulate(qamar(name), qmom(), { tolerance: 1e-7 });
    expectRows(result, reference[name].qmom_3, 1e-6);
    expect(result.balanceError).toBeLessThan(1e-10);
  });
});

it("takes a classification given as a function, and books what the pipe gives the vessel", () => {
  const name = "qamar-1-delay-alpha0";
  const result = simulate(
    qamar(name, (x) => 0.6 * Math.exp(-((x / WIDTH) ** 2))),
    qmom(),
    { tolerance: 1e-7 },
  );
  expectRows(result, reference[name].qmom_3, 1e-6);
  const [m3, dissolved] = [3, 6].map((k) => reference[name].qmom_3[1][k]);
  expectClose(result.initial.ledger.pipe - result.final.ledger.pipe, dissolved + 36.25 * m3 - 0.10165, 1e-5);
});

it("returns nothing of the crystals before the dead time, and each share of them after it", () => {
  const finesLoop = { flow: 1e-5, classification: 1, deadTime: 100 };
  const { history } = simulate(
    { ...batch, kinetics: {}, finesLoop, time: { end: 200, outputs: [100, 200] } },
    finiteVolume(),
    { tolerance: 1e-6 },
  );
  expectClose(history.ledger.dissolved[0], 1.02, 1e-12);
  // The gain g of the vessel then obeys g' = (0.02 exp(-τ/1000) - g) / 1000, where τ is the time since 100 s.
  expectClose(history.ledger.dissolved[1] - 1.02, 0.02 * 0.1 * Math.exp(-0.1), 1e-4);
});

const loop = { flow: 1e-6, classification: "exp(-x/1e-5)" };
const { vesselVolume: _, ...unsized } = qamar("").finesLoop;
const perKg = { ...qamar(""), kinetics: { aggregation: shearKernel({ coordinate: "length", shearRate: 1 }) } };

it.each([
  ["finesLoop.flow", { ...batch, finesLoop: { ...loop, flow: -1 } }],
  ["finesLoop.classification", { ...batch, finesLoop: { ...loop, classification: 60 } }],
  ["finesLoop.classification", { ...batch, finesLoop: { ...loop, classification: "1 - x/1e-5" } }],
  ["finesLoop.pipeVolume", { ...batch, finesLoop: { ...loop, deadTime: 1, pipeVolume: 1 } }],
  ["finesLoop.vesselVolume", { ...batch, finesLoop: { ...loop, vesselVolume: 1 } }],
  ["finesLoop", { ...qamar(""), finesLoop: unsized }],
  ["kinetics.aggregation", perKg],
  [
    "kinetics.aggregation",
    { ...batch, kinetics: { aggregation: shearKernel({ coordinate: "volume", shearRate: 1, shapeFactor: 1 }) } },
  ],
])("names %s when it is at fault", (path, crystallizer) => {
  expect(failure(() => simulate(crystallizer, qmom())).path.join(".")).toBe(path);
});
