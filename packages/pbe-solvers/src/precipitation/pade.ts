// Bhatia and Chakraborty's (1992) rational fits to their own solutions.
import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { type Curve, zerothMoment } from "./curve";

const [LEAST_PHI, MOST_PHI] = [2, 250];

/** Tables 1A and 1B: the oversize fraction, d1 to d5, and p. */
const CONTOURS = [
  [0.9, 8.0049e15, 5.469e16, 2.476e17, 1.00001e10, 5.53413e17, 0.40692],
  [0.7, 2.79281e3, 1.6872e2, 7.09365e3, 3.68732e3, 8.55916e1, 0.63762],
  [0.4, 8.90012e-2, -2.39153e-2, -1.91522e-1, 5.84898e-1, -5.78383e-2, 0.28403],
  [0.2, 8.65313e4, 3.47793e3, 4.94269e4, 1.51619e4, 2.94699e2, 0.55087],
  [0.1, -2.39826e-1, 1.59965e-3, -2.06911e-1, 1.7166e-1, -3.20655e-2, 0.19694],
  [0.09, 4.03024e-1, -4.93141e-2, 1.11064e-1, 1.0552e-1, -9.86744e-3, 0.30548],
  [0.07, 7.37464e-1, -6.31381e-2, 2.28031e-1, 9.22762e-2, -7.87704e-3, 0.33771],
  [0.04, -2.26931e-1, 5.03691e-2, -1.10673e-1, 4.26078e-2, 3.179e-2, 0.1347],
  [0.02, 9.88783e-2, -2.59599e-2, 9.14966e-5, 3.74884e-2, -4.73336e-3, 0.23122],
  [0.01, -1.21255, 3.59004e-1, 1.80643e-6, -4.79723e-1, 2.95553e-1, 0.0235],
  [7e-3, -1.03855e-2, 5.2858e-1, 9.98128e-8, 1.06646e-1, 7.14452e-3, 0.39885],
  [4e-3, -5.5697e-3, 3.15242e-1, 9.00008e-11, 5.89328e-2, 2.7925e-3, 0.39777],
  [1e-3, -9.93259e-3, 8.16947e-1, -5.40774e-8, 1.11856e-1, 8.03594e-3, 0.2831],
  [5e-4, 1.54371e-2, 1.85758e-1, 6.27712e-9, 2.57408e-2, 2.00145e-3, 0.2225],
  [1e-4, -2.77976e-3, 3.59676e-2, 4.38568e-9, 4.15786e-3, 3.21447e-5, 0.444],
  [5e-5, -1.68317e-3, 3.07217e-2, 9.02938e-8, 3.28258e-3, 2.01544e-5, 0.4612],
  [1e-5, 1.55272e-3, 4.09394e-2, 6.03963e-10, 3.70681e-3, 2.31041e-5, 0.4372],
];

/** The form of equations 34 and 36. */
function rational(phi: number, constant: number, [d1, d2, d3, d4, d5, power]: readonly number[]): number {
  const s = phi ** power;
  return (1 + s * (d1 + s * d2)) / (constant + s * (d3 + s * (d4 + s * d5)));
}

/** Between the contours, the logarithm of the oversize is a monotone cubic. */
export function padeCurve(phi: number): Curve {
  if (!(phi >= LEAST_PHI && phi <= MOST_PHI)) {
    const range = `the Padé fits hold for phi from ${LEAST_PHI} to ${MOST_PHI}, and here phi is ${show(phi)}`;
    throw new InputError("out-of-range", `${range}. Use collocation.`, ["method"]);
  }
  const mu0 = zerothMoment(phi);
  const mu3 = 6 * rational(phi, 1, [1.01491, 0.00238, 0.88572, 1.1928, 0.25666, 0.48738]);
  const sizes = [0, ...CONTOURS.map(([fraction, ...fit]) => rational(phi, -1 / Math.log(fraction), fit))];
  const logs = [0, ...CONTOURS.map(([fraction]) => Math.log(fraction))];
  const last = CONTOURS.length;
  const chord = (i: number): number => (logs[i + 1] - logs[i]) / (sizes[i + 1] - sizes[i]);
  // q(0) = 1 gives the first slope. Inside, a harmonic mean keeps the cubic monotone.
  const slopes = sizes.map((_, i) =>
    i === 0 ? -1 / mu0 : i === last ? chord(i - 1) : 2 / (1 / chord(i - 1) + 1 / chord(i)),
  );
  const at = (y: number): { oversize: number; density: number } => {
    let i = 0;
    while (i < last - 1 && y > sizes[i + 1]) i++;
    const offset = y - sizes[i];
    const s = offset / (sizes[i + 1] - sizes[i]);
    const second = 3 * chord(i) - 2 * slopes[i] - slopes[i + 1];
    const third = slopes[i] + slopes[i + 1] - 2 * chord(i);
    const oversize = mu0 * Math.exp(logs[i] + offset * (slopes[i] + s * (second + s * third)));
    return { oversize, density: -oversize * (slopes[i] + s * (2 * second + 3 * s * third)) };
  };
  return {
    moments: [mu0, null, mu3 / 3, mu3, null, null],
    largest: sizes[last],
    density: (y) => at(y).density,
    oversize: (y) => at(y).oversize,
  };
}
