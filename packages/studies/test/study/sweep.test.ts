import { describe, expect, it } from "vitest";
import { checkStudy, formatSummary, renderReport, runStudy, studySchema } from "../../src";
import { expectClose, failure, withFiles } from "./support";

/** One particle of size 1 that grows for a unit of time: m1 = 1 + growth. */
const MODEL = {
  study: "population-balance",
  coordinate: "length",
  parameters: { a: 1, b: 0, c: 0 },
  initial: { moments: [1, 1, 1, 1, 1, 1] },
  growth: "a + b",
  distribution: false,
  time: { end: 1, outputs: [0, 1] },
};

function sweep(keys, options = {}) {
  return runStudy({ ostwald: 1, study: "sweep", model: MODEL, ...keys }, { threads: 1, ...options });
}

describe("a grid", () => {
  it("changes its last key fastest, and has each summary value and a status", async () => {
    const result = await sweep({ vary: { a: [1, 2, 3], b: { from: 0.1, to: 0.3, points: 3 } } });
    const { a, b, m1, status } = result.tables.runs;
    expect(a).toEqual([1, 1, 1, 2, 2, 2, 3, 3, 3]);
    expect(b).toEqual([0.1, 0.2, 0.3, 0.1, 0.2, 0.3, 0.1, 0.2, 0.3]);
    for (const [i, value] of m1.entries()) expectClose(value, 1 + a[i] + b[i], 1e-9);
    expect(new Set(status)).toEqual(new Set(["ok"]));
    expect(result.figures[0].series).toEqual([{ mark: "line", table: "runs", x: "a", y: "m1", groupBy: "b" }]);
    expect(renderReport(result)).toContain("Each run");
    expect(formatSummary(result)).toMatch(/3 +0.3 +4.3/);
  });

  it("gives quantities in SI, with their unit", async () => {
    const { tables, units } = await sweep({
      model: { ...MODEL, time: { end: 1 } },
      vary: { "time.end": { from: "1 min", to: "100 min", points: 3, scale: "log" } },
    });
    expect([tables.runs["time.end"], units.runs["time.end"]]).toEqual([[60, 600, 6000], "s"]);
    expectClose(tables.runs.m1[2], 6001, 1e-9);
  });

  it("records a failed point and goes on", async () => {
    const { tables, summary, warnings } = await sweep({ vary: { "time.end": [1, -1, 2] } });
    expect(tables.runs.status).toEqual(["ok", "failed", "ok"]);
    expect(tables.runs.m1[1]).toBeNull();
    expect(tables.runs.message[1]).toContain("time.end");
    expect([summary.failed, warnings[0]]).toEqual([1, expect.stringContaining("1 of 3 points failed")]);
  });

  it("warns if what is varied changes nothing", async () => {
    expect((await sweep({ vary: { c: [1, 2] } })).warnings).toEqual([expect.stringContaining("the same summary")]);
    expect((await sweep({ vary: { a: [1, 2] } })).warnings).toEqual([]);
  });

  it("keeps a varied key apart from a summary value of its name", async () => {
    const { runs } = (await sweep({ vary: { method: ["auto", "qmom"] } })).tables;
    expect([runs.method, runs["summary.method"]]).toEqual([
      ["auto", "qmom"],
      ["closed-moments", "qmom"],
    ]);
  });
});

it("a list leaves the model's own value where a point gives none, and is crossed with a grid", async () => {
  const { runs } = (await sweep({ points: [{ a: 5 }, { b: 2 }], vary: { "time.end": [1, 2] } })).tables;
  expect([runs.a, runs.b]).toEqual([
    [5, 5, 1, 1],
    [0, 0, 2, 2],
  ]);
  for (const [i, m1] of [6, 11, 4, 7].entries()) expectClose(runs.m1[i], m1, 1e-9);
});

it("reads the files that its model and its points name, and gives the same bits on two threads", async () => {
  const table = (count) => `Lower size (um),Upper size (um),Number\n10,20,${count}\n`;
  const model = "study: population-balance\ncoordinate: length\ninitial: { file: a.csv }\ntime: { end: 1 }";
  const known = { "in/model.yaml": model, "in/a.csv": table(3), "in/b.csv": table(7) };
  const readFile = async (path) => {
    if (!(path in known)) throw new Error("there is no such file");
    return withFiles(known).readFile(path);
  };
  const keys = { model: "in/model.yaml", vary: { "initial.file": ["a.csv", "b.csv", "c.csv"] } };
  const [one, two] = [await sweep(keys, { readFile }), await sweep(keys, { readFile, threads: 2 })];
  expect({ ...two, seconds: 0 }).toEqual({ ...one, seconds: 0 });
  expectClose(one.tables.runs.m0[1], 7, 1e-9);
  expect(one.tables.runs.message[2]).toContain("there is no such file");
});

