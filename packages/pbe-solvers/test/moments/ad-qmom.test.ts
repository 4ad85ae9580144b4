import { expect, test } from "vitest";
import { adQmom, qmom, solve } from "../../src";
import { expectClose, failure } from "./support";

test.each([4, 6, 10])("the series of order %i converge at that order", (order) => {
  // Under a constant kernel the moments of an exponential are k! (1 + t/2)^(k-1).
  const problem = {
    coordinate: "volume",
    initial: { density: "exp(-x)" },
    aggregation: 1,
    time: { end: 2e4, outputs: [2e4] },
  };
  const [coarse, fine] = [1e-3, 1e-8].map((tolerance) => {
    const { final, cost, diagnostics } = solve(problem, adQmom({ order }), { tolerance });
    expect(diagnostics.fallbackSteps).toBe(0);
    return { steps: cost.steps, error: Math.abs(final.moments[0] * 10001 - 1) };
  });
  const measured = Math.log(coarse.error / fine.error) / Math.log(fine.steps / coarse.steps);
  expect(Math.abs(measured / order - 1)).toBeLessThan(0.15);
});

test("takes every function of the language, switches, integrals and delays", () => {
  const problem = {
    coordinate: "length",
    initial: { lognormal: { median: 1, geometricSd: 1.3 } },
    growth: "0.2*tanh(c)*(1 + erf(x))/sqrt(1 + x) + 0.01*abs(t - 1) + 0.02*c^x",
    nucleation: { rate: "if(m3 > 1.6, 0.3, 0.1)*min(c, 0.9)", size: 0.2 },
    aggregation: "0.05*log10(10 + x*y)*(1/x + 1/y)",
    breakage: { rate: "0.1*max(x - 1, 0)^2", daughters: { density: 1, pieces: [{ count: 1, fraction: 0.5 }] } },
    removal: "0.1*exp(-x)*ln(2 + t)",
    states: { c: { initial: 1, rate: "0.3*delayed(integral(exp(-x*m1)), 0.7) - 0.1*c", perMassFormed: -0.2 } },
    time: { end: 4 },
  };
  const [taylor, rungeKutta] = [adQmom(), qmom()].map((method) => solve(problem, method, { tolerance: 1e-9 }));
  for (const k of [0, 3, 5]) expectClose(taylor.history.moments[k], rungeKutta.history.moments[k], 1e-8);
  expectClose(taylor.history.states.c, rungeKutta.history.states.c, 1e-8);
  expect(taylor.diagnostics.fallbackSteps).toBe(0);
});

test("refuses a bare function, and names qmom", () => {
  const error = failure(() => solve({ coordinate: "length", growth: () => 1, time: { end: 1 } }, adQmom()));
  expect(error).toMatchObject({ code: "unsupported", path: ["growth"] });
  expect(error.message).toContain("use qmom");
  expect(failure(() => adQmom({ order: 1 })).path).toEqual(["method", "order"]);
});
