import { svd } from "@ostwald/numerics";
import { describe, expect, test } from "vitest";
import {
  balancedTruncation,
  discretize,
  frequencyResponse,
  galerkin,
  lqr,
  Matrix,
  pod,
  solveDiscreteLyapunov,
  solveLyapunov,
  stepResponse,
} from "../src";
import { codeOf, errorOf, expectClose, expectNear, randomMatrix, seededRandom, size, tube } from "./linear-support";
import reference from "./reference/reduction.json";

describe("the tube of Li and Christofides", () => {
  const model = tube(200, 0.001);
  const snapshots = new Matrix(201, 4001);
  for (let k = 1, x = new Matrix(201, 1); k <= 4000; k++) {
    x = model.A.times(x).plus(model.B);
    snapshots.setBlock(0, k, x);
  }

  test("has the reference singular values and shares", () => {
    const { singularValues, shares } = pod(snapshots, { count: 1 });
    const { index, sigma, shareIndex, shareOfSum, shareOfSquares } = reference.pod;
    for (const [k, i] of index.entries()) expectClose(singularValues[i - 1], sigma[k], 1e-7);
    for (const [k, i] of shareIndex.entries()) {
      expectClose(100 * shares.values[i - 1], shareOfSum[k], 0, 1e-7);
      expectClose(100 * shares.squares[i - 1], shareOfSquares[k], 0, 1e-7);
    }
    const percent = (i) => 100 * shares.values[i - 1];
    const printed = [
      percent(1).toFixed(2),
      (percent(2) - percent(1)).toFixed(2),
      percent(10).toFixed(3),
      percent(15).toFixed(3),
      percent(30).toFixed(6),
    ];
    expect(printed).toEqual(["68.90", "15.95", "99.830", "99.982", "99.999984"]);
  });

  test("needs 8 modes for 99.5 % of the values, and 3 for the squares", () => {
    expect(["values", "squares"].map((shareOf) => pod(snapshots, { share: 0.995, shareOf }).modes.columns)).toEqual([
      8, 3,
    ]);
  });

  test.each(reference.designs)(
    "gives the reference design of order $order",
    ({ order, firstInput, spectralRadius }) => {
      const reduced = galerkin(model, pod(snapshots, { count: order }));
      const { real, imaginary } = reduced.poles;
      expectClose(Math.max(...real.map((part, i) => Math.hypot(part, imaginary[i]))), spectralRadius, 0, 1e-8);
      expect(reduced.warnings).toEqual([]);
      const { K } = lqr(reduced.model, { outputWeight: 1, R: 0.25 });
      expectClose(
        K.times(reduced.projection).data.reduce((sum, entry) => sum + entry, 1),
        firstInput,
        0,
        1e-6,
      );
    },
  );
});

describe("pod", () => {
  const rankTwo = Matrix.of(6, 40, (i, j) => i + j + 2);

  test("stops at the rank, and says so", () => {
    const { modes, rank, singularValues, warnings } = pod(rankTwo, { count: 4 });
    expect([rank, modes.columns, warnings[0].code]).toEqual([2, 2, "rank-limited"]);
    for (const [i, sigma] of reference.rankLoss.sigma.entries()) expectClose(singularValues[i], sigma, 1e-9);
    expectNear(modes.transpose().times(modes), Matrix.identity(2), 1e-14);
    expect(pod(rankTwo, { share: 1, shareOf: "values" }).modes.columns).toBe(2);
    expect(codeOf(() => pod(new Matrix(6, 40), { count: 4 }))).toBe("rank-zero");
  });

  test("makes no modes of the rounding of a large mean", () => {
    expect(
      pod(
        Matrix.of(20, 30, (i, j) => 1e9 * Math.sqrt(i + 1) + Math.sin(i) * Math.cos(j)),
        { centre: true },
      ).rank,
    ).toBe(1);
    expect(
      codeOf(() =>
        pod(
          Matrix.of(3, 7, () => 0.1),
          { centre: true },
        ),
      ),
    ).toBe("rank-zero");
  });

  test.each([1e-160, 1, 1e160])("takes a whole weight as so many copies, at scale %d", (scale) => {
    const data = randomMatrix(seededRandom(1), 4, 6, scale);
    const [rows, columns] = [
      [0, 1, 2, 3, 1, 1],
      [0, 1, 2, 3, 4, 5, 5],
    ];
    const copies = pod(
      Matrix.of(6, 7, (i, j) => data.get(rows[i], columns[j])),
      { count: 2, centre: true },
    );
    const weighted = pod(data, { count: 2, centre: true, weights: [1, 3, 1, 1], snapshotWeights: [1, 1, 1, 1, 1, 2] });
    for (let k = 0; k < 4; k++) {
      expectClose(weighted.singularValues[k], copies.singularValues[k], 1e-13);
      expectClose(weighted.mean[k], copies.mean[k], 1e-13);
      expectClose(Math.abs(weighted.modes.get(k, 1)), Math.abs(copies.modes.get(k, 1)), 1e-12);
    }
  });

  test("reports the error of projecting the snapshots", () => {
    const data = randomMatrix(seededRandom(2), 30, 8);
    const { modes, projectionError } = pod(data, { count: 3 });
    expectClose(
      Math.hypot(...data.minus(modes.times(modes.transpose().times(data))).data) / Math.hypot(...data.data),
      projectionError,
      1e-13,
    );
  });

  test.each([
    [{ share: 0.9 }, "shareOf: expected one of values, squares, got nothing"],
    [{ share: 99.5, shareOf: "values" }, "share: expected a share up to 1"],
    [{ count: 2, share: 0.9 }, "not both"],
    [{ count: 0 }, "count: expected a whole number"],
    [{ weights: [1, 1] }, "weights: expected 6 entries, got 2"],
    [{ weights: [1, 1, 0, 1, 1, 1] }, "weights[2]: expected a positive number"],
    [{ center: true }, 'Did you mean "centre"?'],
  ])("refuses %j", (options, message) => expect(errorOf(() => pod(rankTwo, options)).message).toContain(message));
});

