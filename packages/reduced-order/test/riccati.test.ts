import { lu, qr } from "@ostwald/numerics";
import { eigenvalues } from "@ostwald/numerics/internal";
import { describe, expect, test } from "vitest";
import {
  discretize,
  kalmanGain,
  lqr,
  Matrix,
  solveCare,
  solveDare,
  solveDiscreteLyapunov,
  solveLyapunov,
} from "../src";
import { codeOf, errorOf, expectClose, expectNear, randomMatrix, seededRandom, size, tube } from "./linear-support";
import reduction from "./reference/reduction.json";
import cases from "./reference/riccati.json";
import refusals from "./reference/riccati-refusals.json";

const SOLVERS = { care: solveCare, dare: solveDare };
const t = (matrix) => matrix.transpose();
const sum = (values) => values.reduce((a, b) => a + b);

function expectSolution({ X, K }, expectedX, expectedK, tolerance) {
  const root = (i) => Math.sqrt(expectedX[i][i] || 1);
  for (const [i, row] of expectedX.entries()) {
    for (const [j, entry] of row.entries()) expectClose(X.get(i, j), entry, 0, tolerance * root(i) * root(j));
  }
  const gain = Matrix.from(expectedK);
  expect(size(K.minus(gain))).toBeLessThanOrEqual(tolerance * Math.max(1, size(gain)));
}

test.each(Object.entries(cases))("%s", (id, { problem, X, K, tolerance }) => {
  const solution = SOLVERS[id.slice(0, 4)](problem);
  expectSolution(solution, X, K, tolerance);
  expect(solution.warnings).toEqual([]);
});

test("the tube of 200 nodes", () => {
  const { X, K } = lqr(tube(199), { outputWeight: 1, R: 0.25 });
  expectClose(sum(X.data), reduction.care200.sumOfX, 1e-7);
  expectClose(sum(X.data.filter((_, k) => k % 201 === 0)), reduction.care200.traceOfX, 1e-7);
  expectClose(sum(K.data), reduction.care200.sumOfK, 1e-7);
});

describe("refusals", () => {
  test.each(Object.entries(refusals))("%s", (name, { kind, ...problem }) => {
    const causes = [
      [/^R /, /^R: is singular/],
      [/^Q /, /^Q: expected a symmetric/],
      [/not seen/, /exists.*does not see it/],
      [/./, /exists.*does not reach it/],
    ];
    expect(errorOf(() => SOLVERS[kind](problem)).message).toMatch(causes.find(([pattern]) => pattern.test(name))[1]);
  });

  const [c, s] = [Math.cos(0.7), Math.sin(0.7)];
  const BLOCKS = {
    care: [
      [[0]],
      [
        [0, 2],
        [-2, 0],
      ],
      [
        [0, 1],
        [0, 0],
      ],
    ],
    dare: [
      [[1]],
      [[-1]],
      [
        [c, s],
        [-s, c],
      ],
      [
        [1, 1],
        [0, 1],
      ],
    ],
  };
  test.each(["care", "dare"])("%s: an undamped mode, unseen or unreached, is found in any basis", (kind) => {
    const random = seededRandom(5);
    for (let trial = 0; trial < 60; trial++) {
      const block = Matrix.from(BLOCKS[kind][trial % BLOCKS[kind].length]);
      const [k, n, isUnseen] = [block.rows, block.rows + 3, trial < 36];
      const A = new Matrix(n, n);
      A.setBlock(0, 0, block);
      A.setBlock(k, k, randomMatrix(random, 3, 3));
      const B = Matrix.of(n, 2, (i) => (isUnseen || i >= k ? random() - 0.5 : 0));
      const Q = Matrix.of(n, n, (i, j) => +(i === j && (!isUnseen || i >= k)));
      const Z = trial % 5 === 0 ? Matrix.identity(n) : qr(randomMatrix(random, n, n)).Q;
      const problem = { A: Z.times(A).times(t(Z)), B: Z.times(B), Q: Z.times(Q).times(t(Z)), R: Matrix.identity(2) };
      expect(
        codeOf(() => SOLVERS[kind](problem)),
        `trial ${trial}`,
      ).toMatch(/no-stabilizing-solution|not-converged/);
    }
  });

  const good = cases["care-double-integrator"].problem;
  test.each([
    [{ A: [[0, 1]] }, "A: expected a square matrix, got 1 × 2"],
    [{ B: [[0, 1]] }, "B: expected 2 rows (one for each state), got 1 × 2. Try its transpose."],
    [
      {
        R: [
          [1, 0],
          [0, 1],
        ],
      },
      "R: expected 1 × 1 (a row and a column for each input), got 2 × 2",
    ],
    [{ S: [[1]] }, "S: expected 2 × 1 (states by inputs), got 1 × 1"],
    [
      {
        A: [
          [0, 1],
          [Number.NaN, 0],
        ],
      },
      "A[1][0]: expected a finite number, got NaN",
    ],
    [
      {
        Q: [
          [1, 0],
          [0, Infinity],
        ],
      },
      "Q[1][1]: expected a finite number, got Infinity",
    ],
    [
      {
        Q: [
          [1, 0],
          [0, -1e-6],
        ],
      },
      "Q: must be positive semidefinite, but has a negative eigenvalue: entry [1][1] is -1e-6",
    ],
    [
      {
        Q: [
          [0, 1],
          [1, 0],
        ],
      },
      "Q: must be positive semidefinite",
    ],
    [{ R: [[-1]] }, "R: must be positive semidefinite"],
    [{ S: [[2], [0]] }, "S: is too large for Q and R"],
    [{ N: [[0], [0]] }, "N: unknown key"],
  ])("%j", (change, message) => {
    for (const solve of [solveCare, solveDare])
      expect(errorOf(() => solve({ ...good, ...change })).message).toContain(message);
  });

  test("an input that is free and does nothing leaves the gain open", () => {
    expect(
      codeOf(() =>
        solveDare({
          A: [[0.5]],
          B: [[1, 1]],
          Q: [[1]],
          R: [
            [0, 0],
            [0, 0],
          ],
        }),
      ),
    ).toBe("singular-weight");
  });
});

