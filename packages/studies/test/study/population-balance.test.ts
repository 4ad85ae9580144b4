import { describe, expect, test } from "vitest";
import { balance, expectClose, failure, withFiles } from "./support";

const one = { monodisperse: { size: 1 } };

describe.each(["auto", "finite-volume", "qmom"])("%s", (method) => {
  test("equal numbers of 10 and 20 um have d32 = 18 and d43 = 18.89 um", async () => {
    const initial = [{ monodisperse: { size: "10 um" } }, { monodisperse: { size: "20 um" } }];
    const { summary } = await balance({ initial, method });
    expectClose(summary.d32, 18e-6, 2e-4);
    expectClose(summary.d43, 170e-6 / 9, 2e-4);
  });

  test.each([[[0]], [[0, "1 min", 60, "2 min"]]])("the output times %j each get a finite row", async (outputs) => {
    const initial = { normal: { mean: 10, sd: 1 } };
    const { tables } = await balance({ initial, growth: 0.1, method, time: { end: "2 min", outputs } });
    for (const column of Object.values(tables.history))
      expect(column.filter(Number.isFinite)).toHaveLength(outputs.length);
  });

  test("an empty vessel has null sizes, and its result survives JSON", async () => {
    const result = await balance({ growth: 1, method });
    expect(result.summary).toMatchObject({ m0: 0, d32: null, d43: null, d50: null });
    expect(JSON.parse(JSON.stringify(result))).toStrictEqual(result);
  });

  test("feed and removal approach their balance, and the ledger adds up", async () => {
    const feed = { rate: 3, distribution: { normal: { number: 2, mean: 5, sd: 0.5 } } };
    const { summary, tables } = await balance({ feed, removal: 2, method, tolerance: 1e-5 });
    expectClose(summary.m0, 3 * (1 - Math.exp(-2)), 1e-4);
    const { present, fed, removed } = tables.ledger;
    expectClose(fed.at(-1), 6 * (125 + 3 * 5 * 0.25), 1e-3);
    expectClose(present.at(-1) + removed.at(-1), fed.at(-1), 1e-9);
  });

  // With breakage at rate 1, the second moment of volume changes at the rate (integral of z^2 over the fragments) - 1.
  test.each([
    ["uniform", 2 / 3],
    ["symmetric", 1 / 2],
    ["12*z*(1 - z)", 3 / 5],
  ])("%s daughters", async (daughters, share) => {
    const initial = { density: "exp(-x)" };
    const { summary } = await balance({ coordinate: "volume", initial, breakage: { rate: 1, daughters }, method });
    expectClose(summary.m0, Math.E, 5e-3);
    expectClose(summary.m2, 2 * Math.exp(share - 1), 1e-2);
  });
});

test("a lognormal has its known sizes as lengths and as volumes", async () => {
  const asLength = { initial: { lognormal: { median: "50 um", geometricSd: 1.5 } } };
  const asVolume = { coordinate: "volume", initial: { lognormal: { median: "pi/6*5e-5^3", geometricSd: "1.5^3" } } };
  for (const keys of [asLength, asVolume]) {
    const { summary } = await balance(keys);
    for (const [name, size] of Object.entries({ d50: 81.88e-6, d32: 75.42e-6, d43: 88.89e-6 })) {
      expectClose(summary[name], size, 2e-3);
    }
  }
});

