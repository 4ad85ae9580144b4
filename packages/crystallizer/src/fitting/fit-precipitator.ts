import {
  type FittedParameter,
  InputError,
  type LeastSquaresFit,
  type LeastSquaresProblem,
  leastSquares,
  type RunControl,
  type Warning,
} from "@ostwald/numerics";
import {
  checkpoint,
  invalidValue,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
  show,
  student95,
} from "@ostwald/numerics/internal";
import { type PrecipitatorSolution, solvePrecipitator } from "@ostwald/pbe-solvers";

const TOLERANCE = 1e-8;
const [LEAST_PHI, MOST_PHI] = [1e-4, 1e8];
/** Below this, agglomeration takes under half a percent of the particles. */
const SLIGHT_PHI = 0.01;
/** The search starts from the best of these. */
const TRIED_PHI = [0.01, 0.3, 3, 30, 300, 1e4, 1e6];
/** A gap in the magma density beyond its interval and beyond this share is worth a warning. */
const MAGMA_SLACK = 0.1;

/** Counts from a steady, well-mixed precipitator with a clear feed, in any consistent units. */
export interface OversizeData {
  readonly residenceTime: number;
  readonly sizes: ArrayLike<number>;
  /** The number of particles above each size, per unit volume. */
  readonly oversize: ArrayLike<number>;
  /** With it, the fit gives the magma density: the mass of solid per unit volume. */
  readonly crystal?: { readonly density: number; readonly shapeFactor: number };
  /** As measured, to check the fit against. It takes no part in the fit. */
  readonly magmaDensity?: number;
}

export interface PrecipitatorFit extends Pick<LeastSquaresFit, "status" | "warnings"> {
  /** `nucleationRate`, `growthRate`, `kernel` and `phi`, and `magmaDensity` if `crystal` was given. */
  parameters: FittedParameter[];
  /** Among the first three. */
  correlation: (number | null)[][];
  /** The root mean square of ln(measured / model). */
  rmsLogResidual: number;
  solution: PrecipitatorSolution;
}

function checked(data: OversizeData): { sizes: number[]; logs: number[] } {
  requireKnownKeys(data, [], ["residenceTime", "sizes", "oversize", "crystal", "magmaDensity"]);
  requirePositive(data.residenceTime, ["residenceTime"]);
  if (data.crystal !== undefined) {
    requireKnownKeys(data.crystal, ["crystal"], ["density", "shapeFactor"]);
    for (const key of ["density", "shapeFactor"] as const) requirePositive(data.crystal[key], ["crystal", key]);
  }
  if (data.magmaDensity !== undefined) {
    requirePositive(data.magmaDensity, ["magmaDensity"]);
    if (!data.crystal)
      throw new InputError("missing-value", "this key is missing, but magmaDensity needs it", ["crystal"]);
  }
  const sizes = Array.from(data.sizes ?? [], (size, i) => requireNonNegative(size, ["sizes", i]));
  const logs = Array.from(data.oversize ?? [], (number, i) => Math.log(requirePositive(number, ["oversize", i])));
  if (logs.length !== sizes.length) throw invalidValue(["oversize", "length"], String(sizes.length), logs.length);
  const distinct = new Set(sizes).size;
  if (distinct < 4)
    throw new InputError("too-few-data", `three rates need at least 4 sizes, got ${distinct}`, ["sizes"]);
  return { sizes, logs };
}

/** The dimensionless solution, which depends on phi alone. The last one is kept, since most trials change B or G. */
function curveCache(): (phi: number) => PrecipitatorSolution {
  let last: PrecipitatorSolution | undefined;
  return (phi: number): PrecipitatorSolution => {
    if (last?.phi === phi) return last;
    last = solvePrecipitator(
      { nucleationRate: 1, growthRate: 1, kernel: phi, residenceTime: 1 },
      { tolerance: TOLERANCE },
    );
    return last;
  };
}

/** A product of powers of B, G and phi near the optimum, with its interval. */
function derived(fit: LeastSquaresFit, name: string, value: number, powers: readonly number[]): FittedParameter {
  const standardError = value * Math.sqrt(logCovariance(fit, powers, powers));
  if (!(standardError < Infinity)) return { name, value, standardError: null, low95: null, high95: null };
  const factor = Math.exp((student95(fit.degreesOfFreedom) * standardError) / value);
  return {
    name,
    value,
    standardError,
    low95: value / factor,
    high95: value * factor < Infinity ? value * factor : null,
  };
}

function logCovariance(
  { parameters, covariance }: LeastSquaresFit,
  a: readonly number[],
  b: readonly number[],
): number {
  const term = (i: number, j: number): number =>
    a[i] * b[j] && (a[i] * b[j] * (covariance[i][j] ?? Number.NaN)) / parameters[i].value / parameters[j].value;
  return a.flatMap((_, i) => b.map((_, j) => term(i, j))).reduce((sum, part) => sum + part);
}

