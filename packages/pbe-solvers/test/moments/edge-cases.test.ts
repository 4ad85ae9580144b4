import { describe, expect, test } from "vitest";
import { closedMoments, eqmom, qmom, solve } from "../../src";
import { allMethods, densityMethods, expectClose, failure, formulations, generalMethods } from "./support";

const seeds = { normal: { number: 1e9, mean: 80e-6, sd: 5e-6 } };
const solute = (initial) => ({ c: { initial, perMassFormed: -4500 } });

describe.each(Object.entries(allMethods))("%s", (_, method) => {
  test("starts from an empty vessel with no invented seed", () => {
    const problem = { coordinate: "length", growth: 1e-8, nucleation: { rate: 1e9 }, time: { end: 100 } };
    const { initial, final, history, balanceError, warnings } = solve(problem, method(), { tolerance: 1e-6 });
    expect(Array.from(initial.moments)).toEqual([0, 0, 0, 0, 0, 0]);
    expectClose(final.moments, [1e11, 5e4, 0.1 / 3, 2.5e-8], 1e-6);
    expectClose(history.moments[3][1], 2.5e-16, 1e-6);
    expect(balanceError).toBeLessThan(1e-13);
    expect(warnings).toEqual([]);
  });

  test("leaves an empty vessel empty", () => {
    const { final } = solve({ coordinate: "volume", growth: -1, aggregation: 1, time: { end: 1 } }, method());
    expect(Array.from(final.moments)).toEqual([0, 0, 0, 0, 0, 0]);
  });

  test.each([
    ["if(t > 40, 1e9, 0)", 6e10, 0.25e-15 * 60 ** 4],
    ["1e9*max(c - 40, 0)^2", 7.2e13, 1e-15 * (60 ** 6 / 60)],
    ["if(c > 40, 1e9, 0)", 6e10, 0.25e-15 * 60 ** 4],
  ])("follows the onset of nucleation at the rate %s", (rate, number, mass) => {
    const states = { c: { initial: 0, rate: 1 } };
    const { final } = solve(
      { coordinate: "length", growth: 1e-8, nucleation: { rate }, states, time: { end: 100 } },
      method(),
    );
    expectClose([final.moments[0], final.moments[3]], [number, mass], 1e-4);
  });

  test("keeps one size as one size", () => {
    const problem = { coordinate: "length", initial: { moments: [1, 2, 4, 8, 16, 32] }, growth: 1, time: { end: 1 } };
    expectClose(solve(problem, method()).final.moments, [1, 3, 9, 27, 81, 243], 1e-4);
  });

  test("adds nuclei to seeds of one size", () => {
    const initial = { monodisperse: { number: 1e6, size: 1e-4 } };
    const problem = {
      coordinate: "length",
      initial,
      growth: 1e-7,
      nucleation: { rate: 1e9, size: 1e-9 },
      time: { end: 1000 },
    };
    const exact = [0, 1, 2, 3].map(
      (k) => 1e6 * 2e-4 ** k + (1e16 * ((1e-4 + 1e-9) ** (k + 1) - 1e-9 ** (k + 1))) / (k + 1),
    );
    expectClose(solve(problem, method()).final.moments, exact, 1e-4);
  });

  test("gets through a burst of nucleation", () => {
    const problem = {
      coordinate: "length",
      growth: "1e-8*(c/0.01 - 1)",
      nucleation: { rate: "if(c > 0.01, 1e30*exp(-200/ln(c/0.01)^2), 0)" },
      states: solute(1),
      time: { end: 100 },
    };
    const { final, history, cost } = solve(problem, method());
    expect(Math.min(...history.states.c) / 0.01).toBeGreaterThan(1 - 1e-4);
    expectClose(final.states.c + 4500 * final.moments[3], 1, 1e-12);
    expectClose(final.moments[0], solve(problem, closedMoments(), { tolerance: 1e-8 }).final.moments[0], 1e-3);
    expect(cost.steps).toBeLessThan(2000);
  });

  test("reaches the steady state of a continuous crystallizer, and washes out", () => {
    const vessel = { coordinate: "length", growth: 1e-8, removal: 1e-3 };
    const steady = solve({ ...vessel, nucleation: { rate: 1e6 }, time: { end: 1e6 } }, method());
    expectClose(steady.final.moments, [1e9, 1e4, 0.2, 6e-6], 1e-4);
    const { history } = solve({ ...vessel, initial: seeds, time: { end: 1e6, outputs: [2e4, 1e6] } }, method());
    expectClose(history.moments[0][0], 1e9 * Math.exp(-20), 1e-3);
    expect(history.moments[0][1]).toBeLessThan(1e-15);
  });

  test("dilutes and feeds a semi-batch vessel", () => {
    const problem = {
      coordinate: "length",
      initial: seeds,
      removal: "1e-3/V",
      feed: { rate: "1e-3/V", distribution: { monodisperse: { number: 2e9, size: 1e-5 } } },
      states: { V: { initial: 1, rate: 1e-3 } },
      time: { end: 600 },
    };
    const { final, balanceError } = solve(problem, method());
    expectClose([final.states.V, final.moments[0], final.moments[1]], [1.6, 2.2e9 / 1.6, 9.2e4 / 1.6], 1e-4);
    expect(balanceError).toBeLessThan(1e-13);
  });

  test("gives a row for each odd output time, and stops when told", () => {
    const problem = { coordinate: "length", initial: seeds, growth: 1e-6 };
    const means = (time) => solve({ ...problem, time }, method()).history.moments[1];
    expectClose(means({ end: 0, outputs: [0] }), [8e4], 1e-9);
    expectClose(means({ end: 120, outputs: [0, 60, 60, 120] }), [8e4, 14e4, 14e4, 2e5], 1e-4);
    const { status, final } = solve({ ...problem, time: { end: 120, stopWhen: "m1/m0 > 1e-4" } }, method());
    expect(status).toBe("stopped");
    expectClose(final.t, 20, 1e-4);
  });

  test("aggregates single sizes of 1e-20, and nuclei, by Smoluchowski's law", () => {
    const initial = { monodisperse: { number: 1e18, size: 1e-20 } };
    const { final } = solve({ coordinate: "volume", initial, aggregation: 1e-15, time: { end: 1000 } }, method());
    expectClose(final.moments, [1e18 / (1 + 5e5), 0.01, 1e-22 * (1 + 1e6)], 1e-3);
    const nucleation = { rate: 2e15, size: 1e-26 };
    const born = solve({ coordinate: "volume", nucleation, aggregation: 1e-15, time: { end: 3 } }, method());
    expectClose(born.final.moments, [2e15 * Math.tanh(3), 6e-11], 1e-4);
  });

  test("names a law that is negative or not a number", () => {
    const problem = { coordinate: "volume", initial: seeds, time: { end: 2 } };
    expect(failure(() => solve({ ...problem, removal: "1 - t" }, method()))).toMatchObject({
      code: "negative-rate",
      path: ["removal"],
    });
    expect(failure(() => solve({ ...problem, aggregation: "sqrt(-1 - t)*(x + y)" }, method()))).toMatchObject({
      code: "non-finite-rate",
      path: ["aggregation"],
    });
  });

  test("reports gelation", () => {
    const problem = { coordinate: "volume", initial: { density: "exp(-x)" }, aggregation: "x*y", time: { end: 1 } };
    expect(failure(() => solve(problem, method())).code).toBe("gelation");
  });

  test("can be cancelled", () => {
    const problem = { coordinate: "length", initial: seeds, growth: 1e-6, time: { end: 1 } };
    expect(failure(() => solve(problem, method(), { signal: { aborted: true } })).code).toBe("cancelled");
  });
});