describe("a random design", () => {
  // m1 = 1 + a + 4 b², with variances 1/12 and 64/45. The square has no rank correlation with b.
  const keys = {
    model: { ...MODEL, growth: "a + 4*b^2" },
    vary: { a: { uniform: [1, 2] }, b: { uniform: [-1, 1] }, c: { normal: { mean: 0, sd: 1 } } },
    outputs: ["m1"],
  };

  it("finds the shares of the variance within their stated errors", async () => {
    const { sensitivities, statistics } = (await sweep({ ...keys, samples: 1500 })).tables;
    const variance = 1 / 12 + 64 / 45;
    for (const [i, share] of [1 / 12 / variance, 64 / 45 / variance, 0].entries()) {
      expect(Math.abs(sensitivities.varianceShare[i] - share)).toBeLessThan(4 * sensitivities.varianceShareError[i]);
      expect(sensitivities.varianceShareError[i]).toBeLessThan(0.02);
    }
    expect(Math.abs(sensitivities.rankCorrelation[1])).toBeLessThan(4 / Math.sqrt(1500));
    expect(Math.abs(statistics.mean[0] - (2.5 + 4 / 3))).toBeLessThan(4 * statistics.meanError[0]);
  });

  it("gives the percentiles of a known distribution, and none beyond its points", async () => {
    const vary = { a: { lognormal: { median: 2, geometricSd: 1.5 } } };
    const { percentiles, sensitivities } = (await sweep({ vary, samples: 400, outputs: ["m1"] })).tables;
    // The standard error of the logarithm of a quartile is 1.36 ln(1.5) / sqrt(400).
    for (const [percent, z] of [
      [25, -0.6745],
      [50, 0],
      [75, 0.6745],
    ]) {
      const found = percentiles.m1[percentiles.percentile.indexOf(percent)] - 1;
      expect(Math.abs(Math.log(found / (2 * 1.5 ** z)))).toBeLessThan(4 * 0.0276);
    }
    expectClose(sensitivities.rankCorrelation[0], 1, 1e-12);
    const few = await sweep({ vary, samples: 20, outputs: ["m1"] });
    expect(few.tables.percentiles.m1.slice(0, 3)).toEqual([null, null, expect.any(Number)]);
    expect(few.warnings[0]).toContain("rough");
  });

  it("keeps its first points when more are drawn, and changes with the seed", async () => {
    const draws = async (more) => (await sweep({ ...keys, samples: 3, ...more })).tables.runs.b.slice(0, 3);
    expect(await draws({ samples: 5 })).toEqual(await draws({}));
    expect(await draws({ seed: 2 })).not.toEqual(await draws({}));
  });
});

it.each([
  [{ vary: { grwth: [1] } }, ["vary", "grwth"], 'Did you mean "growth"'],
  [{ vary: { "parameters.d": [1] } }, ["vary", "parameters.d"], 'no "d" under parameters'],
  [{ points: [{ a: 1 }, { "time.ned": 1 }] }, ["points", 1, "time.ned"], "unknown key"],
  [{ vary: { "time.end": [-1, -2] } }, ["vary", "time.end"], "every point failed"],
  [{ vary: { "time.end": [1], time: [{ end: 2 }] } }, ["vary", "time"], "would undo"],
  [{}, ["vary"], "say what to vary"],
  [{ vary: { a: { uniform: [0, 1] } } }, ["vary", "a", "uniform"], "samples"],
  [{ vary: { a: { from: 0, to: 1, points: 2 } }, samples: 9 }, ["vary", "a"], "random design takes"],
  [{ vary: { a: { from: 0, to: 1, points: 3, scale: "log" } } }, ["vary", "a"], "positive ends"],
  [{ vary: { a: { from: 20, to: "30 degC", points: 3 } } }, ["vary", "a", "from"], "unit like"],
  [{ vary: { a: { normal: { mean: "20 degC", sd: "2 degC" } } }, samples: 9 }, ["vary", "a", "normal", "sd"], "2 K"],
  [{ vary: { a: { from: 0, to: 1, points: 999 }, b: { from: 0, to: 1, points: 999 } } }, ["vary"], "100,000"],
  [{ vary: { a: { normal: { mean: 3e-7, sd: "10 %" } } }, samples: 9 }, ["vary", "a", "normal", "sd"], "not a share"],
  [{ vary: { a: [1, 2] }, seed: 7 }, ["seed"], "model's seed"],
  [{ model: { study: "sweep" }, vary: { a: [1] } }, ["model", "study"], "one of"],
])("refuses %j", async (keys, path, words) => {
  const error = await failure(sweep(keys));
  expect([error.name, error.path, error.message]).toEqual(["InputError", path, expect.stringContaining(words)]);
});

it("a study is checked without being run, and its schema is that of its form", async () => {
  expect(await checkStudy("ostwald: 1\nstudy: sweep\nmodel: absent.yaml")).toMatchObject({ seed: 1 });
  expect((await failure(checkStudy("ostwald: 1\nstudy: sweep\nmodl: a"))).place).toEqual({ line: 3, column: 1 });
  expect((await studySchema({ study: "crystallizer", time: "steady" })).properties).toHaveProperty("continuation");
  expect((await studySchema({ study: "crystallizer" })).properties).not.toHaveProperty("continuation");
});
