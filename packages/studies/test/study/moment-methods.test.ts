import { expect, test } from "vitest";
import { balance, expectClose, failure } from "./support";

const batch = { initial: { normal: { number: 1e9, mean: "100 um", sd: "10 um" } }, growth: "50 um/s" };

test.each([
  ..."qmom qmom-ode qmom-dae dqmom ad-qmom eqmom closed-moments lognormal gamma".split(" "),
  { name: "qmom-dae", nodes: 2, weighting: "laguerre" },
  { name: "dqmom", transformation: { power: 2 } },
  { name: "qmom", transformation: { exponential: { scale: "1 mm" } } },
  { name: "qmom-ode", nodes: 5, transformation: { tanh: { centre: "0.1 mm", width: "100 um" } } },
  { name: "ad-qmom", nodes: 4, order: 12 },
  { name: "eqmom", nodes: 2, kernel: "beta", largestSize: "1 mm", secondaryNodes: 8 },
  { name: "lognormal", secondaryNodes: 10 },
])("the method %j runs from a study", async (method) => {
  const { summary, tables } = await balance({ ...batch, method });
  const name = method.name ?? method;
  expect(summary.method).toBe(name);
  expectClose(summary.m2, 1e9 * (150e-6 ** 2 + 10e-6 ** 2), 1e-4);
  expect("distribution" in tables).toBe(["eqmom", "lognormal", "gamma"].includes(name));
});

test("the diagnostics of a method join the summary", async () => {
  const study = { initial: { normal: { mean: 0.4, sd: 0.03 } }, removal: "5*(1 - tanh(50*(x - 0.4)))", method: "qmom" };
  expectClose((await balance(study)).summary.quadratureError, 5.5e-2, 5e-3);
});

test.each([
  [{ name: "qmom", transformation: { exponential: { scale: "1 kg" } } }, "method.transformation.exponential.scale"],
  [{ name: "qmom", transformation: {} }, "exactly one"],
  [{ name: "eqmom", kernel: "beta" }, "method.largestSize"],
  [{ name: "closed-moments", nodes: 3 }, "nodes"],
])("the method %j is refused", async (method, text) => {
  expect((await failure(balance({ ...batch, method }))).message).toContain(text);
});
