import { ComputationError, InputError } from "@ostwald/numerics";
import { requireInteger, requireKnownKeys, requireOneOf, requirePositive, show } from "@ostwald/numerics/internal";
import type { Mixture } from "@ostwald/quadrature";
import type { Method, MethodResult, MethodSettings } from "../method";
import { momentOf } from "../population/population";
import type { Model } from "../problem/model";
import { Timeline } from "../run/timeline";
import type { SizeClasses } from "../solution";
import { KernelClosure, type KernelSettings, LengthShapeClosure, type SizeKernel } from "./closures/kernel-closure";
import { mixtureClasses } from "./closures/mixture-classes";
import { fewerNodes } from "./diagnostics/warnings";
import { Course } from "./stages/course";
import { type Run, stepTolerance } from "./stages/stage";
import { knownMomentCount, requireMoments, shapesOf } from "./stages/start";
import { SIZE } from "./terms/coordinate";

const DEFAULT_KERNELS = 3;
const MOST_KERNELS = 5;
const DEFAULT_SECONDARY_NODES: Record<SizeKernel, number> = { gamma: 12, lognormal: 20, beta: 12 };

export interface ShapeOptions {
  /** The quadrature nodes on each kernel, from 6 to 64. Default 12, or 20 for a lognormal. */
  secondaryNodes?: number;
}

export interface EqmomOptions extends ShapeOptions {
  /** The number of kernels, from 1 to 5. Default 3. A distribution given by too few moments lowers it, with a warning. */
  nodes?: number;
  /** Default `gamma`, which alone suits dissolution. */
  kernel?: SizeKernel;
  /** For the `beta` kernel, which needs it: a size that no particle ever exceeds. */
  largestSize?: number;
}

/**
 * The extended quadrature method of moments: closes 2 `nodes` + 1 moments with a sum of smooth kernels. It gives a size
 * distribution, and an estimate of the flux through size zero.
 */
export function eqmom(options: EqmomOptions = {}): Method {
  requireKnownKeys(options, ["method"], ["nodes", "kernel", "secondaryNodes", "largestSize"]);
  const kernel = requireOneOf(options.kernel ?? "gamma", ["method", "kernel"], ["gamma", "lognormal", "beta"]);
  const { largestSize } = options;
  const secondaryNodes = secondaryNodesOf(options, kernel);
  const kernels = requireInteger(options.nodes ?? DEFAULT_KERNELS, ["method", "nodes"], 1, MOST_KERNELS);
  if (kernel === "beta") requirePositive(largestSize, ["method", "largestSize"]);
  else if (largestSize !== undefined) {
    throw new InputError("invalid-value", `the ${kernel} kernel has no largest size`, ["method", "largestSize"]);
  }
  return densityMethod("eqmom", (model) => {
    if (largestSize !== undefined) requireWithin(model, largestSize);
    return { kernel, kernels, secondaryNodes, largestSize };
  });
}

/** Closes the moment equations by taking the distribution to be lognormal at all times. */
export function lognormalClosure(options: ShapeOptions = {}): Method {
  return shapeMethod("lognormal", options);
}

/** Closes the moment equations by taking the distribution to be a gamma density at all times. */
export function gammaClosure(options: ShapeOptions = {}): Method {
  return shapeMethod("gamma", options);
}

function shapeMethod(kernel: SizeKernel, options: ShapeOptions): Method {
  requireKnownKeys(options, ["method"], ["secondaryNodes"]);
  const settings = { kernel, kernels: 1, secondaryNodes: secondaryNodesOf(options, kernel) };
  return densityMethod(kernel, () => settings);
}

function secondaryNodesOf({ secondaryNodes }: ShapeOptions, kernel: SizeKernel): number {
  return requireInteger(secondaryNodes ?? DEFAULT_SECONDARY_NODES[kernel], ["method", "secondaryNodes"], 6, 64);
}

function requireWithin({ initial: { points }, massPower }: Model, largestSize: number): void {
  const beyond = {
    ...points,
    numbers: points.numbers.map((number, i) => (points.sizes[i] > largestSize ? number : 0)),
  };
  const share = momentOf(beyond, massPower) / momentOf(points, massPower);
  if (!(share > 1e-9)) return;
  const detail = `${show(share)} of the mass at the start lies above ${show(largestSize)}. Raise it, or use the gamma kernel.`;
  throw new InputError("invalid-value", detail, ["method", "largestSize"]);
}

function densityMethod(name: string, settingsFor: (model: Model) => KernelSettings): Method {
  const run = (model: Model, settings: MethodSettings): MethodResult => {
    const asked = settingsFor(model);
    const kernels = Math.max(Math.min(asked.kernels, Math.floor((knownMomentCount(model) - 1) / 2)), 1);
    const shape = { ...asked, kernels };
    const closure = new (shape.kernels === 1 && model.massPower === 3 ? LengthShapeClosure : KernelClosure)(shape);
    requireMoments(model, closure.momentCount);
    const context: Run = {
      model,
      timeline: new Timeline(model, settings),
      tolerance: stepTolerance(settings.tolerance),
      nodes: shape.kernels,
      coordinate: SIZE,
      shapes: shapesOf(model, closure.momentCount, SIZE),
    };
    const course = new Course(name, context, closure, model.initial.points);
    const density = (): [Mixture, number] => densityOf(course, closure);
    const classes = (): SizeClasses | undefined =>
      settings.distribution ? mixtureClasses(...density(), model.massPower) : undefined;
    const initialDistribution = classes();
    const result = finish(course, name);
    result.warnings.push(...fewerNodes(asked.kernels, kernels));
    if (course.firstLoss !== undefined && (shape.kernel !== "gamma" || shape.kernels === 1)) {
      const message =
        `particles dissolve away from t = ${show(course.firstLoss)}, which this closure follows poorly. ` +
        "Use eqmom with several gamma kernels, or auto.";
      result.warnings.push({ code: "rough-dissolution", message });
    }
    const diagnostics = { finalMomentError: density()[0].momentError };
    return { ...result, diagnostics, initialDistribution, distribution: classes() };
  };
  return { name, run };
}

function finish(course: Course, name: string): MethodResult {
  try {
    return course.finish();
  } catch (error) {
    if (!(error instanceof ComputationError && error.code === "gelation")) throw error;
    const detail = `${error.detail} The tail that ${name} assumes may bring the gel point forward: check it with auto.`;
    throw new ComputationError(error.code, detail, error.path);
  }
}

/** The density where a run stands, and its unit of size. */
function densityOf(course: Course, closure: KernelClosure): [Mixture, number] {
  const { sizes: nodes, numbers: weights } = course.rule();
  if (course.inMoments && closure.mixture) return [closure.mixture, closure.scale];
  const support = [0, Infinity] as const;
  return [
    { kind: "mixture", kernel: "gamma", nodes, weights, sigma: 0, support, status: "boundary", momentError: 0 },
    1,
  ];
}
