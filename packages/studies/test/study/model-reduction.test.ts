import { describe, expect, test } from "vitest";
import { runStudy } from "../../src";
import { readMatrixFile } from "../../src/read/matrix-file";
import { expectClose, failure, withFiles } from "./support";

const run = (keys, files = {}) => runStudy({ ostwald: 1, study: "model-reduction", ...keys }, withFiles(files));
const read = (text, options = {}) => readMatrixFile(new TextEncoder().encode(text), "m.csv", options);
const model = {
  A: [
    [-1, 0],
    [0, -2],
  ],
  B: [[1], [1]],
  C: [[1, 1]],
};

test("balanced truncation gives the Hankel values of a closed form, and files that can be read again", async () => {
  const { summary, tables, files } = await run(
    { model: { ...model, A: { file: "a.csv" } }, order: 1 },
    { "a.csv": "-1,0\n0,-2\n" },
  );
  // Both Gramians are [[1/2, 1/3], [1/3, 1/4]], and a symmetric model attains its bound at rest.
  const small = (9 - Math.sqrt(73)) / 24;
  expectClose(tables.singularValues.value[1], small, 1e-12);
  expectClose(summary.errorBound, 2 * small, 1e-12);
  expectClose(summary.gainError, 2 * small, 2e-3);
  const decay = Math.exp(-tables.step.t.at(-1));
  expect(decay).toBeLessThan(0.01);
  expectClose(tables.step.full.at(-1), 1.5 - decay - decay ** 2 / 2, 1e-12);
  const again = Object.fromEntries(["A", "B", "C"].map((key) => [key, { file: `reduced-${key}.csv` }]));
  expectClose((await run({ model: again }, files)).tables.singularValues.value[0], 0.75 - small, 1e-12);
});

test("snapshots alone give their modes, in either layout", async () => {
  const files = { "columns.csv": "3,0,0\n0,4,0\n", "rows.csv": "t (s);a;b\n0;3;0\n0,5;0;4\n1;0;0\n" };
  for (const file of Object.keys(files)) {
    const { summary, tables } = await run({ snapshots: { file }, share: 0.6, shareOf: "squares" }, files);
    expect([summary.states, summary.order, tables.singularValues.value]).toEqual([2, 1, [4, 3]]);
    expectClose(summary.projectionError, 0.6, 1e-14);
  }
});

test("a regulator is checked on the full model, and a lost unstable mode is reported", async () => {
  const keys = { snapshots: { file: "x.csv" }, lqr: { R: 1 } };
  const files = { "x.csv": "1,2,3\n0,0,0\n" };
  const good = await run({ ...keys, model }, files);
  expect(good.summary.fullLoop).toBe("stable");
  expectClose(Number(good.files["reduced-gain.csv"]), Math.SQRT2 - 1, 1e-13);
  const bad = await run(
    {
      ...keys,
      model: {
        ...model,
        A: [
          [-1, 0],
          [0, 2],
        ],
      },
    },
    files,
  );
  expect([bad.summary.fullLoop, bad.summary.errorEstimate, bad.warnings.length]).toEqual(["unstable", null, 2]);
});

test("the error estimate finds a narrow resonance that was left out", async () => {
  const ringing = {
    A: [
      [-1, 0, 0],
      [0, -1e-4, 7],
      [0, -7, -1e-4],
    ],
    B: [[1], [2e-5], [0]],
    C: [[1, 1, 0]],
  };
  expectClose((await run({ model: ringing, order: 1 })).summary.errorEstimate, 0.1, 0.01);
});

test.each([
  [{}, "model", "give a model"],
  [{ model: { ...model, B: [[1, 1]] } }, "model.B", "expected 2 rows"],
  [{ model: { ...model, A: [[1, 0], [0]] } }, "model.A.1", "expected 2 entries"],
  [
    {
      model: {
        ...model,
        A: [
          [1, 0],
          [0, -1],
        ],
      },
    },
    "model.A",
    "the pole 1",
  ],
  [{ model: { ...model, timeStep: "1 m" } }, "model.timeStep", "time"],
  [{ model, order: 3 }, "order", "from 1 to 2"],
  [{ model, share: 0.9 }, "share", "needs snapshots"],
  [{ model, lqr: { R: -1 } }, "lqr.R", "positive semidefinite"],
  [{ model, snapshots: { file: "x.csv" } }, "snapshots.file", "snapshots of 2 states"],
  [{ snapshots: { file: "x.csv" }, share: 0.9 }, "shareOf", "values, squares"],
  [{ snapshots: { file: "x.csv", weights: [1, -1, 1] } }, "snapshots.weights.1", "positive"],
  [{ snapshots: { file: "gap.csv" } }, "snapshots.file", 'gap.csv, line 2: column 2 holds "NaN"'],
])("%j is refused at its key", async (keys, path, message) => {
  const error = await failure(run(keys, { "x.csv": "1,2,3\n4,5,6\n7,8,0\n", "gap.csv": "1,2\n3,NaN\n" }));
  expect([error.path.join("."), error.message]).toEqual([path, expect.stringContaining(message)]);
});

describe("a matrix file", () => {
  test.each([
    "1.5,-2\n3,4e-3\n",
    " 1.5e+00  -2.0e+00\n 3.0e+00   4.0e-03\n",
    "Plant model\n\nx1;x2\n1,5;-2\n3;0,004\nEnd of export\n",
    ",0,1\n0,1.5,-2\n1,3,0.004\n",
    "t,a,b\ns,K,K\n0,1.5,-2\n1,3,0.004\n",
    ",a,b\na,1.5,-2\nb,3,0.004\n",
    "z/t,0.5,1.0\n0.1,1.5,-2\n0.2,3,0.004\n",
    "# t,a,b\n0,1.5,-2,\n1,3,0.004,\n",
  ])("is found in %j", (text) =>
    expect(read(text).matrix.toArray()).toEqual([
      [1.5, -2],
      [3, 0.004],
    ]),
  );

  test.each([
    ["1,2\n3\n", "line 2: there are 1 values"],
    ["1,,2\n3,4,5\n", "column 2 is empty"],
    ["NaN,NaN\n3,4\n", 'line 1: column 1 holds "NaN"'],
    ["1,2 m\n3,4\n", "without a unit"],
    ["0,25\n1,05\n", "one number or two"],
    ["a,b\n", "no rows of numbers"],
  ])("%j is refused", (text, message) => expect(() => read(text)).toThrow(message));

  test("takes options where it cannot tell, and warns of a likely heading", () => {
    expect(read("0,25\n1\n", { decimal: "comma" }).matrix.toArray()).toEqual([[0.25], [1]]);
    expect(read("a,t\n5,0\n3,1\n").warnings[0]).toContain("headed like a time");
    const counted = "0,1,2,3\n5,6,7,9\n";
    expect(read(counted).warnings[0]).toContain("set skipRows to 1");
    expect(read(counted, { skipRows: 1, skipColumns: 2 }).matrix.toArray()).toEqual([[7, 9]]);
  });
});

test("a double integrator in another basis is compared over a sensible span", async () => {
  const cart = {
    A: [
      [0, 1],
      [0, 0],
    ],
    B: [[0], [1]],
    C: [[1, 0]],
  };
  const files = { "x.csv": "1,0.5,0.2\n0.3,0.2,0.4\n" };
  const { summary, tables } = await run({ model: cart, snapshots: { file: "x.csv" } }, files);
  expectClose(tables.step.reduced.at(-1), tables.step.t.at(-1) ** 2 / 2, 1e-9);
  expect(summary.gainError).toBeLessThan(1e-6);
});
