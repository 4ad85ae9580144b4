import { InputError } from "@ostwald/numerics";
import {
  invalidValue,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import { EulerStage, type SecondOrder, type VolumeFraction } from "./euler-stage";
import { type Flow, Fluxes } from "./fluxes";
import { type Mesh, requireLength } from "./mesh";
import { MOST_NODES, MomentCheck } from "./moment-check";
import { FaceValues } from "./schemes/face-values";
import { VikasScheme } from "./schemes/vikas";
import { ZetaScheme } from "./schemes/zeta";
import { Sides } from "./sides";

export interface TransportOptions {
  /** Each cell has twice as many moments, from m0 on. From 1 to 6; default 3. */
  readonly nodes?: number;
  /** Default `zeta`. */
  readonly scheme?: "upwind" | "vikas" | "zeta";
  /**
   * Selects the bounded form, in which `factor` times the moment of this `order` never exceeds 1. For spheres by diameter
   * that is { order: 3, factor: π/6 }; divide the factor by a packing limit to stop there.
   */
  readonly volumeFraction?: VolumeFraction;
}

export interface Transport {
  /** The longest single step that keeps every cell realizable in this flow, whatever the moments. Infinite at rest. */
  largestStep(flow: Flow): number;
  /**
   * Advances the moments, which lie cell after cell, in place and with no new arrays. A `dt` above `largestStep` is taken
   * in equal parts. Returns their number.
   */
  step(moments: Float64Array, dt: number, flow: Flow): number;
  /** For each order, the moment times volume that left through the open faces in the last `step`, less what entered. */
  readonly netOutflow: Float64Array;
}

const SCHEMES = { vikas: VikasScheme, zeta: ZetaScheme };
const FLOW_KEYS = ["fluxes", "relativeFluxes", "inflow"];
const MOST_PARTS = 1e6;
/** A volume fraction may exceed 1 by this much, from a flow that does not quite balance. */
const OVERFULL = 1e-3;

/** Prepares to carry moments through a mesh on a given flow, so that each cell's stay those of a distribution. */
export function createTransport(mesh: Mesh, options: TransportOptions = {}): Transport {
  requireKnownKeys(options, [], ["nodes", "scheme", "volumeFraction"]);
  const nodes = requireInteger(options.nodes ?? 3, ["nodes"], 1, MOST_NODES);
  const scheme = requireOneOf(options.scheme ?? "zeta", ["scheme"], ["upwind", "vikas", "zeta"]);
  const fraction = options.volumeFraction === undefined ? undefined : readFraction(options.volumeFraction, nodes);
  const length = 2 * nodes;
  const sides = new Sides(mesh);
  const fluxes = new Fluxes(sides, fraction !== undefined);
  const secondOrder = scheme === "upwind" ? undefined : secondOrderParts(scheme, mesh, new FaceValues(sides, length));
  const stage = new EulerStage(sides, length, fluxes, fraction, secondOrder);
  const check = new MomentCheck(nodes);
  const first = new Float64Array(sides.cells * length);
  const second = new Float64Array(secondOrder ? first.length : 0);
  const courantLimit = secondOrder ? 0.5 : 1;

  function largestStep(flow: Flow): number {
    for (const key in flow) if (!FLOW_KEYS.includes(key)) requireKnownKeys(flow, ["flow"], FLOW_KEYS);
    fluxes.load(flow);
    return courantLimit / fluxes.turnover;
  }

  function requireSets(moments: ArrayLike<number>, key: string): void {
    for (let set = 0; set * length < moments.length; set++) {
      check.require(moments, set, key);
      if (fraction && fraction.factor * moments[set * length + fraction.order] > 1 + OVERFULL) {
        const at = set * length + fraction.order;
        throw invalidValue([key, at], "a volume fraction of at most 1", fraction.factor * moments[at]);
      }
    }
  }

  function loadInflow(inflow: ArrayLike<number> | undefined): void {
    if (inflow === undefined) return void stage.inflow.fill(0);
    if (sides.openFaces === 0) throw new InputError("invalid-value", "the mesh has no open face", ["inflow"]);
    if (inflow?.length !== length && inflow?.length !== stage.inflow.length) {
      requireLength(inflow, stage.inflow.length, ["inflow"], `${length} for each open face; or ${length} for all`);
    }
    requireSets(inflow, "inflow");
    for (let i = 0; i < stage.inflow.length; i++) stage.inflow[i] = inflow[i % inflow.length];
  }

  function step(moments: Float64Array, dt: number, flow: Flow): number {
    if (!(moments instanceof Float64Array)) throw invalidValue(["moments"], "a Float64Array", moments);
    if (moments.length !== first.length) requireLength(moments, first.length, ["moments"], `${length} for each cell`);
    if (!(dt >= 0 && dt < Infinity) || typeof dt !== "number") requireNonNegative(dt, ["dt"]);
    const largest = largestStep(flow);
    const parts = Math.ceil((dt / largest) * (1 - 1e-15));
    if (!(parts <= MOST_PARTS)) {
      const detail = `${show(dt)} is over a million times the largest step, ${show(largest)}. Check the units of the fluxes.`;
      throw new InputError("step-too-large", detail, ["dt"]);
    }
    loadInflow(flow.inflow);
    requireSets(moments, "moments");
    stage.crossed.fill(0);
    stage.dt = dt / parts;
    for (let part = 0; part < parts; part++) {
      stage.advance(moments, first);
      if (secondOrder) {
        // Heun's method is a mean of Euler steps, and so realizable if they are (Li's review, eq. 89, with m for m*).
        stage.advance(first, second);
        for (let i = 0; i < moments.length; i++) moments[i] = 0.5 * (moments[i] + second[i]);
      } else moments.set(first);
    }
    if (secondOrder) for (let k = 0; k < length; k++) stage.crossed[k] *= 0.5;
    return parts;
  }

  return { largestStep, step, netOutflow: stage.crossed };
}

function secondOrderParts(name: keyof typeof SCHEMES, mesh: Mesh, values: FaceValues): SecondOrder {
  return { scheme: new SCHEMES[name](mesh, values), values };
}

function readFraction(given: VolumeFraction, nodes: number): VolumeFraction {
  requireKnownKeys(given, ["volumeFraction"], ["order", "factor"]);
  return {
    order: requireInteger(given.order, ["volumeFraction", "order"], 0, 2 * nodes - 1),
    factor: requirePositive(given.factor, ["volumeFraction", "factor"]),
  };
}
