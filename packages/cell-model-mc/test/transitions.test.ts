// Synthetic runs drawn from Gaussian peaks of equal width, whose transitions are known in closed form.
import { Random } from "@ostwald/numerics";
import { describe, expect, test } from "vitest";
import { analyzeSeries, equalArea, extrapolateSize, fitCriticalPoint, stabilityLimit, traceBoundary } from "../src";
import { codeOf, errorOf, expectClose, expectWithinError } from "./support";

const STATE = { reducedTemperature: 1, betaPressure: 2, field: 1 };

/** Each peak is [share, volume, energy, K]. */
function draw(peaks, state = STATE, samples = 20000) {
  const random = new Random(peaks[0][1]);
  const drawn = Array.from({ length: samples }, () => {
    let left = random.uniform();
    return peaks.find(([share]) => {
      left -= share;
      return left < 0;
    });
  });
  return {
    particles: 100,
    state,
    volume: Float64Array.from(drawn, (peak) => peak[1] + random.normal()),
    energy: Float64Array.from(drawn, (peak) => peak[2] + random.normal()),
    singlyOccupied: Float64Array.from(drawn, (peak) => peak[3] ?? 100),
  };
}

describe("equal areas", () => {
  const trace = draw([
    [0.2, 100, -50],
    [0.8, 107, -40, 80],
  ]);

  test("of two peaks, with the valley found unaided", () => {
    const { betaPressure, densities } = equalArea([trace], { state: STATE });
    const rise = Math.log(4) / 7;
    expectWithinError(betaPressure, 2 + rise, 0.005);
    expectWithinError(densities[0], 100 / (107 - rise), 2e-4);
    expectWithinError(densities[1], 100 / (100 - rise), 3e-4);
  });

  test("by varying the field", () => {
    expectWithinError(equalArea([trace], { state: STATE, vary: "field" }).field, 1 + Math.log(4) / 20, 0.002);
  });

  test("of three peaks", () => {
    const peaks = [
      [0.2, 100, -60],
      [0.5, 110, -50],
      [0.3, 130, -48],
    ];
    const found = equalArea([draw(peaks)], { state: STATE, dividers: [100 / 120, 100 / 105] });
    // 10 δp + 10 δβ = ln(5/2), and 20 δp + 2 δβ = ln(3/5).
    const rise = (Math.log(0.6) - 0.2 * Math.log(2.5)) / 18;
    expectWithinError(found.betaPressure, 2 + rise, 0.003);
    expectWithinError(found.reducedTemperature, 1 / (1 + Math.log(2.5) / 10 - rise), 0.004);
  });

  test("are refused for a single peak", () => {
    expect(codeOf(() => equalArea([draw([[1, 100, -50]])], { state: STATE }))).toBe("no-transition");
    const divided = errorOf(() => equalArea([draw([[1, 100, -50]])], { state: STATE, dividers: [1.002] }));
    expect(divided).toMatchObject({ code: "no-transition", path: ["dividers", 0] });
  });
});

test("a boundary follows the Clausius-Clapeyron line", () => {
  const phases = [
    [draw([[1, 110, -40]], { ...STATE, field: 0 })],
    [draw([[1, 100, -45]], { ...STATE, field: "constrained" })],
  ];
  const from = { reducedTemperature: 1, betaPressure: 2 };
  const points = traceBoundary(...phases, { from, temperatures: [0.8, 0.6] });
  expectWithinError(points[0].betaPressure, 2 - 0.5 * 0.25, 0.001);
  expectWithinError(points[1].betaPressure, 2 - 0.5 * (1 / 0.6 - 1), 0.002);
  expect(codeOf(() => traceBoundary(...phases, { from, temperatures: [0.15] }))).toBe("poor-overlap");
});

test("the limit of stability is the inflection of the isotherm", () => {
  const state = { ...STATE, field: "constrained" };
  const options = { state: { reducedTemperature: 1 }, minPressure: 1.2, maxPressure: 3 };
  const trace = draw(
    [
      [0.3, 100, -50],
      [0.7, 104, -50],
    ],
    state,
  );
  const density = (rise) => 100 / (100 - rise + 4 / (1 + (3 / 7) * Math.exp(4 * rise)));
  const slope = (rise) => density(rise + 1e-4) - density(rise - 1e-4);
  const steepest = Array.from({ length: 5000 }, (_, i) => i * 1e-4).reduce((best, rise) =>
    slope(rise) > slope(best) ? rise : best,
  );
  const limit = stabilityLimit([trace], options);
  expectWithinError(limit.betaPressure, 2 + steepest, 0.01);
  expectWithinError(limit.density, density(steepest), 5e-4);
  expect(codeOf(() => stabilityLimit([draw([[1, 100, -50]], state)], options))).toBe("no-transition");
});

test("a series loses its transient, and its error allows for its correlation", () => {
  const random = new Random(1);
  let value = 300;
  const series = Array.from({ length: 40000 }, () => {
    value = 0.95 * value + random.normal();
    return value;
  });
  const { equilibrated, standardError, effectiveSamples } = analyzeSeries(series);
  expect(equilibrated).toBeGreaterThan(100);
  expect(equilibrated).toBeLessThan(4000);
  expectClose(standardError, 20 / 200, 0.35);
  expectClose(effectiveSamples, 40000 / 39, 0.6);
});

describe("fits", () => {
  // The freezing pressures of hard spheres in Nayhouse (2015), with half of the printed errors.
  const printed = [
    { particles: 108, value: 11.0851, standardError: 0.0015 },
    { particles: 256, value: 11.3063, standardError: 0.0035 },
    { particles: 500, value: 11.4075, standardError: 0.0039 },
    { particles: 864, value: 11.463, standardError: 0.00425 },
  ];

  test("the printed pressures are not linear in 1/N, and the fit says so", () => {
    const linear = extrapolateSize(printed);
    expectClose(linear.value, 11.502, 0, 0.01);
    expectClose(linear.chiSquared, 40, 0.05);
    expectClose(linear.probability, Math.exp(-linear.chiSquared / 2), 1e-12);
    expect(linear.warnings[0].code).toBe("poor-fit");
    const curved = extrapolateSize(printed, { logarithmic: true });
    expectClose(curved.value, 11.56, 0, 0.001);
    expectClose(curved.standardError, 0.01, 0.1);
    expect(curved.probability).toBeGreaterThan(0.7);
    expect(errorOf(() => extrapolateSize(printed.slice(2))).path).toEqual(["points"]);
  });

  test("the critical point of an exact power law is recovered", () => {
    const points = [1.1, 1.15, 1.2, 1.25].map((reducedTemperature) => {
      const below = 1.3 - reducedTemperature;
      const at = (sign) => ({ value: 0.31 + 0.2 * below + sign * 0.5 * below ** 0.326, standardError: 0.002 });
      return { reducedTemperature, vapourDensity: at(-1), liquidDensity: at(1) };
    });
    const fit = fitCriticalPoint(points);
    expectClose(fit.reducedTemperature.value, 1.3, 1e-9);
    expectClose(fit.density.value, 0.31, 1e-9);
    expectClose(fit.probability, 1, 1e-9);
  });
});
