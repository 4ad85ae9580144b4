import { adQmom, auto, finiteVolume, qmom } from "@ostwald/pbe-solvers";
import { describe, expect, it } from "vitest";
import { simulate } from "../src";
import { expectClose, failure, litre, MASS_FACTOR, METHODS, SEED_MASS } from "./support";

const fed = { ...litre, feeds: [{ flow: 1e-6, concentration: 40 }] };
/** With this law the crystals of a vessel gain 0.01 (c - csat) kg per second and m3, whatever their sizes. */
const RELAXING = `0.01*(c - csat)/(3*${MASS_FACTOR}*m2)`;

describe.each(Object.entries({ ...METHODS, "ad-qmom": adQmom }))("%s", (name, method) => {
  const run = (crystallizer) => {
    const result = simulate(crystallizer, method(), { tolerance: 1e-5 });
    expect(result.balanceError).toBeLessThan(1e-12);
    return result;
  };
  const accuracy = name === "finite-volume" ? 1e-3 : 2e-5;

  it("fills 1 L to 1.6 L at 1 mL/s, and dilutes the particles", () => {
    const { final, distribution } = run(fed);
    expectClose(final.liquid.held, 1.6e-3, 1e-12);
    expectClose(final.moments[0], 1e9 / 1.6, 1e-6);
    expectClose(final.c, 124 / 1.6, 1e-12);
    expectClose(final.ledger.crystals, SEED_MASS, 1e-6);
    expectClose(final.ledger.fed, 0.024, 1e-12);
    if (distribution)
      expectClose(
        distribution.count.reduce((a, b) => a + b),
        1e9 / 1.6,
        1e-5,
      );
  });

  it("aggregates more slowly as it is diluted", () => {
    // The whole number N obeys N' = -kernel N^2 / (2 V).
    const { final } = run({ ...fed, kinetics: { aggregation: 2e-12 } });
    expectClose(final.moments[0] * 1.6e-3, 1 / (1e-6 + 1e-6 * Math.log(1.6)), accuracy);
  });

  it("nucleates in all the volume that it has", () => {
    const { final } = run({ ...fed, kinetics: { growth: 1e-8, nucleation: 1e6 } });
    expectClose(final.moments[0] * 1.6e-3, 1e6 + 1e6 * 1.3e-3 * 600, accuracy);
  });

  it("crystallizes what evaporation leaves behind", () => {
    // The excess e = dissolved - csat V obeys e' = csat E - 0.01 e.
    const solute = { ...litre.solute, initial: 10.1 };
    const { final } = run({ ...litre, solute, evaporation: 1e-6, kinetics: { growth: RELAXING } });
    const excess = 1e-3 + (1e-4 - 1e-3) * Math.exp(-6);
    expectClose(final.c, 10 + excess / 4e-4, accuracy);
    expectClose(final.ledger.crystals, SEED_MASS + 0.0101 - 0.004 - excess, accuracy);
    expectClose(final.liquid.evaporated, 6e-4, 1e-12);
  });

  it("crystallizes what an antisolvent drives out", () => {
    // csat V = 100 (V - 1.1 F t), so the excess obeys e' = 10 F - 0.01 e.
    const solute = { ...litre.solute, initial: 100.1, solubility: "100*(1 - 1.1*antisolvent)" };
    const feeds = [{ flow: 1e-6, antisolvent: 1 }];
    const { final } = run({ ...litre, solute, feeds, kinetics: { growth: RELAXING } });
    expectClose(final.antisolvent, 0.375, 1e-12);
    expectClose(final.ledger.crystals, SEED_MASS + 0.1001 - 0.094 - 1e-3 + 9e-4 * Math.exp(-6), 10 * accuracy);
  });
});

it.each([
  ["a moment", "1e9*m3"],
  ["an integral", "1e9*integral(abs(x)^3)"],
  ["a function", (now) => 1e9 * now.moment(3)],
])("shows %s to a law per unit of the present volume", (_, nucleation) => {
  const { final } = simulate({ ...fed, kinetics: { nucleation } }, auto(), { tolerance: 1e-6 });
  expectClose(final.moments[0] * 1.6e-3, 1e6 + ((1e9 * SEED_MASS) / MASS_FACTOR) * 600, 1e-6);
});