describe.each(Object.entries(generalMethods))("dissolution with %s", (_, method) => {
  const problem = {
    coordinate: "length",
    growth: -1e-8,
    states: solute(0),
    time: { end: 300, outputs: [100, 199, 200, 300] },
  };
  const single = { monodisperse: { number: 3.125e12, size: 2e-6 } };

  test.each([0, "max(c - 1, 0)"])("takes a single size away exactly, with nucleation at the rate %s", (rate) => {
    const { history, balanceError } = solve({ ...problem, initial: single, nucleation: { rate } }, method());
    expect(Array.from(history.moments[0])).toEqual([3.125e12, 3.125e12, 0, 0]);
    expectClose(history.states.c, [0.1125 * (7 / 8), 0.1125 * (1 - 0.005 ** 3), 0.1125, 0.1125], 1e-12);
    expect(balanceError).toBeLessThan(1e-14);
  });

  test("follows a growth law that is infinite at size zero", () => {
    const { history } = solve({ ...problem, initial: single, growth: "-1.002e-14/x" }, method());
    expectClose(history.moments[2], [3.125e12 * (4e-12 - 2.004e-12)], 1e-4);
    expect(Array.from(history.moments[0])).toEqual([3.125e12, 3.125e12, 0, 0]);
  });

  test("starts afresh when nuclei follow", () => {
    const growth = "if(t < 250, -1e-8, 1e-8)";
    const { final } = solve(
      { ...problem, initial: single, growth, nucleation: { rate: "if(t < 250, 0, 1e9)" } },
      method(),
    );
    expectClose(final.moments, [5e10, 1.25e4], 1e-4);
  });
});

