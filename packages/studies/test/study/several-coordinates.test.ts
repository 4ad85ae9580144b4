import { describe, expect, test } from "vitest";
import { compareStudy } from "../../src";
import { balance, expectClose, failure, withFiles } from "./support";

const inTwo = (keys, options) => balance({ coordinate: ["L1", "L2"], ...keys }, options);
const point = { monodisperse: { number: "1e9 /m3", size: ["10 um", "20 um"] } };

describe("a population balance in several coordinates", () => {
  test.each(["auto", "closed-moments", "cqmom", "ecqmom", "dqmom", { name: "cqmom", nodes: [2, 1] }])(
    "%j grows needles, in the units given",
    async (method) => {
      const { summary, units, tables } = await inTwo({
        define: { volume: "L1^2*L2" },
        mass: "volume",
        initial: point,
        growth: ["1 um/min", "3 um/min"],
        states: { c: { initial: 1, perMassFormed: -1000 }, seen: { initial: 0, rate: "integral(L2) - m01" } },
        time: { end: "10 min", outputs: ["5 min"] },
        method,
      });
      expectClose(summary.m21, 1e9 * 20e-6 ** 2 * 50e-6, 1e-6);
      expectClose(1 - summary.c, 1000 * (2e-5 - 2e-6), 1e-6);
      expectClose(summary.L2Mean, 50e-6, 1e-9);
      expectClose(tables.history.L1Mean[0], 15e-6, 1e-9);
      expect([summary.seen, summary.L1Sd, summary.correlation]).toEqual([0, 0, null]);
      expect(units.summary).toMatchObject({ m00: "1/m3", m11: "m2/m3", L1Mean: "m" });
    },
  );

  test("a kernel reaches the partner through a defined name", async () => {
    const { summary } = await inTwo({
      define: { size: "L1 + L2" },
      initial: { monodisperse: { size: [1, 2] } },
      aggregation: { kernel: "0.1*(size + partner(size))", merge: ["sum", "sum"] },
      breakage: { rate: 0, daughters: "6*z*(1 - z)*2" },
    });
    expectClose(summary.m00, Math.exp(-0.3), 1e-6);
  });

  test("a factor of a product may be a size file", async () => {
    const files = withFiles({ "widths.csv": "lower (um),upper (um),count\n10,20,5\n20,40,5\n" });
    const product = [{ file: "widths.csv" }, { normal: { mean: "2 ug", sd: "0.1 ug" } }];
    const { summary, units } = await inTwo({ initial: { product, scale: { m00: "1e6 /kg" } } }, files);
    expectClose(summary.m11, ((1e6 * 15e-6) / Math.LN2) * 2e-9, 1e-9);
    expect(units.summary.L2Mean).toBe("kg");
  });

  test.each([
    [{ method: { name: "eqmom", nodes: [2, 2] } }, /eqmom takes one coordinate.*cqmom/],
    [{ method: "qmom" }, /qmom takes one coordinate/],
    [{ coordinate: "length", method: "cqmom" }, /cqmom takes several coordinates.*qmom/],
    [{ initial: point, growth: ["1 um/s", "1 kg/s"] }, /growth\[1\].*wrong dimension/],
    [{ growth: 1 }, /growth.*one entry for each coordinate/],
    [{ growth: [1] }, /one entry for each of L1, L2/],
    [{ nucleation: "L1" }, /"L1" has no value/],
    [{ states: { L1Mean: { initial: 0 } } }, /already has a meaning/],
    [
      {
        initial: {
          product: [{ monodisperse: { number: "1 /m3", size: 1 } }, { monodisperse: { number: "1 /m3", size: 1 } }],
        },
      },
      /once only/,
    ],
  ])("%j is refused", async (keys, message) => {
    expect((await failure(inTwo(keys))).message).toMatch(message);
  });

  test("methods are compared in one coordinate only", async () => {
    const study = { ostwald: 1, study: "population-balance", coordinate: ["a", "b"], time: { end: 1 } };
    expect((await failure(compareStudy(study))).code).toBe("unsupported");
  });
});
