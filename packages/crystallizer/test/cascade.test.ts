import { adQmom, auto, finiteVolume, hounslow, qmom } from "@ostwald/pbe-solvers";
import { expect, it } from "vitest";
import { simulate, toProblem } from "../src";
import { expectClose, failure, litre, lowerGamma, SEED_MASS } from "./support";

const [B, G, TAU] = [1e6, 1e-7, 1000];
const growing = { kinetics: { growth: G } };
/** Only the first stage nucleates, so stage j holds n = (B/G) u^j exp(-u) / j! for u = x/(G tau) up to t/tau. */
const cascade = {
  ...litre,
  seeds: undefined,
  feeds: [{ flow: 1e-6, concentration: 100 }],
  kinetics: { growth: G, nucleation: B },
  stages: [{}, growing, growing],
  time: { end: 4 * TAU, outputs: [TAU, 2 * TAU, 4 * TAU] },
};

function momentError({ stages }) {
  const errors = stages.flatMap(({ history }, j) =>
    [0, 1, 2, 3].flatMap((k) =>
      Array.from(history.t, (t, row) => {
        const exact = (B * TAU * (G * TAU) ** k * lowerGamma(k + j, t / TAU)) / [1, 1, 2][j];
        return Math.abs(history.moments[k][row] / exact - 1);
      }),
    ),
  );
  return Math.max(...errors);
}

it("has the distribution of two tanks in series, within its estimate", () => {
  const result = simulate({ ...cascade, stages: [{}, growing] });
  const { lower, upper, count } = result.distribution;
  const below = (x) => B * TAU * lowerGamma(1, Math.min(x / (G * TAU), 4));
  const misfit = count.reduce((sum, own, i) => sum + Math.abs(own - below(upper[i]) + below(lower[i])), 0) / below(1);
  expect(Math.max(momentError(result), misfit)).toBeLessThan(2 * result.errorEstimate);
  expect(result.errorEstimate).toBeLessThan(1e-3);
  expect(result.balanceError).toBeLessThan(1e-11);
  expect(result.warnings).toEqual([]);
});

it("meets a tight tolerance by its moments alone", () => {
  const result = simulate(cascade, auto(), { tolerance: 1e-5, distribution: false });
  expect(result.method).toBe("closed-moments");
  expect(momentError(result)).toBeLessThan(2 * result.errorEstimate);
  expect(result.errorEstimate).toBeLessThan(1e-5);
});

it.each([qmom, finiteVolume])("is solved by %o, and verified", (method) => {
  const result = simulate(cascade, method(), { verify: true });
  expect(momentError(result)).toBeLessThan(Math.min(2 * result.errorEstimate, 0.01));
  expect(result.balanceError).toBeLessThan(1e-11);
});

it("washes solute, antisolvent, heat and seeds through unequal tanks", () => {
  // A step into tanks of 1000 and 2000 s leaves the share 2 exp(-t/2000) - exp(-t/1000) of the old contents.
  const { final, stages } = simulate(
    {
      ...litre,
      seeds: undefined,
      temperature: 300,
      jacket: { temperature: 300, UA: 0, heatCapacity: 4e6 },
      feeds: [{ flow: 1e-6, concentration: 20, antisolvent: 0.5, temperature: 320 }],
      stages: [{ seeds: litre.seeds }, { vessel: { volume: 2e-3 } }],
      time: { end: 2000 },
    },
    auto(),
    { tolerance: 1e-4, distribution: false },
  );
  const old = 2 * Math.exp(-1) - Math.exp(-2);
  expectClose(final.c, 20 + 80 * old, 1e-4);
  expectClose(final.antisolvent, 0.5 * (1 - old), 1e-4);
  expectClose(320 - final.T, 20 * old, 1e-4);
  expectClose(final.ledger.crystals, 2 * SEED_MASS * (Math.exp(-1) - Math.exp(-2)), 1e-4);
  const { withdrawnCrystals, withdrawnDissolved } = stages[0].final.ledger;
  expectClose(final.ledger.fed, withdrawnCrystals + withdrawnDissolved, 1e-12);
});

it("passes on a classified product, and aggregates it", () => {
  // The first tank holds nothing back but lets seeds go twice as fast. The second only collects them.
  const stages = [
    { seeds: litre.seeds, product: { classification: 2 }, kinetics: {} },
    { product: { flow: 0 }, kinetics: { aggregation: 1e-13 } },
  ];
  const { final } = simulate({ ...cascade, stages, time: { end: 500, outputs: [500] } }, auto(), {
    distribution: false,
  });
  expectClose(final.ledger.crystals, SEED_MASS * (1 - Math.exp(-1)), 1e-3);
  expectClose(final.liquid.held, 1.5e-3, 1e-12);
});

it.each([
  ["stages", { stages: [] }],
  ["stages.1.vessel.volume", { stages: [{}, { vessel: { volume: -1 } }] }],
  ["stages.1.vessel", { stages: [{}, { vessel: { solvent: 1 } }] }],
  ["stages.1.crystal", { stages: [{}, { crystal: {} }] }],
  ["stages.0.feeds", { stages: [{ feeds: cascade.feeds }] }],
  ["stages.1.product", { stages: [{}, { product: { flow: 2e-6 } }] }],
  ["time.stopWhen", { time: { end: 1, stopWhen: "t > 1" } }],
  ["method", { seeds: { mass: 1e-3, shape: { monodisperse: { size: 1e-4 } } } }],
])("names %s when it is at fault", (path, change) => {
  expect(failure(() => simulate({ ...cascade, ...change })).path.join(".")).toBe(path);
});

it("is refused by what cannot express it", () => {
  expect(failure(() => simulate(cascade, adQmom())).message).toContain("Use qmom");
  expect(failure(() => toProblem(cascade)).code).toBe("unsupported");
});

it("closes its ledger to round-off by hounslow, whose emptied classes may dip below zero", () => {
  const seeds = { mass: 2e-3, shape: { lognormal: { median: 5e-5, geometricSd: 1.3 } } };
  const seeded = { ...cascade, ...growing, seeds, stages: [{}, {}], time: { end: 10 * TAU } };
  expect(simulate(seeded, hounslow()).balanceError).toBeLessThan(1e-13);
});
