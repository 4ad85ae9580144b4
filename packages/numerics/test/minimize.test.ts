import { describe, expect, it } from "vitest";
import { ComputationError, minimize } from "../src";
import cases from "./reference/hock-schittkowski.json";
import { codeOf, errorOf, expectClose, seededRandom } from "./support";

const compile = (text) =>
  new Function("x", `return ${text.replace(/x(\d)/g, (_, j) => `x[${j - 1}]`).replaceAll("^", "**")}`);

/** The case with its variables in units of `units`, and its functions multiplied by the two factors. */
function programOf({ f, eq = [], ge = [], start, lower, upper }, units = start.map(() => 1), fFactor = 1, cFactor = 1) {
  const [objective, ...rows] = [f, ...eq, ...ge].map(compile);
  const convert = (list) => list?.map((value, j) => value * units[j]);
  const evaluate = (scaled, constraints) => {
    const x = scaled.map((value, j) => value / units[j]);
    for (const [i, row] of rows.entries()) constraints[i] = row(x) * cFactor ** (i % 2 ? 1 : -1);
    return fFactor * objective(x);
  };
  const bounds = { lower: convert(lower), upper: convert(upper) };
  return { start: convert(start), ...bounds, equalities: eq.length, inequalities: ge.length, evaluate };
}

const rosenbrock = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;

describe.each(cases)("$id", ({ parameters, expected }) => {
  it("gives the reference optimum and multipliers", () => {
    const found = minimize(programOf(parameters));
    expect(found.status).toBe("optimal");
    expect(found.optimality).toBeLessThanOrEqual(1e-8);
    expectClose(found.objective, expected.f, 5e-8, 5e-8);
    for (const [j, x] of expected.x.entries()) expectClose(found.x[j], x, 1e-5, 1e-5);
    for (const [i, m] of expected.multipliers.entries()) expectClose(found.multipliers[i], m, 1e-4, 1e-4);
  });

  it.each([1e-12, 1e12])("is solved in units from 1e-9 to 1e9, with the objective times %d", (factor) => {
    const units = parameters.start.map((_, j) => [1e-9, 1e9, 1][j % 3]);
    const found = minimize(programOf(parameters, units, factor, 1e7));
    expect(found.status).toBe("optimal");
    expectClose(found.objective / factor, expected.f, 5e-8, 5e-8);
  });
});

describe("minimize", () => {
  it("follows Rosenbrock's valley, with or without derivatives", () => {
    const derivatives = ([x, y], gradient) => gradient.set([-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)]);
    for (const extra of [{}, { derivatives }]) {
      const found = minimize({ start: [-1.2, 1], evaluate: rosenbrock, ...extra });
      expect(found.status).toBe("optimal");
      for (const value of found.x) expectClose(value, 1, 1e-6);
    }
  });

  it.each([50, 1e-13, 0, Math.log(2)])("is not misled by the slope at a start of %d", (start) => {
    const found = minimize({ start: [start], evaluate: ([x]) => Math.exp(x) - 2 * x });
    expect(found.status).toBe("optimal");
    expectClose(found.x[0], Math.log(2), 1e-5);
  });

  it("leaves a start that is a maximum", () => {
    expectClose(minimize({ start: [0], evaluate: ([x]) => x ** 4 - x * x }).objective, -0.25, 1e-12);
  });

  it("knows an optimum at which objective, slope and multipliers all vanish", () => {
    const random = seededRandom(4);
    for (let trial = 0; trial < 30; trial++) {
      const start = [10 * random() - 5, 10 * random() - 5];
      expect(minimize({ ...programOf(cases[0].parameters), start }).status).toBe("optimal");
    }
  });

  it("never leaves the bounds, and gives their multipliers", () => {
    const evaluate = ([x, y, z]) => {
      expect(x >= 0 && y <= 1 && z === 2).toBe(true);
      return x ** 2.5 + 3 * x - y * z;
    };
    const found = minimize({ start: [1, 0, 2], lower: [0, -5, 2], upper: [9, 1, 2], evaluate });
    expect([...found.x]).toEqual([0, 1, 2]);
    expectClose(found.boundMultipliers[0], 3, 1e-6);
    expectClose(found.boundMultipliers[1], -2, 1e-6);
  });

  it("gets past constraints whose linearization has no solution", () => {
    const evaluate = ([x, y], c) => {
      c[0] = x * y - 1;
      return x * x + y * y;
    };
    const found = minimize({ start: [0, 0], equalities: 1, evaluate });
    expect(found.status).toBe("optimal");
    expectClose(found.objective, 2, 1e-7);
  });

  it("takes an equality that is given twice", () => {
    const evaluate = ([x, y], c) => {
      c.set([x * x + y * y - 2, 3 * (x * x + y * y) - 6]);
      return x + y;
    };
    const found = minimize({ start: [0.3, -2], equalities: 2, evaluate });
    expect(found.status).toBe("optimal");
    expectClose(found.objective, -2, 1e-7);
  });

  it("names a constraint that cannot be met, and comes as near as it can", () => {
    const evaluate = ([x, y], c) => {
      c.set([5 - y, 1 - (x - 3) ** 2 - y * y]);
      return y;
    };
    const found = minimize({ start: [0, 2], upper: [1, 9], inequalities: 2, evaluate });
    expect(found.status).toBe("infeasible");
    expect(found.violated).toEqual([1]);
    expectClose(found.constraints[1], -3, 1e-6);
  });

  it("steps back from points where the function fails", () => {
    const failures = [() => Number.NaN, () => new ComputationError("step-too-small", "no")];
    for (const fail of failures) {
      const evaluate = ([x]) => {
        const value = x > 0 ? x - 0.01 * Math.log(x) : fail();
        if (value instanceof Error) throw value;
        return value;
      };
      expectClose(minimize({ start: [3], evaluate }).x[0], 0.01, 1e-4);
    }
  });

  it("converges on a noisy function of known precision", () => {
    const random = seededRandom(1);
    const evaluate = ([x, y]) => (1 + (x - 2) ** 2 + (x * y - 1) ** 2) * (1 + 1e-7 * (random() - 0.5));
    const found = minimize({ start: [1, 1], evaluate, precision: 1e-7 });
    expect(found.status).toBe("optimal");
    expectClose(found.x[1], 0.5, 2e-3);
  });

  it("does not call an unfinished or unbounded search optimal", () => {
    const early = minimize({ start: [-1.2, 1], evaluate: rosenbrock }, { maxIterations: 3 });
    expect([early.status, early.warnings[0].code]).toEqual(["iteration-limit", "iteration-limit"]);
    expect(minimize({ start: [1], evaluate: ([x]) => -x }).status).not.toBe("optimal");
  });

  it("refuses bad input, and can be cancelled", () => {
    const good = { start: [1, 1], evaluate: rosenbrock };
    expect(errorOf(() => minimize({ ...good, lower: [2, 0] })).path).toEqual(["start", 0]);
    expect(errorOf(() => minimize({ ...good, lower: [0, 0], upper: [1, -1] })).path).toEqual(["upper", 1]);
    expect(codeOf(() => minimize({ ...good, inequalities: 1 }))).toBe("not-finite");
    expect(codeOf(() => minimize(good, { tol: 1 }))).toBe("unknown-key");
    expect(codeOf(() => minimize(good, { signal: { aborted: true } }))).toBe("cancelled");
  });
});