describe("a size file", () => {
  const files = withFiles({ "a.csv": "lower (um),upper (um),volume (%)\n10,20,50\n20,40,50\n" });
  // The volume is even in log size from 10 to 40 um.
  const d43 = 30e-6 / Math.log(4);

  test.each([
    ["length", { m3: 6 / Math.PI }],
    ["volume", { m1: 1 }],
  ])("gives the same spheres on a %s coordinate", async (coordinate, scale) => {
    const { summary, warnings } = await balance({ coordinate, initial: { file: "a.csv", scale } }, files);
    expectClose(summary.m0, (2 / Math.PI / Math.log(4)) * (1e15 - 1e15 / 64), 1e-3);
    expectClose(summary.d43, d43, 2e-3);
    expectClose(summary.d50, 20e-6, 2e-3);
    expect(warnings).toEqual([]);
  });

  test("without a scale says what amount it took", async () => {
    const { summary, warnings } = await balance({ initial: { file: "a.csv" } }, files);
    expectClose(summary.m0, 1, 1e-6);
    expect(warnings).toEqual([expect.stringContaining("m0 = 1")]);
  });

  test("that is blank or missing is named", async () => {
    const blank = withFiles({ "a.csv": "lower (um),upper (um),count\n10,20,0\n20,40,0\n" });
    expect((await failure(balance({ initial: { file: "a.csv" } }, blank))).path).toEqual(["initial", "file"]);
    expect((await failure(balance({ initial: [one, { file: "b.csv" }] }))).message).toMatch(/initial\[1\].file.*b.csv/);
  });
});

test("a sum is scaled as a whole, and moments start a moment method", async () => {
  const sum = { sum: [one, { monodisperse: { number: 3, size: 2 } }], scale: { m0: 8 } };
  expectClose((await balance({ initial: sum })).summary.m1, 14, 1e-9);
  const initial = { moments: [1, 1, 2, 6, 24, 120] };
  expectClose((await balance({ initial, growth: 1, method: "qmom" })).summary.m2, 5, 1e-6);
});

test("states may use integrals and delays, and stop the run", async () => {
  const states = { a: { initial: 0, rate: "integral(2*x)" }, b: { initial: 0, rate: "delayed(a, 1)" } };
  const { summary } = await balance({ initial: one, states, time: { end: 10, stopWhen: "a > 6" }, tolerance: 1e-6 });
  expect(summary.status).toBe("stopped");
  expectClose(summary.t, 3, 1e-6);
  expectClose(summary.b, 4, 1e-5);
});

test("a result claims only the units that the study gave", async () => {
  const claimed = async (keys) => (await balance({ initial: one, ...keys })).units;
  const bare = await claimed({});
  expect(bare.summary).toEqual({ errorEstimate: "1", balanceError: "1" });
  expect(bare.history).toEqual({});
  expect((await claimed({ time: { end: "1 h" } })).history).toEqual({ t: "s" });
  expect((await claimed({ parameters: { tau: "1 h" }, removal: "2/tau" })).history).toEqual({ t: "s" });
  const { summary } = await claimed({
    initial: { monodisperse: { number: "5 /mL", size: "1 um" } },
    states: { c: { initial: "1 g/L" } },
  });
  expect(summary).toMatchObject({ m0: "1/m3", m3: "m3/m3", d43: "m", c: "kg/m3" });
  expect(summary.t).toBeUndefined();
});

test("the study of a result has its defaults, and runs again to the same numbers", async () => {
  const first = await balance({
    initial: { normal: { mean: "1 mm", sd: "0.1 mm" } },
    growth: "1 um/s",
    method: "qmom",
  });
  expect(first.study).toMatchObject({
    method: { name: "qmom", nodes: 3 },
    tolerance: 1e-3,
    verify: false,
    distribution: true,
    time: { outputs: { count: 101 } },
  });
  expect(first.summary).toMatchObject({ method: "qmom", errorEstimate: null });
  expect(first.tables.history.t).toHaveLength(101);
  const again = await balance(first.study);
  expect({ ...again, seconds: 0 }).toEqual({ ...first, seconds: 0 });
});

test("verify gives a named method an estimate, and distribution: false leaves out the classes", async () => {
  const keys = { initial: { normal: { mean: 5, sd: 1 } }, growth: 1 };
  expect((await balance({ ...keys, method: "qmom", verify: true })).summary.errorEstimate).toBeLessThan(1e-2);
  expect(Object.keys((await balance({ ...keys, distribution: false })).tables)).toEqual(["history", "ledger"]);
});

test("a run reports its progress and can be cancelled", async () => {
  const signal = { aborted: false };
  const onProgress = () => Object.assign(signal, { aborted: true });
  const error = await failure(balance({ initial: one, growth: "x", aggregation: 1 }, { signal, onProgress }));
  expect(error.code).toBe("cancelled");
});
