import { Random } from "@ostwald/numerics";
import { erf } from "@ostwald/numerics/internal";
import { describe, expect, test } from "vitest";
import { EXAMPLES, renderReport, runStudy } from "../../src";
import { csv } from "../read/support";
import { expectClose, failure, withFiles } from "../study/support";
import { estimates, runFit, runFitted } from "./support";

const TIMES = [0, 7, 19, 30, 55, 80];

// With a constant kernel, m0 = N / (1 + kernel N t / 2).
const coagulation = {
  study: "population-balance",
  coordinate: "volume",
  initial: { monodisperse: { number: 1, size: 1 } },
};
const counts = (number, kernel = 0.05) => TIMES.map((t) => [t, number / (1 + (kernel * number * t) / 2)]);
const COUNTS = { "n.csv": csv(["t", "N"], ...counts(1)) };
const ofCounts = { file: "n.csv", time: { column: "t" }, observed: { m0: { column: "N" } } };
const simple = { model: { ...coagulation, aggregation: "k" }, estimate: { k: 0.01 }, data: ofCounts };

// Seeds of 50 ± 5 um that all grow at one rate.
const growing = {
  study: "population-balance",
  coordinate: "length",
  initial: { normal: { mean: "50 um", sd: "5 um" } },
  growth: "0.5 um/min",
};

describe("what can be estimated", () => {
  test("a name in a formula, a parameter and a key all reach the closed form", async () => {
    for (const [model, estimate] of [
      [{ aggregation: "k" }, { k: 0.01 }],
      [{ parameters: { k: 0.01, twice: "2*k" }, aggregation: "twice/2" }, { k: null }],
      [{}, { aggregation: { start: 1, min: 1e-4, max: 10 } }],
    ]) {
      const result = await runFit({ model: { ...coagulation, ...model }, estimate, data: ofCounts }, COUNTS);
      expectClose(result.tables.parameters.value[0], 0.05, 1e-4);
      expect(result.warnings).toEqual([]);
      expectClose((await runFitted(result)).summary.m0, 1 / 3, 1e-3);
    }
  });

  test("runs from two files share one parameter and have one each", async () => {
    const files = { ...COUNTS, "more.csv": csv(["t", "N"], ...counts(3)) };
    const estimate = { k: 0.01, "initial.monodisperse.number": { perRun: true } };
    const found = estimates(
      await runFit({ ...simple, estimate, data: [ofCounts, { ...ofCounts, file: "more.csv" }] }, files),
    );
    expectClose(found["initial.monodisperse.number[more]"].value, 3, 1e-4);
    expectClose(found.k.value, 0.05, 1e-4);
  });

  test("a model by path finds its own files, and the fitted study takes them along", async () => {
    const files = {
      "models/a.yaml":
        "ostwald: 1\nstudy: population-balance\ncoordinate: length\ngrowth: 1 um/min\ntime: { end: 1 h }\ninitial: { file: s.csv, record: 1, scale: { m0: 1 } }",
      "models/s.csv": csv(["lower (um)", "upper (um)", "count"], [10, 20, 1], [20, 40, 1]),
      // An even spread in log size from 10 to 40 has the mean 30 / ln 4.
      "d.csv": csv(["t (min)", "mean (um)"], ...TIMES.map((t) => [t, 30 / Math.log(4) + 2 * t])),
    };
    const data = { file: "d.csv", time: { column: "t" }, observed: { "m1/m0": { column: "mean" } } };
    const result = await runFit({ model: "models/a.yaml", estimate: { growth: {} }, data }, files);
    expect(estimates(result).growth.unit).toBe("m/s");
    expectClose((await runFitted(result)).summary.m1, 1e-6 * (30 / Math.log(4) + 120), 1e-3);
  });

  test("a product of two parameters is named, and gets no intervals", async () => {
    const result = await runFit(
      { ...simple, model: { ...coagulation, aggregation: "a*b" }, estimate: { a: 0.1, b: 0.2 } },
      COUNTS,
    );
    expect(result.warnings.join()).toMatch(/cannot tell a and b apart/);
    expect(result.tables.parameters.low95).toEqual([null, null]);
  });

  test("trials at which the model fails are lost, and the fit is not", async () => {
    const model = { ...coagulation, aggregation: "sqrt(k - 1)" };
    const result = await runFit({ ...simple, model, estimate: { k: 1.5 } }, COUNTS);
    expectClose(estimates(result).k.value - 1, 0.0025, 1e-3);
    expect(result.summary.failedEvaluations).toBeGreaterThan(0);
  });
});