describe("galerkin", () => {
  test("warns when a stable model turns unstable", () => {
    const model = {
      A: [
        [-1, 10],
        [0, -1],
      ],
      B: [[0], [1]],
    };
    const reduced = galerkin(model, { modes: [[1], [1]] });
    expectNear(reduced.model.A, [[4]], 1e-15);
    expect([reduced.isStable, reduced.warnings[0].code]).toEqual([false, "unstable-reduction"]);
    expect(
      codeOf(() =>
        galerkin(model, {
          modes: [
            [1, 0.1],
            [3, 0.3],
          ],
        }),
      ),
    ).toBe("dependent-modes");
    expect(errorOf(() => galerkin(model, { modes: [[1]] })).path).toEqual(["modes"]);
  });

  test.each([undefined, 0.1])("is exact on a full, weighted and centred basis (step %s)", (timeStep) => {
    const random = seededRandom(3);
    const [A, B, C, x] = [
      [4, 4],
      [4, 1],
      [2, 4],
      [4, 1],
    ].map(([rows, columns]) => randomMatrix(random, rows, columns));
    const basis = pod(randomMatrix(random, 4, 9), { centre: true, weights: [1, 2, 30, 0.1] });
    const { model, projection, stateOffset, outputOffset } = galerkin({ A, B, C, timeStep }, basis);
    const column = (values) => new Matrix(values.length, 1, values);
    const a = projection.times(x.minus(column(basis.mean)));
    const next = basis.modes.times(model.A.times(a).plus(model.B).plus(column(stateOffset)));
    expectNear(timeStep ? next.plus(column(basis.mean)) : next, A.times(x).plus(B), 1e-13);
    expectNear(model.C.times(a).plus(column(outputOffset)), C.times(x), 1e-13);
  });
});

