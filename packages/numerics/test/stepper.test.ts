import { describe, expect, test } from "vitest";
import { CancelledError, InputError } from "../src";
import { createStepper } from "../src/internal";
import { codeOf, errorOf, expectClose } from "./support";

const METHODS = ["dormand-prince", "radau"] as const;

function start(rates, initial, { tolerance = 1e-6, floor = 0, hint = undefined, ...options } = {}) {
  const allowedError = (before, after, allowed) => {
    for (let i = 0; i < allowed.length; i++)
      allowed[i] = floor + tolerance * Math.max(Math.abs(before[i]), Math.abs(after[i]));
  };
  const stepper = createStepper({ rates, allowedError, ...options });
  stepper.restart(0, initial, hint);
  return stepper;
}

function runTo(stepper, end, afterStep = () => {}) {
  while (stepper.t < end) {
    stepper.step(end);
    afterStep();
    if (stepper.cost.steps > 10_000) throw new Error(`stalled at ${stepper.t}`);
  }
  return stepper;
}

const scalar = (rate) => (t, y, f) => f.set([rate(t, y[0])]);

describe.each(METHODS)("%s", (method) => {
  test("has order 5, and dense output of its stated order", () => {
    // Linear in y, so that Newton's method is exact whatever the tolerance. The solution is exp(sin t) + exp(-t).
    const rates = scalar((t, y) => (1 + Math.cos(t)) * Math.exp(Math.sin(t)) - y);
    const exact = (t) => Math.exp(Math.sin(t)) + Math.exp(-t);
    const [coarse, fine] = [32, 64].map((count) => {
      const stepper = start(rates, [2], { method, floor: 1 });
      const middle = new Float64Array(1);
      const errors = { step: 0, dense: 0 };
      stepper.stepSize = 1;
      for (let i = 1; i <= count; i++) {
        stepper.step((4 * i) / count);
        stepper.interpolate(stepper.t - 2 / count, middle);
        errors.step = Math.max(errors.step, Math.abs(stepper.y[0] - exact(stepper.t)));
        errors.dense = Math.max(errors.dense, Math.abs(middle[0] - exact(stepper.t - 2 / count)));
      }
      expect(stepper.t).toBe(4);
      return errors;
    });
    expectClose(Math.log2(coarse.step / fine.step), 5, 0.05);
    expectClose(Math.log2(coarse.dense / fine.dense), method === "radau" ? 4 : 5, 0.05);
  });

  test("does not shorten its steps after one that a limit cut short", () => {
    const stepper = runTo(
      start(
        scalar((_, y) => -y),
        [1],
        { method },
      ),
      1,
    );
    const planned = stepper.stepSize;
    stepper.step(1 + 1e-9);
    expect(stepper.stepSize).toBeGreaterThanOrEqual(planned);
  });

  test("takes the same steps in any unit of time", () => {
    const counts = [2 ** -60, 1, 2 ** 60].map((unit) => {
      const stepper = runTo(
        start(
          scalar((_, y) => (1 - y) / unit),
          [0],
          { method },
        ),
        3 * unit,
      );
      expectClose(stepper.y[0], 1 - Math.exp(-3), 2e-6);
      return stepper.cost.steps;
    });
    expect(new Set(counts).size).toBe(1);
  });

  test("passes jumps in time and in the state, and a singular start", () => {
    for (const at of [0.11, 0.37, 0.52, 0.93]) {
      expectClose(
        runTo(
          start(
            scalar((t) => (t > at ? 3 : 1)),
            [1],
            { method },
          ),
          1,
        ).y[0],
        4 - 2 * at,
        3e-6,
      );
    }
    expectClose(
      runTo(
        start(
          scalar((_, y) => (y < 2 ? 1 : 5)),
          [1],
          { method },
        ),
        2,
      ).y[0],
      7,
      1e-5,
    );
    expectClose(runTo(start(scalar(Math.sqrt), [0], { method }), 1).y[0], 2 / 3, 1e-6);
  });

  test("pays nothing for a jump at a limit", () => {
    for (const isOn of [(t) => t > 1, (t) => t >= 1]) {
      const stepper = runTo(
        runTo(
          start(
            scalar((t) => Number(isOn(t))),
            [1],
            { method },
          ),
          1,
        ),
        2,
      );
      expectClose(stepper.y[0], 2, 1e-14);
      expect(stepper.cost.rejectedSteps).toBe(0);
    }
  });

  test("lifts moments 50 decades apart from exactly zero, with no absolute tolerance", () => {
    const rates = (t, m, f) => f.set(m.map((_, k) => (k > 0 ? k * 1e-9 * m[k - 1] : t > 5 ? 1e12 : 0)));
    const { y } = runTo(start(rates, new Float64Array(8), { method }), 105);
    for (let k = 0; k < 8; k++) expectClose(y[k], (1e14 * 1e-7 ** k) / (k + 1), 1e-6);
  });

  test("avoids points where the rates fail, and reports those that it cannot avoid", () => {
    const fault = new InputError("out-of-range", "no data here");
    const guarded = (rate, isValid, error: Error = fault) =>
      scalar((t, y) => {
        if (!isValid(t, y)) throw error;
        return rate(y);
      });
    const stepper = start(
      guarded(
        (y) => -y,
        (_, y) => y > 0,
      ),
      [1],
      { method },
    );
    stepper.stepSize = 100;
    expectClose(runTo(stepper, 10).y[0], Math.exp(-10), 1e-5);
    expect(
      errorOf(() =>
        runTo(
          start(
            guarded(
              () => 1,
              (t) => t < 1,
            ),
            [0],
            { method },
          ),
          2,
        ),
      ),
    ).toBe(fault);
    expect(
      errorOf(() =>
        runTo(
          start(
            guarded(
              () => 1e-6,
              (_, y) => y <= 1,
            ),
            [1 - 1e-6],
            { method },
          ),
          2,
        ),
      ),
    ).toBe(fault);
    expect(
      codeOf(() =>
        runTo(
          start(
            guarded(
              () => 1,
              (t) => t === 0,
              new CancelledError(),
            ),
            [0],
            { method },
          ),
          2,
        ),
      ),
    ).toBe("cancelled");
    expect(
      codeOf(() =>
        runTo(
          start(
            scalar(() => NaN),
            [0],
            { method },
          ),
          2,
        ),
      ),
    ).toBe("not-finite");
  });

  test("stops at a singularity and says when", () => {
    for (const rate of [(_, y) => y * y, (t) => (1 - t) ** -2]) {
      const error = errorOf(() => runTo(start(scalar(rate), [1], { method }), 2));
      expect(error.code).toBe("step-too-small");
      expect(error.message).toMatch(/t = (1|0\.9999)/);
    }
  });
});

