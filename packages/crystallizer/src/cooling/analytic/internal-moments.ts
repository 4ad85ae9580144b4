// The internal moment model of order p: eq 25 to 32 of Bajcinca and Hofmann. The sum of their eq 30 starts at k = 0.
import { type Expression, InputError, solveOde } from "@ostwald/numerics";
import { TaylorTape, taylorExpression } from "@ostwald/numerics/internal";
import { lengthToReach, type MomentModel, type Seeds } from "./moment-model";

/** The Bell coefficients b_k3: the series of l^3, where dl/dlambda = sizeFactor(l). */
function cubeSeries(sizeFactor: Expression, order: number): Float64Array {
  const tape = new TaylorTape(order);
  const size = tape.input();
  const slope = taylorExpression(tape, sizeFactor, ["x"], () => tape.constant(Number.NaN))(size);
  const cube = tape.multiply(size, tape.multiply(size, size));
  tape.beginStep();
  size[0] = 0;
  for (let k = 0; k <= order; ) {
    const holds = tape.evaluate(k);
    if (k < order) size[k + 1] = slope[k] / (k + 1);
    k = holds ? k + 1 : 0;
  }
  const series = Float64Array.from(cube.slice(0, order + 1));
  if (series.every(Number.isFinite)) return series;
  const detail = "the size factor has no power series at size zero. Leave this out, for the exact model.";
  throw new InputError("unsupported", detail, ["seriesOrder"]);
}

function polynomial(coefficients: Float64Array, x: number): number {
  return coefficients.reduceRight((sum, coefficient) => sum * x + coefficient, 0);
}

export function internalModel(
  sizeFactor: Expression,
  order: number,
  { lengths, numbers }: Seeds,
  target: number,
  scale: number,
): MomentModel | undefined {
  const cube = cubeSeries(sizeFactor, order);
  const internalMoments = cube.map((_, k) => lengths.reduce((sum, length, i) => sum + numbers[i] * length ** k, 0));
  const seedMoment = cube.map((_, k) => {
    let sum = 0;
    for (let j = k, binomial = 1; j <= order; j++, binomial *= j / (j - k)) {
      sum += cube[j] * binomial * internalMoments[j - k];
    }
    return sum;
  });
  const end = lengthToReach((tau) => polynomial(seedMoment, tau), target, scale);
  if (end === undefined) return undefined;
  const thirdMoment = (nu: Float64Array): number => cube.reduce((sum, b, k) => sum + b * nu[k], 0);
  return {
    end,
    cube: (length) => polynomial(cube, length),
    seedMoment: (tau) => polynomial(seedMoment, tau),
    nucleiMoment(births) {
      const rates = (tau: number, nu: Float64Array, slopes: Float64Array): void => {
        slopes[0] = births(tau, thirdMoment(nu));
        for (let k = 1; k <= order; k++) slopes[k] = k * nu[k - 1];
      };
      const absoluteTolerance = cube.map((_, k) => 1e-12 * births(0, 0) * end ** (k + 1));
      const options = { method: "dormand-prince", relativeTolerance: 1e-10, absoluteTolerance, dense: true } as const;
      const { at } = solveOde({ rates, initial: new Float64Array(order + 1), end }, options);
      return (tau) => thirdMoment(at?.(tau) as Float64Array);
    },
    series: { cube, internalMoments, seedMoment },
  };
}
