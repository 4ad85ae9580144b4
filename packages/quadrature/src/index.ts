export { discreteGaussRule } from "./gauss/discrete";
export type { FixedEnds } from "./gauss/fixed-ends";
export { type BatchInverter, type BatchOptions, createBatchInverter, type RuleArrays } from "./inversion/batch";
export { type InversionOptions, invertMoments } from "./inversion/invert";
export type { OnUnrealizable } from "./moment-space/fault";
export type { MomentBasis, MomentOptions, Support } from "./moment-space/frame";
export { checkRealizability, type Realizability } from "./moment-space/realizability";
export { type MomentRule, RULE_STATUSES, type Rule, type RuleStatus } from "./rule";