describe.each(["care", "dare"])("random %s problems", (kind) => {
  const isDiscrete = kind === "dare";

  function randomProblem(random, trial) {
    const n = 1 + Math.floor(10 * random());
    const m = 1 + Math.floor(n / 4 + 2 * random());
    // The cost is |F (x, u)|². Every fourth has no weight on the states, so that no unstable mode is seen.
    const F = Matrix.of(m + 1 + (trial % 3), n + m, (_, j) => (trial % 4 === 3 && j < n ? 0 : 2 * random() - 1));
    const W = t(F).times(F);
    return {
      A: randomMatrix(random, n, n, 2 / Math.sqrt(n)),
      B: randomMatrix(random, n, m),
      Q: W.block(0, 0, n, n),
      R: W.block(n, n, m, m),
      S: W.block(0, n, n, m),
    };
  }

  test("leave no residual, are stable, and do not depend on the units of states, inputs, cost or time", () => {
    const random = seededRandom(11);
    for (let trial = 0; trial < 120; trial++) {
      const problem = randomProblem(random, trial);
      const { A, B, Q, R, S } = problem;
      const { X, K } = SOLVERS[kind](problem);
      const F = (isDiscrete ? t(A).times(X) : X).times(B).plus(S);
      const curvature = isDiscrete ? R.plus(t(B).times(X).times(B)) : R;
      const taken = F.times(lu(curvature).solve(t(F)));
      const drift = isDiscrete ? t(A).times(X).times(A).minus(X) : t(A).times(X).plus(X.times(A));
      expect(size(drift.minus(taken).plus(Q))).toBeLessThanOrEqual(1e-11 * (size(X) + size(taken) + size(Q)));
      const { real, imaginary } = eigenvalues(A.rows, A.minus(B.times(K)).data);
      expect(real.every((part, i) => (isDiscrete ? Math.hypot(part, imaginary[i]) < 1 : part < 0))).toBe(true);

      const unit = (decades) => 10 ** (decades * (2 * random() - 1));
      const [x, u] = [A.row(0).map(() => unit(8)), R.row(0).map(() => unit(8))];
      const [money, rate] = [unit(20), isDiscrete ? 1 : unit(10)];
      const scale = (M, left, right, factor) =>
        Matrix.of(M.rows, M.columns, (i, j) => M.get(i, j) * left[i] * right[j] * factor);
      const perX = x.map((entry) => 1 / entry);
      const scaled = SOLVERS[kind]({
        A: scale(A, perX, x, rate),
        B: scale(B, perX, u, rate),
        Q: scale(Q, x, x, money * rate),
        R: scale(R, u, u, money * rate),
        S: scale(S, x, u, money * rate),
      });
      expectNear(scale(scaled.X, perX, perX, 1 / money), X, 1e-8);
      expectNear(scale(scaled.K, u, perX, 1), K, 1e-8);
    }
  });

  test("scalar equations match the closed form from cheap to costly control", () => {
    for (const a of [-3, -0.5, 0, 0.999, 1, 40]) {
      for (const q of [1e-16, 1e-8, 1, 1e8, 1e16]) {
        const p = isDiscrete ? (a * a - 1 + q) / 2 : a;
        const root = Math.sqrt(p * p + q);
        expectClose(
          SOLVERS[kind]({ A: [[a]], B: [[1]], Q: [[q]], R: [[1]] }).X.get(0, 0),
          p > 0 ? p + root : q / (root - p),
          1e-7,
        );
      }
    }
  });
});

