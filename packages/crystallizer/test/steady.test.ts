import { expect, test } from "vitest";
import { continueCrystallizer, simulate, steadyCrystallizer } from "../src";

/** One m3 with a residence time of 1000 s. */
const vessel = {
  vessel: { volume: 1 },
  crystal: { density: 2000, shapeFactor: 0.5 },
  solute: { measure: "kg/m3", initial: 105, solubility: 100 },
  feeds: [{ flow: 1e-3, concentration: 116 }],
  product: "overflow",
  kinetics: { growth: { powerLaw: { k: 1e-6, order: 1 } }, nucleation: { powerLaw: { k: 1e7, order: 1 } } },
};
const gap = (value, exact) => Math.abs(value / exact - 1);

test.each([
  ["an overflow", "overflow"],
  ["a product flow that matches the feed", { flow: 1e-3 }],
  ["a level control", { flow: "1e-3*volume" }],
])("with %s, 6 kg/m3 of crystals form at S = 1.1", (_, product) => {
  // The magma density is 6 x 1000 x B tau (G tau)^3, with B = 1e6 and G = 1e-7.
  const { states, moments, eigenvalue } = steadyCrystallizer({ ...vessel, product });
  expect(gap(states.S, 1.1)).toBeLessThan(1e-8);
  expect(gap(states.crystalMass, 6)).toBeLessThan(1e-7);
  expect(gap(moments[0], 1e9)).toBeLessThan(1e-7);
  expect(gap(states.residenceTime, 1000)).toBeLessThan(1e-8);
  expect(gap(states.productCrystalFlow, 6e-3)).toBeLessThan(1e-7);
  expect(eigenvalue.real).toBeLessThan(0);
});

test("a classified product carries off the crystals that are fed and those that grow", () => {
  // Crystals stay 500 s and so gain 50 um on average: the product's mean cube is (1 + 3 + 6 + 6) (50 um)^3.
  const crystals = { loading: 0.25, shape: { monodisperse: { size: 5e-5 } } };
  const { states, product } = steadyCrystallizer({
    ...vessel,
    feeds: [{ flow: 1e-3, concentration: 116, crystals }],
    product: { classification: 2 },
    kinetics: { growth: 1e-7 },
  });
  expect(gap(states.productCrystalFlow, 16 * 0.25e-3)).toBeLessThan(1e-6);
  expect(gap(product.crystalFlow, 16 * 0.25e-3)).toBeLessThan(1e-6);
  // Its mean fourth power is (1 + 4 + 12 + 24 + 24) (50 um)^4.
  expect(gap(product.moments[4] / product.moments[3], (65 / 16) * 5e-5)).toBeLessThan(1e-6);
});

test("a fines loop with a sharp cut has its steady state found from a clear start", () => {
  const finesLoop = { flow: 5e-3, classification: "if(x < 1e-4, 1, 0)" };
  const { states, moments } = steadyCrystallizer({ ...vessel, finesLoop });
  const [B, G] = [1e7 * (states.S - 1), 1e-6 * (states.S - 1)];
  const passing = Math.exp((-6e-3 * 1e-4) / G);
  expect(gap(moments[0], B * ((1 - passing) / 6e-3 + passing / 1e-3))).toBeLessThan(1e-5);
});

test("a cooled vessel with dead time in its fines loop is where a long run ends", () => {
  const cooled = {
    ...vessel,
    solute: { ...vessel.solute, solubility: "100 + (T - 300)" },
    temperature: 305,
    feeds: [{ flow: 1e-3, concentration: 120, temperature: 310 }],
    jacket: { temperature: 295, UA: 8e3, heatCapacity: 4e6, heatOfCrystallization: 2e5 },
    finesLoop: { flow: 2e-3, classification: "exp(-x/5e-5)", deadTime: 100 },
  };
  const { states, moments } = steadyCrystallizer(cooled);
  const { final } = simulate({ ...cooled, time: { end: 2.5e4, outputs: [2.5e4] } }, undefined, { distribution: false });
  expect(gap(states.T, final.T)).toBeLessThan(1e-5);
  expect(gap(states.c, final.c)).toBeLessThan(1e-4);
  expect(gap(moments[3], final.moments[3])).toBeLessThan(1e-3);
});

test("along the feed concentration, crystals start to form at saturation", () => {
  const at = (concentration) => ({ ...vessel, feeds: [{ flow: 1e-3, concentration }] });
  const { points, status, bifurcations } = continueCrystallizer(at, { from: 90, to: 120, points: 5 });
  expect([status, bifurcations]).toEqual(["completed", []]);
  for (const { parameter, states } of points) {
    expect(states.c + 6e4 * Math.max(states.S - 1, 0) ** 4).toBeCloseTo(parameter, 5);
  }
});

test.each([
  [/^time: .*continuous/, { feeds: undefined, product: undefined }],
  [/^product: .*level rises/, { product: { flow: 9e-4 } }],
  [/^feeds\[0\]: /, { feeds: [{ flow: 1e-3, concentration: 116, until: 60 }] }],
  [/^kinetics.growth: .*time/, { kinetics: { growth: "1e-7*(1 + t)" } }],
])("a vessel without a steady state is refused with %s", (message, change) => {
  expect(() => steadyCrystallizer({ ...vessel, ...change })).toThrow(message);
});