describe("what can be observed", () => {
  const normalBelow = (x, mean) => (1 + erf((x - mean) / 5 / Math.SQRT2)) / 2;

  test("whole distributions, by number", async () => {
    const table = (mean) =>
      csv(
        ["lower (um)", "upper (um)", "count"],
        ...Array.from({ length: 30 }, (_, i) => 4 * i + 4).map((x) => [
          x,
          x + 4,
          (1e5 * (normalBelow(x + 4, mean) - normalBelow(x, mean))).toFixed(0),
        ]),
      );
    const distributions = [
      { file: "a.csv", time: 0 },
      { file: "b.csv", time: "30 min" },
    ];
    const estimate = { growth: "0.8 um/min", "initial.normal.sd": "7 um" };
    const result = await runFit(
      { model: growing, estimate, data: { distributions } },
      { "a.csv": table(50), "b.csv": table(80) },
    );
    expectClose(result.tables.parameters.value[0], 1e-6 / 60, 1e-3);
    expectClose(result.tables.parameters.value[1], 5e-6, 2e-3);
    expect(renderReport(result)).toContain("Share of the number");
  });

  test("percentiles, with an empty cell", async () => {
    const model = { ...growing, initial: { monodisperse: { size: "50 um" } } };
    const data = { file: "d.csv", time: { column: "t" }, observed: { d50: { column: "D50", sd: "2 %" } } };
    const files = { "d.csv": csv(["t (min)", "D50 (um)"], [0, 50], [5, ""], [10, 60], [25, 75]) };
    const result = await runFit({ model, estimate: { growth: null }, data }, files);
    expectClose(estimates(result).growth.value, 1e-6 / 60, 1e-3);
    expect(result.tables.fitted.t).toEqual([0, 600, 1500]);
  });

  test("a calibrated signal of a state, with errors from a column", async () => {
    const model = { ...growing, growth: undefined, states: { s: { initial: 2, rate: "-k*s" } } };
    const signal = { column: "y", expression: "offset + 3*s", sd: { column: "e" } };
    const rows = TIMES.map((t, i) => [t, 0.4 + 6 * Math.exp(-0.03 * t) + (i === 2 ? 1 : 0), i === 2 ? 1e4 : 0.01]);
    const data = { file: "d.csv", time: { column: "t" }, observed: { signal } };
    const found = estimates(
      await runFit({ model, estimate: { k: 0.1, offset: 0 }, data }, { "d.csv": csv(["t", "y", "e"], ...rows) }),
    );
    expectClose(found.k.value, 0.03, 1e-3);
    expectClose(found.offset.value, 0.4, 1e-3);
  });

  test("a long temperature record in its own file drives the model from start", async () => {
    // Growth of k TC while TC = 50 - t/100 adds k (50 t - t^2/200).
    const model = {
      study: "crystallizer",
      vessel: { volume: 1 },
      crystal: { density: 1000, shapeFactor: 1 },
      solute: { measure: "kg/m3", initial: 100, solubility: 1 },
      seeds: { mass: "1 mg", shape: { monodisperse: { size: "10 um" } } },
      kinetics: { growth: "k*TC" },
    };
    const files = {
      "T.csv": csv(
        ["t (s)", "T (degC)"],
        ...Array.from({ length: 1000 }, (_, i) => [3 * i, (50 - (3 * i - 500) / 100).toFixed(2)]),
      ),
      "d.csv": csv(
        ["t (s)", "D (um)"],
        [100, 999],
        ...[400, 900, 2000].map((t) => [t + 500, 10 + 1e-3 * (50 * t - t ** 2 / 200)]),
      ),
    };
    const data = {
      file: "d.csv",
      time: { column: "t" },
      start: "500 s",
      temperature: { file: "T.csv", column: "T" },
      observed: { d43: { column: "D" } },
    };
    const result = await runFit({ model, estimate: { k: 3e-9 }, data }, files);
    expectClose(estimates(result).k.value, 1e-9, 1e-4);
    expect(result.notes.join()).toMatch(/left out 1 of 4 rows.*were averaged/);
  });
});

