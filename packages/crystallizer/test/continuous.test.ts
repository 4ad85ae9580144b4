import { formatExpression } from "@ostwald/numerics/internal";
import { auto } from "@ostwald/pbe-solvers";
import { describe, expect, it } from "vitest";
import { simulate, toProblem } from "../src";
import { expectClose, litre, lowerGamma, MASS_FACTOR, METHODS } from "./support";

const [B, G, TAU] = [1e6, 1e-7, 1000];
const tank = {
  ...litre,
  seeds: undefined,
  feeds: [{ flow: 1e-6, concentration: 100 }],
  product: "overflow",
  kinetics: { growth: G, nucleation: B },
  time: { end: 5 * TAU },
};

describe.each(Object.entries(METHODS))("%s", (name, method) => {
  it("starts up towards the exponential distribution", () => {
    const { final, product, balanceError } = simulate(tank, method(), { tolerance: 1e-4 });
    const accuracy = name === "finite-volume" ? 2e-3 : 2e-4;
    for (let k = 0; k < 4; k++) expectClose(final.moments[k], B * TAU * (G * TAU) ** k * lowerGamma(k, 5), accuracy);
    expectClose(product.crystalFlow, 1e-6 * MASS_FACTOR * B * TAU * (G * TAU) ** 3 * lowerGamma(3, 5), accuracy);
    expectClose(100 - final.c, MASS_FACTOR * B * TAU * (G * TAU) ** 3 * lowerGamma(3, 5), accuracy);
    expect(balanceError).toBeLessThan(1e-12);
  });

  it("keeps its ledger with classified product, fines, evaporation and a changing level", () => {
    const { balanceError, final } = simulate(
      {
        ...tank,
        seeds: litre.seeds,
        evaporation: 2e-7,
        product: { flow: 7e-7, classification: "1 + x/2e-4" },
        finesLoop: { flow: 2e-6, classification: "exp(-x/5e-5)" },
      },
      method(),
    );
    expectClose(final.liquid.held, 1.5e-3, 1e-12);
    expect(balanceError).toBeLessThan(1e-12);
  });
});

it("settles to the three slopes of fines removal and classified product", () => {
  // In units of G tau, ln n falls at the rate 5 up to 0.5, at 1 up to 2, and at 3 beyond.
  const { final, product, errorEstimate } = simulate({
    ...tank,
    product: { classification: "if(x > 2e-4, 3, 1)" },
    finesLoop: { flow: 4e-6, classification: "x < 5e-5" },
    time: { end: 12 * TAU },
  });
  const piece = (k, slope, from, to, height) =>
    (height * Math.exp(slope * from) * (lowerGamma(k, slope * to) - lowerGamma(k, slope * from))) / slope ** (k + 1);
  const moment = (k, coarse) =>
    B *
    TAU *
    (G * TAU) ** k *
    (piece(k, 5, 0, 0.5, 1) + piece(k, 1, 0.5, 2, Math.exp(-2.5)) + coarse * piece(k, 3, 2, 12, Math.exp(-4)));
  for (let k = 0; k < 4; k++) {
    expectClose(final.moments[k], moment(k, 1), 2 * errorEstimate);
    expectClose(product.moments[k], moment(k, 3), 1e-3);
  }
  expectClose(
    product.distribution.count.reduce((a, b) => a + b),
    moment(0, 3),
    1e-3,
  );
  // The fines return as solute, so the product alone sets the concentration.
  expectClose(100 - final.c, MASS_FACTOR * moment(3, 3), 2e-3);
});

it("settles to the supersaturation that its kinetics and its mass balance allow", () => {
  // With G = 1e-7 s and B = 1e8 s^2, the balance 10 (10 - 1 - s) = 6 massFactor B tau (G tau)^3 = 450 s^5.
  const kinetics = { growth: "1e-7*(S - 1)", nucleation: "1e8*(S - 1)^2" };
  const { final } = simulate({ ...tank, kinetics, time: { end: 80 * TAU } }, auto(), {
    tolerance: 1e-6,
    distribution: false,
  });
  expectClose(10 * (10 - final.S), 450 * (final.S - 1) ** 5, 1e-5);
});

it("is an autonomous problem without running totals", () => {
  const jacket = { temperature: 290, UA: 5, heatCapacity: 4e6 };
  const feeds = [{ flow: 1e-6, concentration: 100, temperature: 320, antisolvent: 0.1 }];
  const { states, growth, removal, nucleation, time } = toProblem({ ...tank, temperature: 300, jacket, feeds });
  expect(Object.keys(states)).toEqual(["dissolved", "antisolventHeld", "heat"]);
  const laws = [growth, removal, nucleation.rate, ...Object.values(states).map(({ rate }) => rate)];
  for (const law of laws) expect(formatExpression(law)).not.toMatch(/\bt\b/);
  expect(time.stopWhen).toBeUndefined();
});
