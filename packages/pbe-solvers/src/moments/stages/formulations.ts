import { GaussClosure } from "../closures/gauss-closure";
import type { Weighting } from "../terms/test-functions";
import { DaeStage } from "./dae-stage";
import { GeneralizedMoments } from "./generalized-moments";
import { LaguerreStage } from "./laguerre-stage";
import { MomentStage } from "./moment-stage";
import { type IntegratorFactory, NodeStage } from "./node-stage";
import type { Run, Stage, Vessel } from "./stage";

/** The stages that a method prefers. */
export interface Formulation {
  /** Whether a stage is the one that the method is named for. */
  owns(stage: Stage): boolean;
  /** Whether it takes over from the moments as soon as they give a full rule. */
  readonly resumes: boolean;
  /** The stage for a vessel with a full rule, if it has one. `barren` says that no particles are being born. */
  begin(run: Run, vessel: Vessel, barren: boolean): Stage | undefined;
}

/** The moments are integrated and inverted, unless rounding would cost them a part of the rule. */
export function inMoments(weighting: Weighting): Formulation {
  const laguerre = weighting === "laguerre";
  return {
    owns: (stage) => stage instanceof (laguerre ? LaguerreStage : MomentStage),
    resumes: laguerre,
    begin: (run, vessel, barren) => {
      if (barren) return undefined;
      if (!(blurOf(run, vessel, weighting) <= sharpness(run))) return new NodeStage(run, vessel, false);
      return laguerre ? new LaguerreStage(run, vessel) : undefined;
    },
  };
}

export function inNodes(weighted: boolean, integrate?: IntegratorFactory): Formulation {
  return {
    owns: (stage) => stage instanceof NodeStage,
    resumes: true,
    begin: (run, vessel) => new NodeStage(run, vessel, weighted, integrate),
  };
}

export function inBoth(weighting: Weighting): Formulation {
  return {
    owns: (stage) => stage instanceof DaeStage,
    resumes: true,
    begin: (run, vessel) => {
      const blur = blurOf(run, vessel, weighting);
      return blur <= sharpness(run) ? new DaeStage(run, vessel, weighting, blur) : new NodeStage(run, vessel, false);
    },
  };
}

/** The most blur at which moments are trusted to hold a rule. */
function sharpness({ tolerance }: Run): number {
  return Math.min(100 * tolerance, 1e-7);
}

/** The largest relative error in the weights, when a rule is turned into moments and back. */
function blurOf(run: Run, { rule }: Vessel, weighting: Weighting): number {
  const { numbers } = rule;
  const integrals = new Float64Array(2 * run.nodes);
  const nodes = rule.sizes.map((x) => run.coordinate.fromSize(x));
  const moments = new GeneralizedMoments(weighting, { sizes: nodes, numbers }, integrals, 0);
  moments.read(integrals, integrals, 0);
  const closure = new GaussClosure(run, weighting === "laguerre");
  closure.close(integrals, moments.tests.scale);
  return Math.max(...numbers.map((number, i) => Math.abs(closure.points.numbers[i] / number - 1)));
}
