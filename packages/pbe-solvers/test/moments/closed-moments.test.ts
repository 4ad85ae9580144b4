import { expect, test } from "vitest";
import { closedMoments, qmom, solve } from "../../src";
import { expectClose, failure } from "./support";

const base = { coordinate: "volume", initial: { density: "exp(-x)" }, time: { end: 0.4 } };
const finalOf = (processes) => solve({ ...base, ...processes }, closedMoments(), { tolerance: 1e-9 }).final;

test.each([
  [{ aggregation: 2 }, [1 / 1.4, 1, 2 * 1.4, 6 * 1.4 ** 2, 24 * 1.4 ** 3, 120 * 1.4 ** 4]],
  [{ aggregation: "x + y" }, [Math.exp(-0.4), 1, 2 * Math.exp(0.8)]],
  [{ aggregation: "x*y" }, [0.8, 1, 10, 750]],
  [{ growth: "x" }, [1, 1, 2, 6, 24, 120].map((moment, k) => moment * Math.exp(0.4 * k))],
  [{ growth: "-x" }, [1, Math.exp(-0.4)]],
  [{ breakage: { rate: 1 } }, [Math.exp(0.4), 1, 2 * Math.exp(-0.4 / 3), 6 * Math.exp(-0.2)]],
  [{ breakage: { rate: 1, daughters: "symmetric" } }, [Math.exp(0.4), 1, 2 * Math.exp(-0.2)]],
  [{ nucleation: { rate: (now) => now.moment(0) } }, [Math.exp(0.4), 1]],
])("solves %j exactly", (processes, exact) => {
  expectClose(finalOf(processes).moments, exact, 1e-9);
});

test("agrees with QMOM when every process that closes is present", () => {
  const problem = {
    ...base,
    growth: "c*(1 + 0.2*x)",
    nucleation: { rate: "c*m2", size: 0.1 },
    aggregation: "0.1*(1 + x)*(2 + 2*y)",
    breakage: { rate: "c", daughters: { density: "12*z*(1 - z)" } },
    removal: "t",
    feed: { rate: 1, distribution: { lognormal: { median: 1, geometricSd: 1.2 } } },
    states: { c: { initial: 1, rate: "-0.01*delayed(integral(x*(1 + x)), 0.1)", perMassFormed: -0.1 } },
    time: { end: 0.2 },
  };
  const [closed, quadrature] = [closedMoments(), qmom()].map((method) => solve(problem, method, { tolerance: 1e-9 }));
  expectClose(closed.final.moments, quadrature.final.moments, 1e-9);
  expectClose(closed.final.states.c, quadrature.final.states.c, 1e-9);
  expect(closed.balanceError).toBeLessThan(1e-14);
});

test("follows the higher moments that a law uses", () => {
  const { states } = finalOf({ growth: "x", states: { s: { initial: 0, rate: "m8" } } });
  expectClose(states.s, (40320 * Math.expm1(3.2)) / 8, 1e-9);
});

test.each([
  [{ growth: "x^2" }, ["growth"]],
  [{ growth: "if(x < 1, 1, 2)" }, ["growth"]],
  [{ growth: () => 1 }, ["growth"]],
  [{ growth: -1 }, ["growth"]],
  [{ growth: "(t - 0.1)*(t - 0.3)" }, ["growth"]],
  [{ removal: "x" }, ["removal"]],
  [{ breakage: { rate: "x" } }, ["breakage", "rate"]],
  [{ aggregation: "x^2 + y^2" }, ["aggregation"]],
  [{ aggregation: "100 - x - y" }, ["aggregation"]],
  [{ aggregation: 1, coordinate: "length" }, ["aggregation"]],
  [{ nucleation: { rate: "integral(sqrt(x))" } }, []],
  [{ nucleation: { rate: (now) => now.moment(7) } }, []],
])("finds that %j does not close", (processes, path) => {
  expect(failure(() => finalOf(processes))).toMatchObject({ name: "InputError", code: "not-closed", path });
});
