import { describe, expect, test } from "vitest";
import { auto, cqmom, dqmom, ecqmom, qmom, solve } from "../../src";
import { errorOf, inTwo, METHODS } from "./support";

const initial = { lognormal: { median: [1, 2], geometricSd: [1.3, 1.4], correlation: 0.3 } };
const codes = ({ warnings }) => warnings.map(({ code }) => code);

describe("what can be said of the error", () => {
  test.each([
    [{ growth: ["sqrt(a)", 1] }, ["growth", 0]],
    [{ removal: "a" }, ["removal"]],
    [{ aggregation: { kernel: 1, merge: ["cubes", "sum"] } }, ["aggregation"]],
    [{ aggregation: "5 - a - partner(a)" }, ["aggregation"]],
    [{ states: { u: { initial: 0, rate: "integral(sqrt(a))" } } }, []],
    [{ states: { u: { initial: 0, rate: (now) => now.moment(0.5, 0) } } }, []],
  ])("auto refuses %j, and names the methods", (keys, path) => {
    const error = errorOf(() => solve(inTwo({ initial, ...keys })));
    expect(error).toMatchObject({ code: "not-closed", path });
    expect(error.message).toMatch(/no error can be stated.*cqmom, ecqmom or dqmom/);
  });

  test("verify measures a closure's error where the moments close, and says so where they do not", () => {
    const problem = inTwo({ initial, aggregation: 1 });
    const rough = solve(problem, dqmom({ nodes: 1 }), { verify: true });
    const { m10, m20 } = rough.initial.moments;
    expect(rough.errorEstimate).toBeGreaterThanOrEqual(1 - m20 / (m10 ** 2 * Math.exp(Math.log(1.3) ** 2)));
    expect(codes(rough)).toContain("tolerance-not-met");
    expect(solve(problem, cqmom(), { verify: true }).errorEstimate).toBeLessThan(1e-4);
    const open = solve(inTwo({ initial, removal: "a" }), cqmom(), { verify: true });
    expect([open.errorEstimate, codes(open)]).toEqual([null, ["not-verified"]]);
  });

  test("a mass that the rules do not conserve shows in the balance", () => {
    const solution = solve(inTwo({ initial, aggregation: 1, mass: "a*b" }));
    expect(solution.balanceError).toBeGreaterThan(0.3);
    expect(codes(solution)).toEqual(["mass-not-conserved"]);
    const breakage = { rate: 1, split: ["keep", "cubes"] };
    expect(solve(inTwo({ initial, breakage })).massFormula).toBe("b^3");
  });

  test("DQMOM says when its equations never held", () => {
    const solution = solve(inTwo({ initial: { monodisperse: { size: [1, 2] } }, aggregation: 1 }), dqmom());
    expect(codes(solution)).toEqual(["fell-back"]);
  });

  test.each([...METHODS, ["auto", auto]])("%s lets particles shrink, but not through zero", (_name, method) => {
    const keys = { initial: { normal: { mean: [10, 10], sd: [0.5, 0.5] } }, growth: ["-a", -1] };
    expect(solve(inTwo({ ...keys, time: { end: 5 } }), method()).final.moments.m01).toBeCloseTo(5, 4);
    const error = errorOf(() => solve(inTwo({ ...keys, time: { end: 9.5 } }), method()));
    expect(error).toMatchObject({ code: "unsupported", path: ["growth", 1] });
    const nuclei = { ...keys, nucleation: { rate: 1, size: [1, 0.1] } };
    expect(errorOf(() => solve(inTwo(nuclei), method())).code).toBe("unsupported");
  });

  test("gelation ends the run with an error", () => {
    expect(errorOf(() => solve(inTwo({ initial, aggregation: "a*partner(a)", time: { end: 5 } }))).message).toMatch(
      /gelation/,
    );
  });
});

describe("bad input", () => {
  const inOne = { coordinate: "length", time: { end: 1 } };
  test.each([
    [() => solve(inTwo({}), qmom()), /qmom takes one coordinate.*cqmom/],
    [() => solve(inOne, cqmom()), /several coordinates.*qmom/],
    [() => solve(inOne, ecqmom()), /several coordinates.*eqmom/],
    [() => solve(inOne, dqmom({ nodes: [2, 2] })), /method.nodes/],
    [() => solve(inTwo({}), dqmom({ weighting: "laguerre" })), /method.weighting.*one coordinate/],
    [() => solve(inTwo({}), cqmom({ nodes: [2, 2, 2] })), /method.nodes.*2 entries/],
    [() => solve(inTwo({ coordinate: ["a", "b", "c"] }), ecqmom()), /up to 2 coordinates/],
    [() => cqmom({ nodes: [2, 9] }), /from 1 to 5/],
    [() => ecqmom({ secondaryNodes: 2 }), /secondaryNodes/],
  ])("a method that does not apply says so: %#", (run, message) => {
    expect(errorOf(run).message).toMatch(message);
  });

  test.each([
    [{ coordinate: ["a"] }, ["coordinate"]],
    [{ coordinate: ["a", "a"] }, ["coordinate", 1]],
    [{ coordinate: ["a", "m10"] }, ["coordinate", 1]],
    [{ states: { a: { initial: 0 } } }, ["states", "a"]],
    [{ states: { c: { initial: 0, perMassFormed: -1 } } }, ["states", "c", "perMassFormed"]],
    [{ growth: 1 }, ["growth"]],
    [{ growth: [1, "partner(a)"] }, ["growth", 1]],
    [{ growth: [1, "m3"] }, ["growth", 1]],
    [{ growth: [1, "sqrt(1 - b)"] }, ["growth", 1]],
    [{ nucleation: { rate: "a" } }, ["nucleation", "rate"]],
    [{ nucleation: { rate: 1, size: [0, -1] } }, ["nucleation", "size", 1]],
    [{ aggregation: "a + partner(b)" }, ["aggregation"]],
    [{ aggregation: { kernel: 1, merge: ["sum", "cube"] } }, ["aggregation", "merge", 1]],
    [{ aggregation: { kernel: 1, merge: ["sum", "2*b + partner(b)"] } }, ["aggregation", "merge", 1]],
    [{ breakage: { rate: 1, split: ["keep", "keep"] } }, ["breakage", "split"]],
    [{ removal: "1 - b" }, ["removal"]],
    [{ mass: "sqrt(a)" }, ["mass"]],
    [{ agregation: 1 }, ["agregation"]],
  ])("%j names its field", (keys, path) => {
    expect(errorOf(() => solve(inTwo({ initial, ...keys }), cqmom())).path).toEqual(path);
  });
});
