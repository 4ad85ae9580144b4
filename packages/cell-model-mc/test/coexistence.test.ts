// Short runs. `npm run reproduce` has the precise ones.
import { expect, test } from "vitest";
import { findCoexistence, findCriticalPoint, phaseDiagram } from "../src";
import { expectClose, expectWithinError, HARD_SPHERES, IDEAL, LJ, ONE_THREAD, rejection } from "./support";

const LONG = 120_000;
const FREEZING = { between: ["fluid", "solid"], potential: LJ, particles: 108, reducedTemperature: 2 };
const BOILING = { between: ["vapour", "liquid"], potential: LJ, particles: 32, reducedTemperature: 1.2 };

test(
  "108 Lennard-Jones particles freeze at the reference pressure",
  async () => {
    const progress = [];
    const found = await findCoexistence(
      { ...FREEZING, standardError: 0.25 },
      { ...ONE_THREAD, onProgress: (share) => progress.push(share) },
    );
    expectWithinError(found.betaPressure, 9.891, 0.25, 0.046);
    expectWithinError(found.phases[0].density, 1.06, 0.01, 0.0011);
    expectWithinError(found.phases[1].density, 1.12506, 0.01, 0.00096);
    expect(found.occupancy.occupied.at(-1)).toBeGreaterThan(0.98);
    expect(progress.every((share, i) => share >= (progress[i - 1] ?? 0) - 1e-12)).toBe(true);
    expect(progress.at(-1)).toBe(1);
  },
  LONG,
);

test(
  "the tasks, and so the result, follow from the seed alone",
  async () => {
    const batches = [];
    const store = (recall) => {
      let next = 0;
      return {
        async complete(tasks, perform) {
          if (recall) expect(tasks).toEqual(batches[next].tasks);
          else {
            const results = [];
            await perform([...tasks.keys()].reverse(), (result, i) => results.push([i, result]));
            batches.push({ tasks, results: results.sort(([a], [b]) => a - b).map(([, result]) => result) });
          }
          return batches[next++].results;
        },
      };
    };
    const settings = { ...BOILING, reducedTemperature: 1.05, standardError: 0.001 };
    const first = await findCoexistence(settings, { ...ONE_THREAD, store: store(false) });
    expect(await findCoexistence(settings, { ...ONE_THREAD, store: store(true) })).toEqual(first);
    // Between the saturated states of NIST at T = 1 (p = 0.02495) and 1.2 (p = 0.06434), ln p linear in 1/T gives 0.0327.
    expectClose(first.betaPressure.value, 0.0327, 0.2);
  },
  LONG,
);

test(
  "the constrained model has the printed critical point, to within what 32 particles allow",
  async () => {
    const { reducedTemperature } = await findCriticalPoint(
      { potential: LJ, particles: 32, field: "constrained", standardError: 0.03 },
      ONE_THREAD,
    );
    expectClose(reducedTemperature.value, 1.7, 0.08);
  },
  LONG,
);

test.each([
  ["above the critical point", { ...BOILING, reducedTemperature: 2 }],
  ["for hard spheres that should boil", { ...BOILING, potential: HARD_SPHERES }],
  [
    "for hard spheres with a triple point",
    { between: ["vapour", "liquid", "solid"], potential: HARD_SPHERES, particles: 108 },
  ],
  ["for an ideal gas that should freeze", { ...FREEZING, potential: IDEAL }],
])(
  "there is no transition %s",
  async (_, settings) => {
    expect((await rejection(findCoexistence(settings, ONE_THREAD))).code).toBe("no-transition");
  },
  LONG,
);

test(
  "an error that is out of reach is refused early, with the cost",
  async () => {
    const error = await rejection(findCoexistence({ ...BOILING, standardError: 1e-8 }, ONE_THREAD));
    expect(error).toMatchObject({
      code: "not-converged",
      message: expect.stringMatching(/would take about \S+ sweeps/),
    });
  },
  LONG,
);

test.each([
  [{ between: ["fluid", "vapour"] }, "between"],
  [{ reducedTemperature: undefined }, "reducedTemperature"],
  [{ field: 1 }, "field"],
  [{ standardError: 0 }, "standardError"],
  [{ particles: 100 }, "particles"],
])("%j is refused at %s", async (changes, key) => {
  expect((await rejection(findCoexistence({ ...FREEZING, ...changes }, ONE_THREAD))).path).toEqual([key]);
});

test("a diagram needs temperatures, and a potential that feels them", async () => {
  expect((await rejection(phaseDiagram({ potential: LJ, particles: 108, temperatures: [1, -1] }))).path).toEqual([
    "temperatures",
    1,
  ]);
  expect((await rejection(phaseDiagram({ potential: HARD_SPHERES, particles: 108, temperatures: [1] }))).path).toEqual([
    "potential",
  ]);
});
