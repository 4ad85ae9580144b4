import { ComputationError, type Warning } from "@ostwald/numerics";
import {
  erfc,
  factorLu,
  invalidValue,
  requireFinite,
  requireKnownKeys,
  requirePositive,
  show,
  solveLu,
} from "@ostwald/numerics/internal";
import type { Estimate } from "./time-series";

export interface GoodnessOfFit {
  readonly chiSquared: number;
  readonly degreesOfFreedom: number;
  /** The chance of a worse fit if the law is right. Below 0.01, distrust the law and the error. */
  readonly probability: number;
}

export interface SizePoint extends Estimate {
  readonly particles: number;
}

export interface SizeExtrapolation extends Estimate, GoodnessOfFit {
  /** Of 1/N, and then of ln(N)/N if that was asked for. */
  readonly coefficients: readonly Estimate[];
  readonly warnings: readonly Warning[];
}

export interface CondensationPoint {
  readonly reducedTemperature: number;
  readonly vapourDensity: Estimate;
  readonly liquidDensity: Estimate;
}

export interface CriticalFit extends GoodnessOfFit {
  readonly reducedTemperature: Estimate;
  readonly density: Estimate;
}

/** The exponent β of the Ising class. */
const ORDER_EXPONENT = 0.326;

interface LinearFit {
  readonly coefficients: Float64Array;
  readonly chiSquared: number;
  /** The standard error of a combination of the coefficients. */
  errorOf(combination: readonly number[]): number;
}

function fitLinear(rows: readonly (readonly number[])[], data: readonly Estimate[]): LinearFit {
  const size = rows[0].length;
  const normal = new Float64Array(size * size);
  const coefficients = new Float64Array(size);
  const pivots = new Int32Array(size);
  for (const [i, row] of rows.entries()) {
    const weight = data[i].standardError ** -2;
    for (let j = 0; j < size; j++) {
      coefficients[j] += weight * row[j] * data[i].value;
      for (let k = 0; k < size; k++) normal[j * size + k] += weight * row[j] * row[k];
    }
  }
  factorLu(size, normal, pivots);
  solveLu(size, normal, pivots, coefficients);
  const dot = (a: readonly number[], b: Float64Array): number => a.reduce((sum, value, j) => sum + value * b[j], 0);
  return {
    coefficients,
    chiSquared: rows.reduce(
      (sum, row, i) => sum + ((dot(row, coefficients) - data[i].value) / data[i].standardError) ** 2,
      0,
    ),
    errorOf(combination: readonly number[]): number {
      const solved = Float64Array.from(combination);
      solveLu(size, normal, pivots, solved);
      return Math.sqrt(dot(combination, solved));
    },
  };
}

function goodnessOf(chiSquared: number, degreesOfFreedom: number): GoodnessOfFit {
  // The upper tail of the chi-squared distribution, by its recurrence in steps of two degrees.
  const half = chiSquared / 2;
  const isOdd = degreesOfFreedom % 2 === 1;
  let probability = isOdd ? erfc(Math.sqrt(half)) : 0;
  let term = Math.exp(-half) * (isOdd ? 2 * Math.sqrt(half / Math.PI) : 1);
  for (let degrees = isOdd ? 3 : 2; degrees <= degreesOfFreedom; degrees += 2) {
    probability += term;
    term *= chiSquared / degrees;
  }
  return { chiSquared, degreesOfFreedom, probability };
}

function requireDistinct(values: readonly number[] | undefined, least: number, what: string): void {
  const count = new Set(values).size;
  if (count < least) throw invalidValue(["points"], `${least} or more different ${what}`, count);
}

function checkEstimate(estimate: Estimate, ...path: (string | number)[]): void {
  requireFinite(estimate?.value, ["points", ...path, "value"]);
  requirePositive(estimate.standardError, ["points", ...path, "standardError"]);
}