it("dissolves crystals in a feed of pure solvent", () => {
  // The shortfall s = csat V - dissolved obeys s' = csat F - 0.01 s.
  const solute = { ...litre.solute, initial: 1, solubility: 1 };
  const { final, balanceError } = simulate({
    ...litre,
    solute,
    feeds: [{ flow: 1e-6 }],
    kinetics: { dissolution: RELAXING },
  });
  expectClose(final.ledger.crystals, SEED_MASS - 6e-4 + 1e-4 * (1 - Math.exp(-6)), 1e-3);
  expect(balanceError).toBeLessThan(1e-12);
});

it("mixes feeds by mass, each within its own times, crystals included", () => {
  const { history, final } = simulate({
    ...litre,
    vessel: { solvent: 2 },
    solute: { measure: "mass-fraction", initial: 0.2, solubility: 0.01 },
    seeds: undefined,
    feeds: [
      { flow: 0.01, from: 100, until: 200, concentration: 0.5 },
      { flow: () => 0.002, until: 500, crystals: { loading: 0.03, shape: { monodisperse: { size: 1e-4 } } } },
    ],
    time: { end: 600, outputs: [100, 150, 600] },
  });
  for (const [i, held] of [2.2, 2.8, 4].entries()) expectClose(history.liquid.held[i], held, 1e-12);
  expectClose(final.c, 1.5 / 5.5, 1e-12);
  expectClose(final.ledger.crystals, 0.03, 1e-12);
  expectClose(final.ledger.fed, 1.03, 1e-12);
});

it("distils a mixture by Rayleigh's equation", () => {
  // With twice the liquid's share in the vapour, the share falls in proportion to the volume.
  const vessel = { volume: 1e-3, antisolvent: 0.3 };
  const evaporation = { flow: 1e-6, antisolvent: "2*antisolvent" };
  expectClose(simulate({ ...litre, vessel, evaporation }, auto(), { tolerance: 1e-6 }).final.antisolvent, 0.12, 1e-6);
});

describe.each([auto, qmom, finiteVolume])("a limit, by %o", (method) => {
  const kinetics = { growth: "1e-8*(S - 1)", nucleation: "1e4*(S - 1)" };

  it.each([
    ["vessel-dry", "evaporation", 500, { evaporation: 2e-6 }],
    ["vessel-dry", "product", 500, { ...fed, product: { flow: 3e-6 } }],
    ["vessel-overfilled", "vessel.capacity", 250, { ...fed, vessel: { volume: 1e-3, capacity: 1.25e-3 } }],
    ["no-overflow", "product", 300, { ...fed, evaporation: { flow: 2e-6, from: 300 }, product: "overflow" }],
    ["negative-rate", "feeds.0.flow", 100, { feeds: [{ flow: "1e-8*(100 - t)" }] }],
  ])("is %s at %s, with its time and the rows before it", (code, path, t, change) => {
    const error = failure(() => simulate({ ...litre, ...change, kinetics }, method()));
    expect([error.code, error.path.join(".")], error.message).toEqual([code, path]);
    expect(error.message).toContain(`t = ${t} s`);
    expectClose(error.partial.final.t, t, 2e-4);
    expect(error.partial.history.t.length).toBeGreaterThan(t / 6);
  });
});

it("may be filled to the brim, and may stop itself on its volume", () => {
  const vessel = { volume: 1e-3, capacity: 1.6e-3 };
  expect(simulate({ ...fed, vessel }).status).toBe("completed");
  expectClose(simulate({ ...fed, vessel, time: { end: 900, stopWhen: "volume > 1.5e-3" } }).final.t, 500, 1e-9);
});

it("auto follows the evaporation of a clear solution that starts exactly saturated", () => {
  const boiled = {
    vessel: { solvent: 2e4 },
    crystal: { density: 1770, shapeFactor: 0.6 },
    solute: { measure: "mass-fraction", initial: 0.43, solubility: 0.43 },
    evaporation: 1,
    kinetics: { growth: "4e-6*(S - 1)", nucleation: "3e5*(S - 1)^2" },
    time: { end: 1e4 },
  };
  // The moments close, so QMOM is exact.
  const exact = simulate(boiled, qmom(), { tolerance: 1e-8 }).final.moments;
  const { final, errorEstimate } = simulate(boiled);
  expect(errorEstimate).toBeLessThan(1e-3);
  for (const k of [0, 3]) expectClose(final.moments[k], exact[k], errorEstimate);
});
