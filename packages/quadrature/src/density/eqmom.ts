// The extended quadrature method of moments: eqs 33 to 38 of the review by Li, Li and Gao, for four kinds of kernel.
import { type FieldPath, InputError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requireOneOf } from "@ostwald/numerics/internal";
import { invertInFrame } from "../inversion/invert";
import { type OnUnrealizable, readThrows, unrealizableError } from "../moment-space/fault";
import { type Frame, readFrame, type Support } from "../moment-space/frame";
import { locate } from "../moment-space/locate";
import { normalizedMoments } from "../moment-space/normalize";
import { Position } from "../moment-space/position";
import { type ClosureStatus, FULL, MAX_MOMENTS, RULE_STATUSES, type Rule, UNREALIZABLE } from "../rule";
import { requireInRange, requireNumbers, wrongLength } from "../validate";
import { addKernelMoments, fitKernels, type KernelFit } from "./kernel-fit";
import { KERNEL_NAMES, KERNELS, type Kernel, type KernelName } from "./kernels";

export interface KernelOptions {
  /** Default `"gamma"`. */
  readonly kernel?: KernelName;
  /** For the beta kernel only. Default [0, 1]. */
  readonly support?: readonly [lower: number, upper: number];
}

export interface EqmomOptions extends KernelOptions {
  /** The relative error of the moments. Default 1e-14. */
  readonly precision?: number;
  /** Default `"throw"`. */
  readonly onUnrealizable?: OnUnrealizable;
}

/** Kernels of one width. `nodes` are their centres, ascending. A kernel of no width, or at an end of the support, is an atom. */
export interface Mixture extends Rule {
  readonly kind: "mixture";
  readonly kernel: KernelName;
  readonly sigma: number;
  readonly support: readonly [lower: number, upper: number];
  /** `boundary` also when fewer kernels match every moment; `unmatched` when no width matches the last moment. */
  readonly status: ClosureStatus;
  /** The largest relative error in the moments given. */
  readonly momentError: number;
}

/** An error in the moments below this counts as a match. */
export const MATCHED = 1e-9;
const position = new Position();

/**
 * N kernels of a common width that match the moments m0 to m(2N), in any units. If no width matches the last moment,
 * the result is the widest mixture that matches the others, so that it varies continuously with the moments.
 */
export function eqmom(moments: ArrayLike<number>, options: EqmomOptions = {}): Mixture {
  requireNumbers(moments, "moments", 3, MAX_MOMENTS);
  if (moments.length % 2 === 0) throw wrongLength(["moments"], "an odd number (2N + 1 for N kernels)", moments.length);
  requireKnownKeys(options, [], ["kernel", "support", "precision", "onUnrealizable"]);
  const [name, frame] = readKernel(options, options.precision, []);
  return fitMixture(moments, name, frame, readThrows(options.onUnrealizable));
}

export function readKernel(
  { kernel = "gamma", support }: KernelOptions,
  precision: number | undefined,
  path: FieldPath,
): [KernelName, Frame] {
  const name = requireOneOf(kernel, [...path, "kernel"], KERNEL_NAMES);
  if (support !== undefined && name !== "beta") {
    const detail = `the ${name} kernel has a support of its own. Leave this out, or use the beta kernel.`;
    throw new InputError("invalid-value", detail, [...path, "support"]);
  }
  const natural: Support = name === "beta" ? [0, 1] : name === "gaussian" ? "line" : "half-line";
  const frame = readFrame({ support: support ?? natural, precision }, [...path, "support"]);
  if (name === "beta" && frame.upper === Infinity)
    throw invalidValue([...path, "support"], "a finite interval", support);
  return [name, frame];
}

