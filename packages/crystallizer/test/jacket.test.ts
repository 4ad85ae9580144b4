import { auto, cellAverage, finiteVolume } from "@ostwald/pbe-solvers";
import { describe, expect, it } from "vitest";
import { simulate } from "../src";
import { expectClose, litre, MASS_FACTOR, METHODS, rungeKutta, SEED_MASS } from "./support";

/** 4000 J/K in all, and so a time constant of 200 s. */
const jacket = { temperature: 290, UA: 20, heatCapacity: 4e6 };
const warm = { ...litre, temperature: 310, jacket };

describe.each(Object.entries(METHODS))("%s", (name, method) => {
  const run = (change) => simulate({ ...warm, ...change }, method(), { tolerance: 1e-6, distribution: false });

  it("lags a cooling jacket by its time constant", () => {
    const ramp = [
      [0, 310],
      [600, 280],
    ];
    const { final } = run({ jacket: { ...jacket, temperature: ramp } });
    expectClose(final.T - final.jacket, 10 * (1 - Math.exp(-3)), 1e-5);
  });

  it("is warmed by its crystals and cooled by the jacket", () => {
    // Crystals form at 0.09 kg * 0.01 exp(-0.01 t), which warms by 1e5/4000 K a kg.
    const kinetics = { growth: `0.01*(c - csat)/(3*${MASS_FACTOR}*m2)` };
    const { final, balanceError } = run({ kinetics, jacket: { ...jacket, heatOfCrystallization: 1e5 } });
    const rise = 20 * Math.exp(-3) + (0.0225 / 0.005) * (Math.exp(-3) - Math.exp(-6));
    expectClose(final.T - 290, rise, name === "finite-volume" ? 1e-3 : 1e-4);
    expect(balanceError).toBeLessThan(1e-12);
  });

  it("ends, if insulated, where the heat released has raised the solubility to the concentration", () => {
    // T = 310 + 0.1 (100 - c) and c = 40 + 2 (T - 310) give c = 50.
    const { final } = run({
      solute: { ...litre.solute, solubility: "40 + 2*(T - 310)" },
      kinetics: { growth: "1e-5*(S - 1)" },
      jacket: { ...jacket, UA: 0, heatOfCrystallization: 4e5 },
    });
    expectClose(final.c, 50, 1e-5);
    expectClose(final.T - 310, (4e5 * (final.ledger.crystals - SEED_MASS)) / 4000, 1e-7);
  });
});

it("mixes in the heat of a feed", () => {
  // (V (T - T*))' = -UA (T - T*)/C if the feed and the jacket are at T*, so T - T* falls as V^-(1 + UA/(C F)).
  const feeds = [{ flow: 1e-6, temperature: 290 }];
  expectClose(simulate({ ...warm, feeds }, undefined, { tolerance: 1e-7 }).final.T - 290, 20 / 1.6 ** 6, 1e-5);
});

it("is cooled by evaporation, also with a solubility given as a function", () => {
  const { final } = simulate(
    {
      ...warm,
      solute: { ...litre.solute, solubility: (T) => T / 10 },
      evaporation: 1e-7,
      jacket: { ...jacket, UA: 0, heatOfEvaporation: 2e9 },
    },
    undefined,
    { tolerance: 1e-7 },
  );
  expectClose(final.T - 310, 500 * Math.log(0.94), 1e-6);
  expectClose(final.csat, final.T / 10, 1e-12);
});

it("warns of a heat of crystallization with the sign of an enthalpy", () => {
  const { warnings } = simulate({ ...warm, jacket: { ...jacket, heatOfCrystallization: -1 } });
  expect(warnings.map(({ code }) => code)).toEqual(["endothermic"]);
});

const cooled = (temperature, nucleation) => ({
  vessel: { solvent: 2 },
  crystal: { density: 1500, shapeFactor: 0.5 },
  solute: { measure: "kg/kg", initial: 0.3, solubility: "0.3*exp(0.02*(TC - 50))" },
  temperature,
  jacket: {
    temperature: [
      [0, 323.15],
      [7200, 283.15],
    ],
    UA: 20,
    heatCapacity: 5e3,
  },
  kinetics: { growth: "5e-7*(S - 1)^1.3", nucleation },
  time: { end: 1000 },
});

it("auto meets its tolerance with dispersion, where the first nuclei come just before an output", () => {
  const clear = cooled(324, "1e6*(S - 1)^2.2");
  const kinetics = { ...clear.kinetics, dispersion: "1e-11*(S - 1)^1.3" };
  const { warnings, cost } = simulate({ ...clear, kinetics, time: { end: 1e4, outputs: [324, 1e4] } }, auto(), {
    tolerance: 4e-3,
  });
  expect(warnings).toEqual([]);
  expect(cost.cells).toBeLessThanOrEqual(400);
});

describe.each([
  ["auto", auto, {}],
  ["auto without a distribution", auto, { distribution: false }],
  ["finite-volume", finiteVolume, {}],
  ["cell-average", cellAverage, {}],
])("%s follows the first nuclei of a clear solution", (_, method, options) => {
  it("that starts saturated, at the jacket's temperature", () => {
    expectClose(simulate(cooled(323.15, 1e3), method(), options).final.moments[0], 1e6, 1e-4);
  });

  it("that cools through saturation", () => {
    // The crystals stay too few to change c. With a lag of 500 s, the vessel is this many kelvin below 50 degC.
    const below = (t) => (t - 500) / 180 + (500 / 180 - 0.85) * Math.exp(-t / 500);
    const [exact] = rungeKutta((t) => [1e2 * Math.max(Math.expm1(0.02 * below(t)), 0) ** 2.2], [0], 1000, 2000);
    expectClose(simulate(cooled(324, "1e2*(S - 1)^2.2"), method(), options).final.moments[0], exact, 1e-3);
  });
});
