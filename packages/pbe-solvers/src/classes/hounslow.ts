import { requireInteger, requireKnownKeys, requireOneOf } from "@ostwald/numerics/internal";
import { koren } from "../finite-volume/limiters";
import type { Method } from "../method";
import type { EdgeRule, EdgeWeights } from "../sectional/equations/edge-fluxes";
import { classMethod } from "./class-method";
import { checkHounslowGrid, type HounslowGrid, hounslowPlan } from "./hounslow-grid";

const GROWTH_SCHEMES = ["limited", "upwind", "central", "three-point", "three-point-clipped"] as const;
const MOST_Q = 32;

export interface HounslowOptions {
  /** The classes for each doubling of mass, from 1 to 32. Default 1, the paper's grid. */
  readonly q?: number;
  /**
   * The paper's are `upwind` (eq 37), `central` (eq 41) and `three-point` (eq 43). The last two can turn counts negative,
   * and `three-point-clipped` creates particles instead. Default `limited`, which does neither.
   */
  readonly growth?: (typeof GROWTH_SCHEMES)[number];
  readonly grid?: HounslowGrid;
  /**
   * How a distribution is put in classes: `counts` gives each class its true number, as the paper does, and `mass` keeps
   * the total number and mass. Default: `counts` if `grid.from` is given, else `mass`.
   */
  readonly placement?: "counts" | "mass";
}

/**
 * The discretized population balance of Hounslow, Ryall and Marshall (1988), on classes whose masses rise by 2^(1/q). A class
 * stands at its middle length. On that grid the paper's aggregation (eq 31) is the fixed-pivot rule, which serves for any q.
 */
export function hounslow(options: HounslowOptions = {}): Method {
  requireKnownKeys(options, ["method"], ["q", "growth", "grid", "placement"]);
  const { q = 1, growth = "limited", grid: given = {} } = options;
  requireInteger(q, ["method", "q"], 1, MOST_Q);
  requireOneOf(growth, ["method", "growth"], GROWTH_SCHEMES);
  const grid = checkHounslowGrid(given);
  const { placement = grid.from === undefined ? "mass" : "counts" } = options;
  requireOneOf(placement, ["method", "placement"], ["counts", "mass"]);
  return classMethod("hounslow", {
    rules: ({ massPower }) => ({
      edges: edgeRuleOf(growth, 2 ** (1 / (3 * q)), massPower),
      clipped: growth === "three-point-clipped",
      dissolve: true,
    }),
    plan: (model, tolerance, control) =>
      hounslowPlan(model, { ...grid, q, trueCounts: placement === "counts" }, tolerance, control),
  });
}

/** The paper's schemes as fluxes, so that the first class has its boundary form. `r` is the ratio of lengths. */
function edgeRuleOf(growth: HounslowOptions["growth"], r: number, massPower: 1 | 3): EdgeRule {
  if (growth === "limited") return koren;
  // From multiples of N / L, with L the lower length of the class below, to those of N / x at the edge.
  const weights = (below: number, above: number): EdgeWeights => [
    (below * r * massPower) / 3,
    (above * r * massPower) / 3,
  ];
  const [below, above] = [1 / (r - 1), 1 / (r * (r - 1))];
  if (growth === "upwind") return { growing: weights(below, 0), shrinking: weights(0, above) };
  const a = 2 / ((1 + r) * (r * r - 1));
  const both = growth === "central" ? weights(below / 2, above / 2) : weights(a, a * r);
  return { growing: both, shrinking: both };
}