function magmaWarnings(measured: number | undefined, { value, low95, high95 }: FittedParameter): Warning[] {
  if (measured === undefined || Math.abs(value / measured - 1) < MAGMA_SLACK) return [];
  if (measured > (low95 ?? value) && measured < (high95 ?? value)) return [];
  const message =
    `The fitted rates give a magma density of ${show(Number(value.toPrecision(3)))}, but ${show(measured)} was measured. ` +
    "Check the dilution of the counts, the shape factor, and whether the sizes cover the coarse end.";
  return [{ code: "magma-density", message }];
}

/**
 * Bhatia and Chakraborty's (1992) fit of the nucleation rate, the growth rate and a constant agglomeration kernel: least
 * squares in the logarithm of the oversize. It needs no starting values.
 */
export function fitPrecipitator(data: OversizeData, control: RunControl = {}): PrecipitatorFit {
  requireKnownKeys(control, [], ["signal", "onProgress"]);
  const { sizes, logs } = checked(data);
  const { residenceTime, crystal } = data;
  const order = [...sizes.keys()].sort((a, b) => sizes[a] - sizes[b]);
  const [finest, coarsest] = [order[0], order[order.length - 1]];
  if (!(logs[coarsest] < logs[finest])) {
    const detail =
      "the number does not fall with size, so it is no cumulative oversize. Sum the classes from the coarse end.";
    throw new InputError("invalid-value", detail, ["oversize"]);
  }
  const curveAt = curveCache();
  const predict = ([B, G, phi]: ArrayLike<number> & Iterable<number>): number[] =>
    sizes.map((size) => Math.log(B * residenceTime * curveAt(phi).oversize(size / (G * residenceTime))));

  // For each phi, G is the one that spans the measured fall, and B the one that then leaves no mean residual.
  const guesses = TRIED_PHI.map((phi, i) => {
    checkpoint(control, i / TRIED_PHI.length / 2);
    const span = curveAt(phi).sizeAtOversize(Math.exp(logs[coarsest] - logs[finest]));
    const G = (sizes[coarsest] - sizes[finest]) / span / residenceTime;
    const gaps = predict([1, G, phi]).map((model, row) => logs[row] - model);
    const mean = gaps.reduce((a, b) => a + b) / gaps.length;
    return { values: [Math.exp(mean), G, phi], misfit: gaps.reduce((sum, gap) => sum + (gap - mean) ** 2, 0) };
  });
  const start = guesses.reduce((best, guess) =>
    guess.misfit < best.misfit || Number.isNaN(best.misfit) ? guess : best,
  ).values;
  const problem: LeastSquaresProblem = {
    parameters: [
      { name: "nucleationRate", start: start[0], scale: "log" },
      { name: "growthRate", start: start[1], scale: "log" },
      { name: "phi", start: start[2], min: LEAST_PHI, max: MOST_PHI, scale: "log" },
    ],
    measured: logs,
    predict,
    precision: TOLERANCE,
  };
  const fit = leastSquares(problem, { signal: control.signal });
  control.onProgress?.(1);

  const [B, G, phi] = fit.parameters;
  const kernel = derived(fit, "kernel", phi.value / B.value / residenceTime ** 2, [-1, 0, 1]);
  const solution = solvePrecipitator(
    { nucleationRate: B.value, growthRate: G.value, kernel: kernel.value, residenceTime },
    { tolerance: TOLERANCE },
  );
  const parameters = [B, G, kernel, phi];
  const warnings = [...fit.warnings];
  if ((phi.low95 ?? 0) < SLIGHT_PHI) {
    warnings.push({
      code: "no-agglomeration",
      message: "The data fit as well with little or no agglomeration, so the kernel may be zero.",
    });
  }
  if (crystal) {
    const third = (at: number): number => Math.log(curveAt(at).moments[3] ?? Number.NaN);
    const slope = (third(phi.value * Math.exp(0.01)) - third(phi.value * Math.exp(-0.01))) / 0.02;
    const mass = crystal.density * crystal.shapeFactor * (solution.moments[3] ?? Number.NaN);
    parameters.push(derived(fit, "magmaDensity", mass, [1, 3, slope]));
    warnings.push(...magmaWarnings(data.magmaDensity, parameters[4]));
  }
  const rates = [
    [1, 0, 0],
    [0, 1, 0],
    [-1, 0, 1],
  ];
  const correlation = rates.map((a) =>
    rates.map((b) => logCovariance(fit, a, b) / Math.sqrt(logCovariance(fit, a, a) * logCovariance(fit, b, b))),
  );
  return {
    status: fit.status,
    parameters,
    correlation: correlation.map((row) => row.map((entry) => (Number.isFinite(entry) ? entry : null))),
    rmsLogResidual: Math.sqrt(fit.sumOfSquares / sizes.length),
    solution,
    warnings,
  };
}
