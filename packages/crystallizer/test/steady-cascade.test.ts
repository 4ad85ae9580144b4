import { hounslow, qmom } from "@ostwald/pbe-solvers";
import { expect, test } from "vitest";
import { continueCrystallizer, simulate, steadyCrystallizer } from "../src";

/** Each m3 has a residence time of 1000 s. */
const plant = {
  vessel: { volume: 1 },
  crystal: { density: 2000, shapeFactor: 0.5 },
  solute: { measure: "kg/m3", initial: 300, solubility: 100 },
  feeds: [{ flow: 1e-3, concentration: 300 }],
  kinetics: { growth: 1e-7, nucleation: 1e6 },
};
const gap = (value, exact) => Math.abs(value / exact - 1);

/** With constant rates, m_k = (m_k of the feed) + k G tau m_(k-1), and m0 gains B tau. */
function momentsAfter(fed, { tau, G, B }) {
  const moments = [fed[0] + B * tau];
  for (let k = 1; k < 6; k++) moments.push(fed[k] + k * G * tau * moments[k - 1]);
  return moments;
}

const rates = [
  { tau: 1000, G: 1e-7, B: 1e6 },
  { tau: 2000, G: 2.5e-8, B: 0 },
  { tau: 500, G: 1e-7, B: 3e6 },
];
const stages = rates.map(({ tau, G, B }) => ({
  vessel: { volume: tau / 1000 },
  kinetics: { growth: G, nucleation: B },
}));

test.each([
  ["auto", undefined],
  ["qmom", qmom()],
])("by %s, three stages have the moments derived by hand", (_, method) => {
  const result = steadyCrystallizer({ ...plant, stages }, method, { verify: true });
  let exact = [0, 0, 0, 0, 0, 0];
  for (const [i, stage] of result.stages.entries()) {
    exact = momentsAfter(exact, rates[i]);
    for (const k of [0, 1, 2, 3]) expect(gap(stage.moments[k], exact[k])).toBeLessThan(1e-8);
    expect(gap(stage.moments[4], exact[4])).toBeLessThan(1e-6);
    expect(gap(stage.states.c, 300 - 1000 * exact[3])).toBeLessThan(1e-8);
    expect(gap(stage.soluteFlows.fed, 0.3)).toBeLessThan(1e-9);
    expect(gap(stage.soluteFlows.withdrawnCrystals, exact[3])).toBeLessThan(1e-8);
  }
  expect(result.moments).toEqual(result.stages[2].moments);
  // The slowest vessel forgets a disturbance last.
  expect(Math.abs(result.eigenvalue.real + 1 / 2000)).toBeLessThan(result.eigenvalueError);
  expect(result.eigenvalue).toEqual(result.stages[1].eigenvalue);
  expect(result.balanceError).toBeLessThan(1e-9);
  expect(result.errorEstimate).toBeLessThan(1e-3);
});

test("the second of two stages has the class counts derived by hand, within the estimate", () => {
  const options = { tolerance: 1e-5 };
  const { distribution, errorEstimate } = steadyCrystallizer(
    { ...plant, stages: stages.slice(0, 2) },
    undefined,
    options,
  );
  // A crystal's size is the sum of two exponential gains, with the means a and b.
  const [a, b] = [1e-4, 5e-5];
  const oversize = (x) => (a * Math.exp(-x / a) - b * Math.exp(-x / b)) / (a - b);
  const { lower, upper, count } = distribution;
  const error = count.reduce((sum, n, i) => sum + Math.abs(n / 1e9 - oversize(lower[i]) + oversize(upper[i])), 0);
  expect(error).toBeLessThan(errorEstimate);
  expect(errorEstimate).toBeLessThan(1e-5);
});

test("with classification, a level control, a side feed and a jacket, it is where a long run ends", () => {
  const cascade = {
    ...plant,
    solute: { measure: "kg/m3", initial: 110, solubility: "100 + (T - 300)" },
    temperature: 305,
    feeds: [{ flow: 1e-3, concentration: 125 }],
    kinetics: { growth: { powerLaw: { k: 1e-6, order: 1 } }, nucleation: { powerLaw: { k: 1e7, order: 1 } } },
    stages: [
      { product: { flow: "1.25e-3*volume", classification: "1 + x/(x + 2e-4)" } },
      {
        feeds: [{ flow: 5e-4, concentration: 115, temperature: 310 }],
        jacket: { temperature: 290, UA: 8e3, heatCapacity: 4e6, heatOfCrystallization: 2e5 },
      },
    ],
  };
  const rest = steadyCrystallizer(cascade);
  const run = simulate({ ...cascade, time: { end: 2.5e4, outputs: [2.5e4] } }, undefined, { distribution: false });
  for (const [i, { final, product }] of run.stages.entries()) {
    const stage = rest.stages[i];
    expect(gap(stage.held, final.liquid.held)).toBeLessThan(1e-4);
    expect(gap(stage.T, final.T)).toBeLessThan(1e-5);
    expect(gap(stage.states.c, final.c)).toBeLessThan(1e-4);
    for (const k of [0, 3, 4]) {
      expect(gap(stage.moments[k], final.moments[k])).toBeLessThan(1e-3);
      expect(gap(stage.product.moments[k], product.moments[k])).toBeLessThan(1e-3);
    }
  }
  expect(rest.balanceError).toBeLessThan(1e-8);
});

test("one unstable stage makes the cascade unstable", () => {
  // With G = 2/m2 and B = G^order, a vessel swings above the order 21.
  const kinetics = { growth: "1e-7*20/max(m2, 1)", nucleation: "1e6*min(20/max(m2, 1), 1.3)^25" };
  const { eigenvalue, stages: found } = steadyCrystallizer({ ...plant, stages: [{ kinetics }, stages[1]] });
  expect(found.map((stage) => Math.sign(stage.eigenvalue.real))).toEqual([1, -1]);
  expect(eigenvalue).toEqual(found[0].eigenvalue);
});

test("a stage without crystals hands on its solution alone", () => {
  const { moments } = steadyCrystallizer({ ...plant, stages: [{ kinetics: { growth: 1e-7 } }, {}] });
  expect(gap(moments[3], 6e-3)).toBeLessThan(1e-8);
});

test.each([
  [
    /^stages\[1\]\.temperature: .*all times/,
    {
      stages: [
        {},
        {
          temperature: [
            [0, 300],
            [9, 290],
          ],
        },
      ],
    },
  ],
  [/^stages\[1\]\.product: .*level rises/, { stages: [{}, { product: { flow: 9e-4 } }] }],
  [/^time: /, { stages, time: { end: 1 } }],
  [/^method: .*auto or .*qmom/, { stages }, hounslow()],
])("a cascade is refused with %s", (message, change, method = undefined) => {
  expect(() => steadyCrystallizer({ ...plant, ...change }, method)).toThrow(message);
});

test("a continuation of a cascade is refused", () => {
  expect(() => continueCrystallizer(() => ({ ...plant, stages }), { from: 0, to: 1 })).toThrow(/^stages: .*one vessel/);
});
