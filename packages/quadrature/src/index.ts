export { type EqmomOptions, eqmom, type KernelOptions, type Mixture } from "./density/eqmom";
export { densityAt } from "./density/evaluate";
export type { KernelName } from "./density/kernels";
export { type EntropyDensity, maximumEntropy } from "./density/maximum-entropy";
export { secondaryRule } from "./density/secondary";
export { type ClassicalFamily, type ClassicalOptions, classicalGaussRule } from "./gauss/classical";
export { discreteGaussRule } from "./gauss/discrete";
export type { FixedEnds } from "./gauss/fixed-ends";
export { type BatchInverter, type BatchOptions, createBatchInverter, type RuleArrays } from "./inversion/batch";
export { type InversionOptions, invertMoments } from "./inversion/invert";
export { type Correction, type CorrectionOptions, correctMoments } from "./moment-space/correct";
export type { OnUnrealizable } from "./moment-space/fault";
export type { MomentBasis, MomentOptions, Support } from "./moment-space/frame";
export { checkRealizability, type Realizability } from "./moment-space/realizability";
export { type CqmomOptions, cqmom } from "./multivariate/cqmom";
export { type ConditionalMixture, type EcqmomOptions, ecqmom } from "./multivariate/ecqmom";
export { chyqmom, type HyperbolicOptions, hyqmom } from "./multivariate/hyperbolic";
export { type JointMethod, momentOrders } from "./multivariate/orders";
export {
  type ClosureStatus,
  type JointMomentRule,
  type JointRule,
  type MomentRule,
  RULE_STATUSES,
  type Rule,
  type RuleStatus,
} from "./rule";