describe("a solute that relaxes quickly onto 300 classes", () => {
  const cases = [1, 1.2, 1.5, 2].flatMap((power) =>
    [0, 1].flatMap((fall) => [
      [power, fall, 1e3, 100],
      [power, fall, 1e6, 1e4],
    ]),
  );

  test.each(cases)("order %d, fall %d, %d /s for %d s", (power, fall, constant, end) => {
    const tolerance = 1e-4;
    const saturation = (t) => 1 + fall * Math.exp((-3 * t) / end);
    const rates = (t, y, f) => {
      const uptake = constant * Math.max(y[0] - saturation(t), 0) ** power;
      let area = 0;
      for (let i = 1; i < y.length; i++) area += i * y[i];
      for (let i = 1; i < y.length; i++) f[i] = (uptake * i * y[i]) / area;
      f[0] = -uptake;
    };
    const stepper = start(rates, [3, ...new Array(300).fill(1 / 300)], { tolerance, hint: [0] });
    runTo(stepper, end, () => {
      const y = new Float64Array(stepper.y.length);
      for (const share of [0.4, 0.8, 1]) {
        const t = stepper.previousT + share * (stepper.t - stepper.previousT);
        stepper.interpolate(t, y);
        expect(y[0]).toBeGreaterThan(saturation(t) * (1 - tolerance));
        expectClose(
          y.reduce((a, b) => a + b),
          4,
          1e-12,
        );
      }
      stepper.restart(stepper.t, y.length === 301 ? [...stepper.y, 0] : stepper.y.subarray(0, 301), [0]);
    });
    const lag = ((3 * fall * Math.exp(-3)) / end / constant) ** (1 / power);
    expectClose(stepper.y[0], saturation(end) + lag, tolerance);
    // Class i grows as exp(i u), with one u for all.
    expectClose(Math.log(300 * stepper.y[300]), 3 * Math.log(300 * stepper.y[100]), 0, 10 * tolerance);
    expect(stepper.cost.steps).toBeLessThan(100);
    expect(stepper.cost.evaluations).toBeLessThan(2000);
  });
});

