import { expect, test } from "vitest";
import { codesOf, EXPONENTIAL, expectClose, inLength, inVolume, l1Error, run } from "./support";

test("a continuous crystallizer reaches its exponential steady state", () => {
  const { distribution, final } = run(inLength({ growth: 2, nucleation: { rate: 3 }, removal: 1 }, 25));
  expect(l1Error(distribution, (x) => -3 * Math.exp(-x / 2))).toBeLessThan(5e-3);
  expectClose(final.moments[3], 3 * 6 * 2 ** 3, 2e-3);
});

test("a feed that starts from nothing fills the vessel, and the ledger books it", () => {
  const feed = { rate: "t^2", distribution: { monodisperse: { size: 2 } } };
  const { final } = run(inLength({ feed, removal: 1 }, 5));
  expectClose(final.moments[0], 25 - 10 + 2 - 2 * Math.exp(-5), 1e-3);
  expectClose(final.ledger.fed, (8 * 125) / 3, 1e-9);
});

test("nuclei that do not grow keep their size", () => {
  const { final } = run(inVolume({ nucleation: { rate: 1, size: 0.37 }, aggregation: 2 }, 3));
  expectClose(final.moments[0], Math.tanh(3), 2e-3);
  expectClose(final.ledger.nucleated, 3 * 0.37, 1e-12);
  expect(final.ledger.grown).toBe(0);
});

test("nuclei of size zero vanish at once where particles shrink", () => {
  const { final, cost } = run(inLength({ nucleation: { rate: 1 }, growth: -1, removal: 0.1 }, 2));
  expect(final.moments[0]).toBeLessThan(1e-6);
  expect(cost.steps).toBeLessThan(1000);
});

test("particles that dissolved do not return when growth resumes", () => {
  // They shrink by 0.5, within one cell of the coarse grid, and then grow by as much.
  const problem = inLength({ initial: { density: "if(x < 10, 1, 0)" }, growth: "t - 1" }, 2);
  for (const cells of [20, 200]) expectClose(run(problem, { to: 20, cells }).final.moments[0], 9.5, 1e-3);
});

test("shrinking in proportion to size loses no particle, and shrinking as the area does", () => {
  expectClose(run(inVolume({ initial: EXPONENTIAL, growth: "-x" }, 3)).final.moments[0], 1, 1e-6);
  expectClose(run(inVolume({ initial: EXPONENTIAL, growth: "-3*x^(2/3)" }, 1)).final.moments[0], Math.exp(-1), 1e-2);
});

test("a cut size inside a cell acts where it lies", () => {
  const problem = inLength({ initial: { density: "if(x < 10, 1, 0)" }, removal: "if(x < 4.3, 0.01, 0)" }, 1);
  expectClose(10 - run(problem, { to: 20, cells: 20 }).final.moments[0], 4.3 * (1 - Math.exp(-0.01)), 5e-3);
});

test.each([
  ["symmetric", 2],
  [{ density: "6*(1 - z)" }, 3],
  [{ density: 1, pieces: [{ count: 2, fraction: 0.25 }] }, 3],
])("breakage with the daughters %j makes %d fragments an event", (daughters, fragments) => {
  const { final } = run(inLength({ initial: { monodisperse: { size: 1 } }, breakage: { rate: "x^3", daughters } }, 4));
  expectClose(final.moments[0], 1 + 4 * (fragments - 1), 1e-4);
});

test("erosion chips off pieces of a fixed mass", () => {
  const pieces = [
    { count: 1, fraction: 0, offset: 0.01 },
    { count: 1, fraction: 1, offset: -0.01 },
  ];
  const breakage = { rate: 10, daughters: { pieces, smallestParent: 0.02 } };
  const { final } = run(inVolume({ initial: { monodisperse: { size: 5 } }, breakage }, 10));
  expectClose(final.moments[0], 101, 1e-4);
  expectClose(final.moments[2], 4 ** 2 + 2 * 100 * 0.01 ** 2, 1e-2);
});

test("fast breakage in all but empty cells does not set the step", () => {
  const problem = inVolume({ initial: EXPONENTIAL, breakage: { rate: "x" } }, 1e6);
  const { distribution, cost } = run(problem, { from: 1e-12, to: 1e4, cells: 400, spacing: "geometric" });
  expect(cost.steps).toBeLessThan(500);
  expect(l1Error(distribution, (x) => -(1 + 1e6) * Math.exp(-(1 + 1e6) * x))).toBeLessThan(5e-3);
});

test("instant removal of fines takes few steps", () => {
  const problem = inLength({ initial: EXPONENTIAL, removal: "if(x < 1, 1e12, 0.1)" }, 10);
  const { final, cost } = run(problem, { to: 25, cells: 250 });
  expect(cost.steps).toBeLessThan(200);
  expectClose(final.moments[0], Math.exp(-2), 3e-3);
});

test("a kernel that follows a state is followed through the split", () => {
  const states = { s: { initial: 1, rate: "-5*s" } };
  const { history } = run(inVolume({ initial: EXPONENTIAL, aggregation: "4*s", states }, 3));
  for (const [row, t] of history.t.entries()) {
    expectClose(history.moments[0][row], 1 / (1 + 0.4 * (1 - Math.exp(-5 * t))), 2e-3);
  }
});

test("laws see integrals and delayed values", () => {
  const processes = {
    initial: EXPONENTIAL,
    growth: 1,
    nucleation: { rate: "delayed(m0, 1)" },
    removal: 1e-9,
    states: { q: { initial: 0, rate: "if(t < 1, integral(exp(-x)), 0)" } },
  };
  const { final } = run(inLength(processes, 2));
  expectClose(final.moments[0], 3.5, 1e-4);
  expectClose(final.states.q, 1 - (1 - Math.exp(-1)) / 2, 1e-3);
});

test("a stop within a step gives the distribution there", () => {
  const problem = inVolume({ initial: EXPONENTIAL, growth: 1, aggregation: 1 }, 10, { stopWhen: "m0 < 0.5" });
  const { status, final, distribution } = run(problem);
  const total = (values) => values.reduce((sum, value) => sum + value);
  expect(status).toBe("stopped");
  expectClose(final.t, 2, 1e-3);
  expectClose(total(distribution.count), 0.5, 1e-10);
  expectClose(total(distribution.mass), final.moments[1], 1e-12);
});

test("what starts outside a fixed grid, or breaks out of it, is booked as lost", () => {
  const outside = run(inVolume({ initial: EXPONENTIAL }, 1), { to: 2, cells: 50 });
  expectClose(outside.initial.ledger.lost, 3 * Math.exp(-2), 1e-9);
  expect(codesOf(outside)).toEqual(["mass-lost"]);

  const problem = inVolume({ initial: { monodisperse: { size: 1 } }, breakage: { rate: "x" } }, 1);
  const { warnings, final } = run(problem, { from: 0.01, to: 2, cells: 100, spacing: "geometric" });
  expect(final.ledger.lost).toBeGreaterThan(0);
  expect(warnings[0].message).toMatch(/of the particles .* below the start of the grid at 0.01/);
});