/** `eqmom` for checked arguments. */
export function fitMixture(moments: ArrayLike<number>, name: KernelName, frame: Frame, throws: boolean): Mixture {
  locate(moments, 0, moments.length, frame, position);
  const { interior, onBoundary, recurrence } = position;
  if (throws && position.status === UNREALIZABLE) throw unrealizableError(moments, frame, position);
  const kernel = KERNELS[name];
  const support = [frame.lower, frame.upper] as const;
  let status: ClosureStatus = RULE_STATUSES[position.status];

  // The kernels work in y = (x − origin) / unit. No origin costs digits unless the support asks for one.
  const mean = Math.abs(moments[1] / moments[0]);
  const origin = name === "beta" ? frame.lower : 0;
  const rootMeanSquare = Math.hypot(mean, interior > 2 ? recurrence.unit * Math.sqrt(recurrence.b[1]) : 0);
  const unit = name === "beta" ? frame.upper - frame.lower : rootMeanSquare || 1;
  const scaled = normalizedMoments(moments, origin, unit);

  // Just past the point where an even moment turns unrealizable, the kernels have shrunk to the Gauss nodes.
  const smooth = !onBoundary && interior > 2 && !(status === "unrealizable" && interior % 2 === 0);
  const fit = smooth ? fitFewestKernels(scaled.subarray(0, interior), kernel, frame.precision) : undefined;
  if (!fit) {
    const { nodes, weights } = invertInFrame(moments, frame, false);
    const atoms = {
      nodes: nodes.map((x) => (x - origin) / unit),
      weights: weights.map((w) => w / moments[0]),
      sigma: 0,
    };
    const momentError = nodes.length > 0 ? errorOf(atoms, kernel, scaled) : status === "empty" ? 0 : 1;
    if (status === "full" || (status === "boundary" && momentError > Math.max(MATCHED, 100 * frame.precision))) {
      status = "unmatched";
    }
    return { kind: "mixture", kernel: name, nodes, weights, sigma: 0, support, status, momentError };
  }
  const momentError = errorOf(fit, kernel, scaled);
  if (position.status === FULL) {
    if (momentError > Math.max(MATCHED, 100 * frame.precision)) status = "unmatched";
    else if (2 * fit.nodes.length + 1 < moments.length) status = "boundary";
  }
  const { nodes, weights } = fit;
  for (let i = 0; i < nodes.length; i++) {
    nodes[i] = nodes[i] === kernel.upper ? frame.upper : origin + unit * nodes[i];
    weights[i] *= moments[0];
  }
  const sigma = kernel.sigmaIsSize ? unit * fit.sigma : fit.sigma;
  requireInRange([sigma, nodes[nodes.length - 1]]);
  return { kind: "mixture", kernel: name, nodes, weights, sigma, support, status, momentError };
}

/** Adds kernels one at a time, each width bounding the next, until the moments are matched or used up. */
function fitFewestKernels(moments: Float64Array, kernel: Kernel, precision: number): KernelFit | undefined {
  let best: KernelFit | undefined;
  let widest = kernel.width(moments[1], moments[2] - moments[1] * moments[1]);
  for (let n = 1; 2 * n < moments.length && widest > 0 && widest < Infinity; n++) {
    const fit = fitKernels(moments, n, kernel, widest);
    if (!fit || !(errorOf(fit, kernel, moments, 2 * n) < MATCHED)) break;
    best = fit;
    widest = fit.sigma;
    // The errors of m0 to m(2n) are magnified in the moments that follow.
    if (errorOf(fit, kernel, moments) <= precision * moments.length ** 2) break;
  }
  return best;
}

function errorOf(fit: KernelFit, kernel: Kernel, moments: Float64Array, count: number = moments.length): number {
  const fitted = new Float64Array(count);
  for (let i = 0; i < fit.nodes.length; i++) addKernelMoments(kernel, fit.nodes[i], fit.sigma, fit.weights[i], fitted);
  let worst = 0;
  for (let j = 1; j < count; j++) {
    if (fitted[j] === moments[j]) continue;
    // On the line an odd moment may vanish, and its neighbours give its size.
    const natural = kernel.lower < 0 && j & 1 ? Math.sqrt(Math.abs(moments[j - 1] * (moments[j + 1] ?? 0))) : 0;
    const error = Math.abs(fitted[j] - moments[j]) / Math.max(Math.abs(moments[j]), Math.abs(fitted[j]), natural);
    worst = Math.max(worst, Number.isNaN(error) ? 1 : error);
  }
  return worst;
}

/** The map x = origin + unit y from the coordinate that the mixture's kernel is defined in. */
export function kernelCoordinate({ kernel, support }: Mixture): [origin: number, unit: number] {
  return kernel === "beta" ? [support[0], support[1] - support[0]] : [0, 1];
}

export function isAtom({ sigma, nodes, support }: Mixture, i: number): boolean {
  return sigma === 0 || nodes[i] <= support[0] || nodes[i] >= support[1];
}
