import { CancelledError, ComputationError } from "@ostwald/numerics";
import { expect, it } from "vitest";
import { compareStudy, EXAMPLES, renderReport, runStudy } from "../../src";
import { tryMethod } from "../../src/compare/trial";
import { defaultMethods } from "../../src/population/methods";
import { expectClose, failure } from "./support";

const study = {
  ostwald: 1,
  study: "population-balance",
  coordinate: "volume",
  initial: { density: "exp(-x)" },
  removal: "x",
  method: { name: "qmom", nodes: 2 },
  time: { end: 1, outputs: [0.5, 0.5] },
};

it("gives every method its error or its reason, and the study's own method its options", async () => {
  const result = await compareStudy(study);
  const { methods, unsolved } = result.tables;
  expect([...methods.name, ...unsolved.name].sort()).toEqual(
    [...defaultMethods().map(({ name }) => name), "auto, moments only"].sort(),
  );
  expect(unsolved.status[unsolved.name.indexOf("closed-moments")]).toBe("does not apply");

  // The two Gauss-Laguerre nodes stay put while their weights decay; the true moments are k! / (1 + t)^(k + 1).
  const nodes = [2 - Math.SQRT2, 2 + Math.SQRT2];
  const errors = [0.5, 1].flatMap((t) =>
    [1, 1, 2, 6].map((factorial, k) => {
      const closure = nodes.reduce((sum, x) => sum + (1 - x / 4) * x ** k * Math.exp(-x * t), 0);
      return Math.abs((closure * (1 + t) ** (k + 1)) / factorial - 1);
    }),
  );
  expectClose(methods.momentError[methods.name.indexOf("qmom")], Math.max(...errors), 1e-3);
  expect(methods.countError[methods.name.indexOf("qmom")]).toBeNull();

  const row = methods.name.indexOf("finite-volume");
  const verified = await runStudy({ ...study, method: "finite-volume", tolerance: 1e-3, verify: true });
  expect(Math.max(methods.momentError[row], methods.countError[row])).toBeLessThanOrEqual(
    1.1 * verified.summary.errorEstimate,
  );
  expect(methods.countError[methods.name.indexOf("auto")]).toBeLessThan(1e-3);
  expect(renderReport(result)).toMatch(/<text class="point[^>]*>finite-volume</);
});

it("lists methods that run out of time, and still has a reference", async () => {
  const { tables, summary } = await compareStudy(study, { timeLimit: 1e-9 });
  expect(tables.unsolved.status[tables.unsolved.name.indexOf("finite-volume")]).toBe("too slow");
  expect(summary.referenceMomentError).toBeLessThan(1e-3);
});

it("turns a method's failure into its status, but lets the caller cancel", () => {
  const throwing = (error) => () => {
    throw error;
  };
  expect(tryMethod(throwing(new ComputationError("step-too-small", "stuck")), 1, {})).toEqual({
    status: "failed",
    reason: "stuck",
  });
  expect(() => tryMethod(throwing(new CancelledError()), 1, { signal: { aborted: true } })).toThrow(CancelledError);
});

it("reports a fault of the study as run does", async () => {
  const text = EXAMPLES.find(({ name }) => name === "fines-loop").text.replace("0.6*exp", "-0.6*exp");
  const error = await failure(compareStudy(text));
  expect([error.code, error.path.join("."), typeof error.place.line]).toEqual([
    "negative-rate",
    "finesLoop.classification",
    "number",
  ]);
});

it("the bundled fines loop is Qamar's", async () => {
  const { summary, tables } = await runStudy(EXAMPLES.find(({ name }) => name === "fines-loop").text);
  expectClose(summary.crystalMass, 36.25 * 0.000716183491, 1e-3);
  expectClose(tables.ledger.pipe[0], (0.24 * 0.09915) / 0.90085, 1e-12);
  expect(summary.balanceError).toBeLessThan(1e-12);
});