describe.each(Object.entries(formulations))("%s", (_, method) => {
  test("lets several single sizes vanish in turn", () => {
    const initial = [1, 2, 3].map((size) => ({ monodisperse: { number: size, size } }));
    const time = { end: 4, outputs: [0.5, 1.5, 2.5, 4] };
    expect(Array.from(solve({ coordinate: "length", initial, growth: -1, time }, method()).history.moments[0])).toEqual(
      [6, 5, 3, 0],
    );
  });

  test("shrinks a spread distribution while it is clear of size zero, and then names methods that can go on", () => {
    const problem = { coordinate: "length", initial: seeds, growth: -1e-6 };
    expectClose(solve({ ...problem, time: { end: 40 } }, method()).final.moments, [1e9, 4e4], 1e-4);
    const error = failure(() => solve({ ...problem, time: { end: 75 } }, method()));
    expect(error.code).toBe("unsupported");
    expect(error.message).toMatch(/eqmom.*auto/);
  });

  test("starts from five nodes' worth of moments at any scale", () => {
    for (const [number, size] of [
      [1, 1],
      [1e12, 1e-6],
    ]) {
      const moments = Array.from({ length: 10 }, (_, k) => (number * size ** k) / (k + 1));
      const problem = { coordinate: "length", initial: { moments }, growth: size, time: { end: 1 } };
      const exact = moments.slice(0, 6).map((moment, k) => moment * (2 ** (k + 1) - 1));
      expectClose(solve(problem, method({ nodes: 5 })).final.moments, exact, 1e-4);
    }
  });

  test("takes twelve nodes from an empty vessel, and on a narrow distribution", () => {
    const problem = { coordinate: "volume", growth: 1e-20, nucleation: { rate: 1 }, time: { end: 1 } };
    const exact = [0, 1, 2, 3, 4, 5].map((k) => 1e-20 ** k / (k + 1));
    expectClose(solve(problem, method({ nodes: 12 })).final.moments, exact, 1e-4);
    const narrow = { coordinate: "length", initial: seeds, aggregation: 1e-9, time: { end: 2 } };
    expectClose(solve(narrow, method({ nodes: 12 })).final.moments[0], 5e8, 1e-4);
  });
});

test.each(Object.entries(densityMethods))(
  "%s dissolves a spread distribution, or warns that it does so poorly",
  (name, method) => {
    const problem = { coordinate: "length", initial: seeds, growth: -1e-6, states: solute(0), time: { end: 2000 } };
    const { initial, final, balanceError, warnings } = solve(problem, method());
    expect(warnings.some(({ code }) => code === "rough-dissolution")).toBe(name !== "eqmom");
    // The tail of a single lognormal never goes.
    if (name !== "lognormal") expect(final.moments[0]).toBe(0);
    expectClose(final.states.c + 4500 * final.moments[3], 4500 * initial.moments[3], 1e-12);
    expect(balanceError).toBeLessThan(1e-13);
  },
);

test("too few given moments lower the number of nodes, with a warning", () => {
  const problem = { coordinate: "length", initial: { moments: [1, 1, 2, 6] }, growth: 1, time: { end: 1 } };
  for (const method of [qmom(), eqmom(), closedMoments()]) {
    expectClose(solve(problem, method).final.moments, [1, 2, 5, 16], 1e-4);
  }
  expect(solve(problem, qmom()).warnings).toMatchObject([{ code: "fewer-nodes" }]);
  const error = failure(() => solve({ ...problem, initial: { moments: [1, 1, 2] } }, closedMoments()));
  expect(error).toMatchObject({ code: "too-few-moments", path: ["initial"] });
});