test.each([
  ["care", 8],
  ["dare", 7],
])("%s: one input mirrors %i unstable poles, though X is huge", (kind, n) => {
  // With no weight on the states, the cheapest loop has the poles -a, or 1 / a. Their sum is the trace of A - B K.
  const open = Array.from({ length: n }, (_, i) => (kind === "care" ? 1 + i : 1.2 + 0.2 * i));
  const { X, K } = SOLVERS[kind]({ A: Matrix.diagonal(open), B: open.map(() => [1]), Q: new Matrix(n, n), R: [[1]] });
  expect(size(X)).toBeGreaterThan(1e9);
  expectClose(sum(K.data), sum(open.map((a) => (kind === "care" ? 2 * a : a - 1 / a))), 1e-5);
});

test("Lyapunov equations match closed forms, stable or not, and singular ones are refused", () => {
  expectNear(
    solveLyapunov({
      A: [
        [0, 1],
        [-4, -0.5],
      ],
      Q: [
        [0, 0],
        [0, 1],
      ],
    }),
    [
      [0.25, 0],
      [0, 1],
    ],
    1e-14,
  );
  expectNear(solveLyapunov({ A: [[2e9]], Q: [[1]] }), [[-0.25e-9]], 1e-14);
  expectNear(
    solveDiscreteLyapunov({
      A: [
        [0, 3],
        [0, 0],
      ],
      Q: [
        [1, 0],
        [0, 1],
      ],
    }),
    [
      [10, 0],
      [0, 1],
    ],
    1e-14,
  );
  const Q = Matrix.identity(2);
  expect(
    codeOf(() =>
      solveLyapunov({
        A: [
          [3, -2],
          [4, -3],
        ],
        Q,
      }),
    ),
  ).toBe("singular-equation");
  expect(
    codeOf(() =>
      solveDiscreteLyapunov({
        A: [
          [0, 1],
          [-1, 0],
        ],
        Q,
      }),
    ),
  ).toBe("singular-equation");
});

test("an output weight counts the feedthrough", () => {
  // (x + u)² + u² with dx/dt = u: X² + 2 X - 1 = 0.
  expectClose(
    lqr({ A: [[0]], B: [[1]], C: [[1]], D: [[1]] }, { outputWeight: 1, R: 1 }).X.get(0, 0),
    Math.SQRT2 - 1,
    1e-14,
  );
  expect(codeOf(() => lqr(tube(4), { R: 1 }))).toBe("missing-value");
});

describe("the Kalman gain", () => {
  const cart = {
    A: [
      [0, 1],
      [0, 0],
    ],
    B: [[0], [1]],
    C: [[1, 0]],
  };

  test("of a double integrator has its closed form", () => {
    const { L, filterGain } = kalmanGain(cart, {
      processNoise: [
        [0, 0],
        [0, 16],
      ],
      measurementNoise: 1,
    });
    expectNear(L, [[Math.sqrt(8)], [4]], 1e-13);
    expect(filterGain).toBeUndefined();
  });

  test("in discrete time is the limit of the filter's recursion", () => {
    const model = discretize(cart, 0.5);
    const { A, C } = model;
    let [P, M] = [Matrix.identity(2), undefined];
    for (let k = 0; k < 300; k++) {
      M = P.times(t(C)).scaled(1 / (P.get(0, 0) + 2));
      P = A.times(P.minus(M.times(C).times(P)))
        .times(t(A))
        .plus(Matrix.identity(2), 0.1);
    }
    const gain = kalmanGain(model, { processNoise: 0.1, measurementNoise: 2 });
    expectNear(gain.P, P, 1e-12);
    expectNear(gain.filterGain, M, 1e-12);
    expectNear(gain.L, A.times(M), 1e-12);
  });

  test("is refused in the estimator's own words", () => {
    expect(
      errorOf(() => kalmanGain({ ...cart, C: [[0, 1]] }, { processNoise: 1, measurementNoise: 1 })).message,
    ).toContain("C does not see it");
    expect(errorOf(() => kalmanGain(cart, { processNoise: 1, measurementNoise: 0 })).path).toEqual([
      "measurementNoise",
    ]);
  });
});

test.each([1e-5, 1e-7, 1e-8])(
  "a slow mode with the tiny weight %d² is solved, and the estimate covers the error",
  (e) => {
    // The modes (1, 1) and (1, -1) are scalar equations, with X = a + √(a² + e²).
    const A = Matrix.of(2, 2, (i, j) => (i === j ? 1 + e : 1));
    const [fast, slow] = [A.get(0, 0) + 1, A.get(0, 0) - 1].map((a) => a + Math.hypot(a, e));
    const { X, errorEstimate } = solveCare({ A, B: Matrix.identity(2), Q: e * e, R: 1 });
    expectNear(
      X,
      Matrix.of(2, 2, (i, j) => (fast + (i === j ? slow : -slow)) / 2),
      errorEstimate,
    );
    expect(errorEstimate).toBeLessThan(1e-14 / e);
  },
);