test.each([1, 1.2, 1.5, 2])("a kinked rate of order %d stays within the tolerance with no hint", (power) => {
  const saturation = (t) => 1 + Math.exp(-3e-4 * t);
  const rates = (t, y, f) => f.fill((1e6 * Math.max(y[0] - saturation(t), 0) ** power) / 59).set([-59 * f[1]]);
  const stepper = start(rates, new Array(60).fill(3), { tolerance: 1e-4 });
  runTo(stepper, 1e4, () => expect(stepper.y[0]).toBeGreaterThan(saturation(stepper.t) * (1 - 1e-4)));
  expect(stepper.cost.steps).toBeLessThan(300);
});

test.each(["auto", "radau"])("%s takes the full Jacobian when the hinted columns miss the stiffness", (method) => {
  const rates = (t, y, f) => f.set(y.map((value, i) => -1e5 * (i + 1) * (value - 2 - Math.sin(t)) + Math.cos(t)));
  for (const hint of [[0], [19]]) {
    const stepper = runTo(start(rates, new Array(20).fill(3), { method, hint }), 5);
    expectClose(stepper.y[7], 2 + Math.sin(5), 1e-6);
    expect(stepper.cost.evaluations).toBeLessThan(10_000);
  }
});

test("auto returns to the explicit method when stiffness ends, and never pays for a Jacobian that cannot pay back", () => {
  const rates = (t, y, f) => f.set([-(t < 1 ? 1e6 : 0) * (y[0] - y[1]), y[2], -y[1]]);
  const stepper = runTo(runTo(start(rates, [0, 0, 1], { floor: 1e-6 }), 1), 30);
  const before = { ...stepper.cost };
  expect(before.steps).toBeLessThan(400);
  stepper.step(31);
  expect(stepper.cost.evaluations - before.evaluations).toBe(7);

  const decay = (_, y, f) => f.set(y.map((value) => 1000 * (1 - value)));
  const [auto, explicit] = ["auto", "dormand-prince"].map(
    (method) => runTo(start(decay, new Array(1000).fill(2), { method }), 1).cost,
  );
  expect(auto).toEqual(explicit);
});

test("algebraic components hold their constraints", () => {
  // Robertson's reactions, with conservation in place of the third rate, against the plain form.
  const reactions = (y) => [-0.04 * y[0] + 1e4 * y[1] * y[2], 0.04 * y[0] - 1e4 * y[1] * y[2] - 3e7 * y[1] ** 2];
  const plain = runTo(
    start((_, y, f) => f.set([...reactions(y), 3e7 * y[1] ** 2]), [1, 0, 0], { floor: 1e-12 }),
    40,
  );
  const constrained = (_, y, f) => f.set([...reactions(y), y[0] + y[1] + y[2] - 1]);
  const { y } = runTo(start(constrained, [1, 0, 0], { floor: 1e-12, algebraic: [2] }), 40);
  for (let i = 0; i < 3; i++) expectClose(y[i], plain.y[i], 1e-6);

  const root = runTo(
    start((_, [a, b], f) => f.set([-b, b * b - a]), [4, 2], { algebraic: [1] }),
    3,
  );
  expectClose(root.y[1], 0.5, 1e-6);
  expect(codeOf(() => start(constrained, [1, 0, 0], { algebraic: [2], method: "dormand-prince" }))).toBe(
    "invalid-value",
  );
});