test("the intervals cover the truth in about 95% of 200 trials", async () => {
  const estimate = { k: 0.04, "initial.monodisperse.number": null };
  const covered = [0, 0];
  for (let trial = 0; trial < 200; trial++) {
    const random = new Random(1, trial);
    const files = { "n.csv": csv(["t", "N"], ...counts(1).map(([t, number]) => [t, number + 0.02 * random.normal()])) };
    const { low95, high95 } = (await runFit({ ...simple, estimate }, files)).tables.parameters;
    for (const [j, truth] of [0.05, 1].entries()) covered[j] += low95[j] < truth && truth < high95[j];
  }
  // Three binomial standard deviations.
  for (const count of covered) expect(Math.abs(count - 190)).toBeLessThanOrEqual(9);
});

describe("files of one run that give clock times", () => {
  const clock = (t) => new Date(Date.UTC(2024, 0, 31, 23, 59, 30 + t)).toISOString().slice(0, 19);
  const table = (rows, from) => csv(["t", "N"], ...rows.map(([t, number]) => [clock(t).slice(from), number]));

  test.each([0, 11])("count from the earliest row, in either order and past midnight", async (from) => {
    const files = { "all.csv": table(counts(1), 0), "late.csv": table(counts(1).slice(2), from) };
    const data = Object.keys(files).map((file) => ({ ...ofCounts, name: "a", file }));
    for (const entries of [data, data.toReversed()]) {
      const { tables } = await runFit({ ...simple, data: entries }, files);
      expectClose(tables.parameters.value[0], 0.05, 1e-4);
    }
  });
});

test("a run's name that is mistyped in one row is a warning", async () => {
  const files = { "n.csv": csv(["run", "t", "N"], ...counts(1).map((row, i) => [i === 2 ? "A." : "A", ...row])) };
  const { warnings } = await runFit({ ...simple, data: { ...ofCounts, run: "run" } }, files);
  expect(warnings).toEqual([expect.stringMatching(/Line 4 is the only row of run "A."/)]);
});

test("two threads give the bits of one, bootstrap included", async () => {
  const files = { "n.csv": csv(["t", "N"], ...counts(1).map(([t, number]) => [t, number.toFixed(2)])) };
  const [one, two] = await Promise.all(
    [1, 2].map((threads) => runFit({ ...simple, starts: 3, bootstrap: 40 }, files, { threads })),
  );
  expect({ ...two, seconds: 0 }).toEqual({ ...one, seconds: 0 });
  const { value, bootstrapLow95, bootstrapHigh95 } = estimates(one).k;
  expect(bootstrapLow95 < value && value < bootstrapHigh95).toBe(true);
});

describe("msmpr-fit", () => {
  const { text, files } = EXAMPLES.find(({ name }) => name === "fit-oversize");

  test("the example's intervals hold its true rates, and its fitted study runs", async () => {
    const result = await runStudy(text, withFiles(files));
    for (const [name, truth] of Object.entries({
      nucleationRate: 2e9,
      growthRate: 5e-8,
      kernel: 3e-14,
      magmaDensity: 24.2,
    })) {
      const { value, standardError } = estimates(result)[name];
      expect(Math.abs(value - truth)).toBeLessThan(3 * standardError);
    }
    expectClose((await runFitted(result)).summary.phi, result.summary.phi, 1e-12);
  });

  test("a heading in capitals keeps its unit", async () => {
    const loud = { "synthetic-oversize.csv": files["synthetic-oversize.csv"].toUpperCase() };
    expectClose((await runStudy(text, withFiles(loud))).summary.magmaDensity, 24.2, 0.02);
  });

  test("a magma density that the rates cannot give is a warning", async () => {
    const { warnings } = await runStudy(text.replace("24 g/L", "50 g/L"), withFiles(files));
    expect(warnings.join()).toMatch(/but 50 was measured/);
  });

  test("a plain exponential gives its two rates, and no kernel", async () => {
    const rows = [0, 10, 30, 60, 100, 150, 200].map((size) => [size, (1e6 * Math.exp(-size / 30)).toPrecision(4)]);
    const result = await runStudy(
      text,
      withFiles({ "synthetic-oversize.csv": csv(["size (um)", "oversize (1/mL)"], ...rows, [900, 0]) }),
    );
    expectClose(result.summary.nucleationRate, 1e12 / 600, 1e-3);
    expectClose(result.summary.growthRate, 30e-6 / 600, 1e-3);
    expect(result.warnings.join()).toMatch(/no agglomeration/);
  });

  test.each([
    [
      [
        [1, 1],
        [2, 2],
        [3, 3],
        [4, 4],
      ],
      /data.oversize: the number does not fall/,
    ],
    [
      [
        [1, 3],
        [2, 2],
        [3, 1],
      ],
      /data.size: three rates need at least 4/,
    ],
    [
      [
        [1, 3],
        [2, -2],
        [3, 1],
        [4, 1],
      ],
      /data.oversize: .*line 3/,
    ],
  ])("bad counts are refused: %#", async (rows, message) => {
    const bad = { "synthetic-oversize.csv": csv(["size (um)", "oversize (1/mL)"], ...rows) };
    expect((await failure(runStudy(text, withFiles(bad)))).message).toMatch(message);
  });
});