/**
 * The limit of many particles, by a weighted fit that is linear in 1/N: Nayhouse (2015), eq. 2.10. `logarithmic` adds a
 * term in ln(N)/N, which freezing against the constrained solid needs.
 */
export function extrapolateSize(
  points: readonly SizePoint[],
  options: { logarithmic?: boolean } = {},
): SizeExtrapolation {
  requireKnownKeys(options, [], ["logarithmic"]);
  if (!Array.isArray(points)) throw invalidValue(["points"], "a list", points);
  const size = options.logarithmic ? 3 : 2;
  const sizes = points.map((point, i) => requirePositive(point?.particles, ["points", i, "particles"]));
  for (const [i, point] of points.entries()) checkEstimate(point, i);
  requireDistinct(sizes, size + 1, "numbers of particles, which leaves one to test the fit");
  const fit = fitLinear(
    sizes.map((n) => [1, 1 / n, Math.log(n) / n].slice(0, size)),
    points,
  );
  const [limit, ...coefficients] = Array.from(fit.coefficients, (value, j) => ({
    value,
    standardError: fit.errorOf(Array.from(fit.coefficients, (_, k) => Number(k === j))),
  }));
  const goodness = goodnessOf(fit.chiSquared, points.length - size);
  const advice = options.logarithmic
    ? "Leave out the smallest system."
    : "Leave out the smallest system, or add the logarithmic term.";
  const message = `the points do not follow the law (χ² = ${fit.chiSquared.toPrecision(3)} on ${goodness.degreesOfFreedom} degrees of freedom), so the limit is less certain than its error says. ${advice}`;
  return {
    ...limit,
    ...goodness,
    coefficients,
    warnings: goodness.probability < 0.01 ? [{ code: "poor-fit", message }] : [],
  };
}

/** The power law of the density difference and the law of rectilinear diameters: Nayhouse (2015), eq. 2.16 and 2.17. */
export function fitCriticalPoint(points: readonly CondensationPoint[]): CriticalFit {
  if (!Array.isArray(points)) throw invalidValue(["points"], "a list", points);
  const temperatures = points.map((point, i) =>
    requirePositive(point?.reducedTemperature, ["points", i, "reducedTemperature"]),
  );
  requireDistinct(temperatures, 3, "temperatures");
  const laws = points.map(({ vapourDensity: vapour, liquidDensity: liquid }, i) => {
    checkEstimate(vapour, i, "vapourDensity");
    checkEstimate(liquid, i, "liquidDensity");
    const width = liquid.value - vapour.value;
    if (width <= 0)
      throw invalidValue(
        ["points", i, "liquidDensity", "value"],
        `more than the vapour's ${show(vapour.value)}`,
        liquid.value,
      );
    const error = Math.hypot(vapour.standardError, liquid.standardError);
    const power = width ** (1 / ORDER_EXPONENT);
    return {
      power: { value: power, standardError: (power * error) / (width * ORDER_EXPONENT) },
      diameter: { value: (liquid.value + vapour.value) / 2, standardError: error / 2 },
    };
  });
  const rows = temperatures.map((temperature) => [1, temperature]);
  const power = fitLinear(
    rows,
    laws.map(({ power }) => power),
  );
  const diameter = fitLinear(
    rows,
    laws.map(({ diameter }) => diameter),
  );
  const [intercept, slope] = power.coefficients;
  if (!(slope < 0)) {
    throw new ComputationError(
      "no-transition",
      "the densities do not draw together as the temperature rises, so they lead to no critical point. Give points over a wider range, or with smaller errors.",
    );
  }
  const critical = -intercept / slope;
  const criticalError = power.errorOf([1, critical]) / -slope;
  const [base, rise] = diameter.coefficients;
  return {
    reducedTemperature: { value: critical, standardError: criticalError },
    density: {
      value: base + rise * critical,
      standardError: Math.hypot(diameter.errorOf([1, critical]), rise * criticalError),
    },
    ...goodnessOf(power.chiSquared + diameter.chiSquared, 2 * points.length - 4),
  };
}
