import { frequencyResponse } from "@ostwald/reduced-order";
import { expect, test } from "vitest";
import { expectClose } from "../../numerics/test/support";
import { designFinesControl, simulate, simulateFinesControl, steadyCrystallizer } from "../src";

const HOUR = 3600;
/** The bundled oscillating crystallizer, with its fines flow in m3/h. */
const oscillating = (flow) => ({
  vessel: { volume: 1 },
  crystal: { density: 1521.34, shapeFactor: 0.5 },
  solute: { measure: "kg/m3", initial: 101, solubility: 100 },
  feeds: [{ flow: 0.8 / HOUR, concentration: 324.4 }],
  product: "overflow",
  finesLoop: { flow: flow / HOUR, classification: "(1 - tanh(5*(x/1e-4 - 1)))/2 + (1 + tanh(7.5*(x/9e-4 - 1)))/4" },
  kinetics: {
    growth: { powerLaw: { k: 12.32e-3 / HOUR, order: 1 } },
    nucleation: { powerLaw: { k: 1.072e20 / HOUR, order: 5 } },
  },
});

/** A stable vessel whose loop has dead time, and a classification that is a function. */
const delayed = (flow) => ({
  vessel: { volume: 1 },
  crystal: { density: 2000, shapeFactor: 0.5 },
  solute: { measure: "kg/m3", initial: 110, solubility: 100 },
  feeds: [{ flow: 1e-3, concentration: 116 }],
  product: "overflow",
  finesLoop: { flow, classification: (x) => Math.exp(-x / 5e-5), deadTime: 100 },
  kinetics: { growth: { powerLaw: { k: 1e-6, order: 1 } }, nucleation: { powerLaw: { k: 1e7, order: 1 } } },
});

test("at the Hopf point of the characteristic equation, the linear model swings undamped and the loop does not", () => {
  const { openLoop, closedLoop } = designFinesControl(oscillating(2.79403));
  expectClose(openLoop.real * HOUR, 0, 0, 1e-4);
  expectClose((2 * Math.PI) / openLoop.imaginary / HOUR, 4.7677, 1e-4);
  expect(closedLoop.real * HOUR).toBeLessThan(-0.1);
});

test("the linear model's steady gains are the slopes of the steady state along the flow", () => {
  const { fullModel, setPoints } = designFinesControl(delayed(2e-3), { measured: ["m0", (now) => now.S - 1] });
  const [below, here, above] = [0.99, 1, 1.01].map((share) => {
    const { moments, states } = steadyCrystallizer(delayed(2e-3 * share), undefined, { distribution: false });
    return [moments[0], states.S - 1];
  });
  const [{ real }] = frequencyResponse(fullModel, [0]);
  for (const k of [0, 1]) {
    expectClose(setPoints[k], here[k], 1e-4);
    expectClose(real.get(k, 0), Math.log(above[k] / below[k]) / 0.02, 1e-3);
  }
});

test("the oscillation dies out in the nonlinear vessel, at the unstable steady state", () => {
  const vessel = oscillating(3.5);
  const controller = designFinesControl(vessel);
  expect(controller.openLoop.real).toBeGreaterThan(0);
  expect(controller.model.A.rows).toBeLessThan(controller.fullModel.A.rows / 5);
  const { history, finesFlow, balanceError } = simulateFinesControl(
    { ...vessel, time: { end: 40 * HOUR } },
    { controller, from: 15 * HOUR },
    undefined,
    { distribution: false, tolerance: 0.02 },
  );
  const excess = steadyCrystallizer(vessel, undefined, { distribution: false }).states.S - 1;
  const swing = (from, to) =>
    Math.max(
      ...history.S.filter((_, k) => history.t[k] >= from * HOUR && history.t[k] <= to * HOUR).map((S) =>
        Math.abs((S - 1) / excess - 1),
      ),
    );
  expect(swing(10, 15)).toBeGreaterThan(0.2);
  expect(swing(35, 40)).toBeLessThan(0.01);
  expectClose(finesFlow.at(-1) * HOUR, 3.5, 0.02);
  expect([Math.min(...finesFlow), Math.max(...finesFlow)]).toEqual([0, 7 / HOUR]);
  expect(balanceError).toBeLessThan(1e-9);
});

test("with dead time, the vessel keeps its own flow until the controller takes over, and its solute throughout", () => {
  const controller = structuredClone(designFinesControl(delayed(2e-3), { order: 3 }));
  const options = { distribution: false, tolerance: 0.01 };
  const vessel = { ...delayed(1e-3), time: { end: 1000, outputs: [500, 1000] } };
  const run = simulateFinesControl(vessel, { controller, from: 600, minFlow: 2e-3, maxFlow: 2e-3 }, undefined, options);
  const { history } = simulate(vessel, undefined, options);
  expect([...run.finesFlow]).toEqual([1e-3, 2e-3]);
  expectClose(run.history.moments[0][0], history.moments[0][0], 1e-3);
  expect(run.history.moments[0][1]).toBeLessThan(0.95 * history.moments[0][1]);
  expect(run.balanceError).toBeLessThan(1e-9);
  // The pipe holds 100 s of the doubled flow.
  expectClose(run.final.ledger.pipe, 0.2 * run.final.c, 0.01);
});

test.each([
  [/^finesLoop: /, { finesLoop: undefined }, {}],
  [/^finesLoop.flow: /, { finesLoop: { flow: 0, classification: 1 } }, {}],
  [/^finesLoop.pipeVolume: /, { finesLoop: { flow: 1e-3, classification: 1, pipeVolume: 1 } }, {}],
  [/^measured\[0\]: .*positive/, {}, { measured: ["1 - S"] }],
  [/^measured\[0\]: unknown name/, {}, { measured: ["d43"] }],
  [/^measured: /, {}, { measured: ["volume"] }],
  [/^order: .*higher order/, {}, { measured: ["m3"], order: 1 }],
  [/^inputWeight: /, {}, { inputWeight: 0 }],
])("a design is refused with %s", (message, change, options) => {
  expect(() => designFinesControl({ ...oscillating(3.5), ...change }, options)).toThrow(message);
});