const withData = (keys) => ({ data: { ...ofCounts, ...keys } });
const withModel = (keys) => ({ model: { ...simple.model, ...keys } });

test.each([
  [{ estimate: { k: 1, kk: 1 } }, /^estimate.kk: no formula of the model uses/],
  [{ estimate: {} }, /^estimate: expected at least one/],
  [{ estimate: { k: null } }, /^estimate.k.start: this key is missing/],
  [{ estimate: { k: { start: 1, min: 2 } } }, /^estimate.k.start: expected a value within/],
  [{ estimate: { k: { start: "1 1/s", max: "2 m" } } }, /^estimate.k.max: wrong dimension/],
  [{ estimate: { k: 1, "initial.monodisperse.nmber": 1 } }, /^estimate.initial.monodisperse.nmber: .*"number"/],
  [{ estimate: { k: 1, initial: 1 } }, /^estimate.initial: the model has an object/],
  [
    { ...withModel({ aggregation: "k*(x + y)", parameters: { k: 1 } }), estimate: { aggregation: 1 } },
    /has the formula/,
  ],
  [withModel({ agregation: 1 }), /^model.agregation: unknown key/],
  [withModel({ study: "fit" }), /^model.study: expected one of crystallizer/],
  [withModel({ aggregation: "-k" }), /^model.aggregation: in run n,/],
  [{ model: "n.csv" }, /^model: n.csv/],
  [withData({ observed: { m0: { column: "M" } } }), /^data.observed.m0.column: /],
  [withData({ observed: { d34: { column: "N" } } }), /^data.observed.d34: .*d34/],
  [withData({ observed: { m0: { column: "N", sd: "1 um" } } }), /^data.observed.m0.sd: expected a bare number/],
  [withData({ observed: { m0: { column: "N", unit: "1/mL", sd: 1 } } }), /^data.observed.m0.sd: .*like the column/],
  [
    withData({ observed: { y: { column: "N", expression: "ln(m0 - 5)" } } }),
    /^data.observed.y: in run n, the formula gives NaN/,
  ],
  [withData({ observed: undefined }), /^data.observed: this key is missing/],
  [withData({ time: undefined }), /^data.time: this key is missing/],
  [withData({ start: 100 }), /^data.start: .*no row/],
  [withData({ conditions: { k: 1 } }), /^data.conditions.k: estimate.k sets this too/],
  [withData({ conditions: { q: 1 } }), /^data.conditions.q: no formula/],
  [
    withData({ conditions: { tolerance: { column: "N", units: "m" } } }),
    /^data.conditions.tolerance.units: unknown key/,
  ],
  [withData({ temperature: { column: "N", unit: "K" } }), /^data.temperature: only a crystallizer/],
  [{ ...withData({ end: 0 }), estimate: { k: 1, growth: 1 } }, /^data: 1 measurements cannot fix 2/],
  [{ bootstrap: 5 }, /^bootstrap: expected 0, or at least 40/],
])("bad input names its key: %#", async (change, message) => {
  const error = await failure(runFit({ ...simple, ...change }, COUNTS));
  expect(error.code).toBeTypeOf("string");
  expect(error.message).toMatch(message);
});
