import { describe, expect, test } from "vitest";
import { dqmom, qmom, qmomDae, qmomOde, solve } from "../../src";
import { referenceProblems } from "../reference-problems";
import { expectClose, failure, reference } from "./support";

// Grosch (2007) counts in 1e9 particles and measures in mm.
const fines = {
  coordinate: "length",
  initial: { normal: { mean: 0.4, sd: 0.03 } },
  removal: "10*(1 - tanh(20*(x - 0.4)/0.4))/2",
  time: { end: 10 },
};
const exponential = { coordinate: "length", initial: { density: "13.4/0.154*exp(-x/0.154)" }, time: { end: 0 } };
const transformation = { tanh: { centre: 0.4, width: 0.02 } };

describe("diagnostics", () => {
  test.each([
    ["fines", fines, qmom, {}, [3.44e4, 4.22e12]],
    ["transformed fines", fines, qmom, { transformation }, [3.78, 924]],
    ["an exponential", exponential, qmom, {}, [558, 1.96e7]],
    ["an exponential in DQMOM", exponential, dqmom, {}, [92.9, 1.74e8]],
    ["an exponential with Laguerre weighting", exponential, qmom, { weighting: "laguerre" }, [190, 4.65e4]],
  ])("give the printed condition numbers of %s, for two and five nodes", (_, problem, method, options, printed) => {
    const numbers = [2, 5].map((nodes) => solve(problem, method({ nodes, ...options })).diagnostics.conditionNumber);
    expectClose(numbers, printed, 5e-3);
  });

  test("give the largest entries of table 1", () => {
    const plain = solve(fines, qmom()).diagnostics;
    const transformed = solve(fines, qmom({ transformation })).diagnostics;
    expectClose(
      [plain.quadratureError, transformed.quadratureError, transformed.momentError],
      [5.5e-2, 8.65e-2, 2.31e-2],
      5e-3,
    );
    expect(plain.momentError).toBeLessThan(1e-13);
  });

  test("scale out the units, and show a weight vanishing", () => {
    const { diagnostics } = solve(referenceProblems["grosch-fines-batch"], qmom());
    expectClose(diagnostics.scaledConditionNumber, solve(fines, qmom()).diagnostics.scaledConditionNumber, 1e-5);
    expect(diagnostics.finalScaledConditionNumber).toBeGreaterThan(1e20);
  });
});

describe.each([qmom, qmomOde, qmomDae, dqmom])("a transformation, formulation %#", (method) => {
  test("tailored to the fines leaves errors of 3.7% and 9.4% with ten nodes", () => {
    const { moments } = solve(fines, method({ nodes: 10, transformation })).final;
    const exact = reference["grosch-fines-batch"].expected.exact[2];
    expectClose(
      [Math.abs((1e9 * moments[0]) / exact[0] - 1), Math.abs(moments[3] / exact[3] - 1)],
      [0.037, 0.094],
      0.015,
    );
  });

  test("to volume makes the moments of aggregation exact", () => {
    const { final, balanceError } = solve(
      referenceProblems["qamar-2-constant"],
      method({ transformation: { power: 1 / 3 } }),
    );
    expectClose([final.moments[0], final.moments[3]], [1 / 51, 1], 1e-4);
    expect(balanceError).toBeLessThan(1e-4);
  });

  test("that is exponential follows growth and breakage, and warns that mass drifts", () => {
    const options = { nodes: 4, transformation: { exponential: { scale: 1 } } };
    const { final, warnings } = solve(referenceProblems["qamar-3"], method(options));
    expectClose(final.moments, reference["qamar-3"].expected.exact[1].slice(0, 4), 2e-3);
    expect(warnings.map(({ code }) => code)).toEqual(["mass-not-conserved"]);
    const nuclei = { coordinate: "length", growth: 1, nucleation: { rate: 1 }, time: { end: 1 } };
    expectClose(solve(nuclei, method(options)).final.moments, [1, 1 / 2, 1 / 3, 1 / 4], 2e-4);
  });
});

test("one node cannot conserve the cube of a length, and says so", () => {
  const { warnings } = solve(referenceProblems["qamar-2-constant"], qmom({ nodes: 1 }));
  expect(warnings.map(({ code }) => code)).toEqual(["mass-not-conserved"]);
});

test.each([
  [{ nodes: 0 }, ["nodes"]],
  [{ nodes: 13 }, ["nodes"]],
  [{ node: 3 }, ["node"]],
  [{ weighting: "hermite" }, ["weighting"]],
  [{ transformation: {} }, ["transformation"]],
  [{ transformation: { power: 0 } }, ["transformation", "power"]],
  [{ transformation: { tanh: { centre: 1 } } }, ["transformation", "tanh", "width"]],
  [{ transformation: { tanh: { centre: 1e-3, width: 1e-3 } } }, ["transformation"]],
])("the options %j are refused", (options, path) => {
  expect(failure(() => solve(fines, qmom(options))).path).toEqual(["method", ...path]);
});