describe("balanced truncation", () => {
  /** The 2-norm of a complex matrix is that of its real form. */
  function largestGap(first, second, frequencies) {
    const other = frequencyResponse(second, frequencies);
    const gaps = frequencyResponse(first, frequencies).map(({ real, imaginary }, k) => {
      const [x, y] = [real.minus(other[k].real).toArray(), imaginary.minus(other[k].imaginary).toArray()];
      return svd([
        ...x.map((row, i) => [...row, ...y[i].map((entry) => -entry)]),
        ...y.map((row, i) => [...row, ...x[i]]),
      ]).values[0];
    });
    return Math.max(...gaps);
  }
  const FREQUENCIES = [0, ...Array.from({ length: 60 }, (_, k) => 10 ** (k / 12 - 2))];

  test.each([false, true])("balances both Gramians and keeps its bound in any units (discrete: %s)", (isDiscrete) => {
    const random = seededRandom(4);
    for (let trial = 0; trial < 8; trial++) {
      const n = 6 + trial;
      const continuous = {
        A: randomMatrix(random, n, n, 1 / Math.sqrt(n)).plus(Matrix.identity(n), -1),
        B: randomMatrix(random, n, 2),
        C: randomMatrix(random, 3, n),
      };
      const plain = isDiscrete ? discretize(continuous, 0.3) : continuous;
      const x = Array.from({ length: n }, () => 10 ** (16 * random() - 8));
      const model = {
        ...plain,
        A: Matrix.of(n, n, (i, j) => (plain.A.get(i, j) * x[j]) / x[i]),
        B: Matrix.of(n, 2, (i, j) => plain.B.get(i, j) / x[i]),
        C: plain.C.times(Matrix.diagonal(x)),
      };
      const whole = balancedTruncation(model, { order: n });
      const { A, B, C } = whole.model;
      const solve = isDiscrete ? solveDiscreteLyapunov : solveLyapunov;
      expectNear(solve({ A, Q: B.times(B.transpose()) }), Matrix.diagonal(whole.hankelSingularValues), 1e-10);
      expectNear(
        solve({ A: A.transpose(), Q: C.transpose().times(C) }),
        Matrix.diagonal(whole.hankelSingularValues),
        1e-10,
      );
      const cut = balancedTruncation(model, { order: 3 });
      const gap = largestGap(plain, cut.model, FREQUENCIES);
      expect([cut.isStable, gap <= cut.errorBound, gap >= 0.9 * cut.hankelSingularValues[3]]).toEqual([
        true,
        true,
        true,
      ]);
    }
  });

  test("attains its bound on a symmetric model, down to values of 1e-10", () => {
    const B = Matrix.of(14, 1, () => 1);
    const model = { A: Matrix.of(14, 14, (i, j) => (i === j ? -1 - i : 0)), B, C: B.transpose() };
    for (const order of [2, 5, 8]) {
      const { model: reduced, errorBound } = balancedTruncation(model, { order });
      expectClose(largestGap(model, reduced, [0]), errorBound, 1e-3);
    }
  });

  test("meets a tolerance on the tube with the fewest states", () => {
    const { model, errorBound, hankelSingularValues: values } = balancedTruncation(tube(60), { tolerance: 1e-6 });
    expect(largestGap(tube(60), model, FREQUENCIES)).toBeLessThanOrEqual(errorBound);
    expect(errorBound).toBeLessThanOrEqual(1e-6 * values[0]);
    expect(errorBound + 2 * values[model.A.rows - 1]).toBeGreaterThan(1e-6 * values[0]);
  });

  test("drops states that play no part, and refuses an unstable model", () => {
    const model = {
      A: [
        [-1, 0],
        [0, -2],
      ],
      B: [[1], [0]],
      C: [[1, 1]],
    };
    const { hankelSingularValues, warnings } = balancedTruncation(model, { order: 2 });
    expectClose(hankelSingularValues[0], 0.5, 1e-14);
    expect(warnings[0].code).toBe("rank-limited");
    expect(errorOf(() => balancedTruncation({ ...model, timeStep: 1 })).message).toContain("the pole -2");
    expect(codeOf(() => balancedTruncation({ ...model, C: [[0, 1]] }))).toBe("rank-zero");
  });
});

describe("responses", () => {
  const lag = { A: [[-2]], B: [[2e12]], C: [[1e-12]], D: [[0.5]] };

  test("a double integrator is discretized exactly", () => {
    const { A, B } = discretize(
      {
        A: [
          [0, 1],
          [0, 0],
        ],
        B: [[0], [1]],
      },
      3,
    );
    expectNear(
      A,
      [
        [1, 3],
        [0, 1],
      ],
      1e-15,
    );
    expectNear(B, [[4.5], [3]], 1e-15);
    expect(codeOf(() => discretize(discretize(lag, 1), 1))).toBe("invalid-value");
    expect(errorOf(() => discretize({ A: [[1]], B: [[1]] }, 1000)).path).toEqual(["timeStep"]);
  });

  test("a lag has its closed forms, sampled or not", () => {
    for (const model of [lag, discretize(lag, 0.01)]) {
      const { times, outputs } = stepResponse(model, { end: 1.3, points: 11 });
      expectClose(times[10], 1.3, 1e-14);
      for (const [k, time] of times.entries()) expectClose(outputs[k].get(0, 0), 1.5 - Math.exp(-2 * time), 1e-13);
    }
    const [{ real, imaginary }] = frequencyResponse(lag, [2]);
    expectClose(size(real), 1, 1e-14);
    expectClose(imaginary.get(0, 0), -0.5, 1e-14);
    const [delayed] = frequencyResponse({ A: [[0]], B: [[1]], timeStep: 0.5 }, [1]);
    expectClose(delayed.imaginary.get(0, 0), -Math.sin(0.5), 1e-14);
  });
});
