export { auto } from "./auto/auto";
export { type ErrorParts, type Reference, solveReference } from "./auto/reference";
export { type HounslowOptions, hounslow } from "./classes/hounslow";
export { cellAverage, fixedPivot, type PivotOptions } from "./classes/pivots";
export { finiteVolume } from "./finite-volume/finite-volume";
export type { FiniteVolumeOptions } from "./finite-volume/options";
export { type CqmomOptions, cqmom, type EcqmomOptions, ecqmom } from "./joint/moments/methods";
export type { JointConditions, JointDistribution, JointProblem } from "./joint/problem/problem";
export type { JointClasses, JointSolution } from "./joint/solution";
export { brownianKernel } from "./laws/aggregation/brownian";
export { constantKernel } from "./laws/aggregation/constant";
export { productKernel } from "./laws/aggregation/product";
export { settlingKernel } from "./laws/aggregation/settling";
export { shearKernel } from "./laws/aggregation/shear";
export { sumKernel } from "./laws/aggregation/sum";
export { exponentialBreakage } from "./laws/breakage/exponential";
export { powerLawBreakage } from "./laws/breakage/power-law";
export { betaFragments } from "./laws/fragments/beta";
export { erosionFragments } from "./laws/fragments/erosion";
export { symmetricFragments } from "./laws/fragments/symmetric";
export { uniformFragments } from "./laws/fragments/uniform";
export { abeggStevensLarsonGrowth } from "./laws/growth/abegg-stevens-larson";
export { diffusionGrowth } from "./laws/growth/diffusion";
export type { Method, MethodResult, MethodSettings } from "./method";
export { type AdQmomOptions, adQmom } from "./moments/ad-qmom";
export { closedMoments } from "./moments/closed/closed-moments";
export { type EqmomOptions, eqmom, gammaClosure, lognormalClosure, type ShapeOptions } from "./moments/eqmom";
export { type DqmomOptions, dqmom, type QmomOptions, qmom, qmomDae, qmomOde } from "./moments/qmom";
export type { Transformation } from "./moments/terms/coordinate";
export { type MonteCarloOptions, monteCarlo } from "./monte-carlo/monte-carlo";
export type { Distribution, MeasuredClasses } from "./population/distribution";
export { momentsOf } from "./population/resolve";
export {
  type Precipitator,
  type PrecipitatorOptions,
  type PrecipitatorSolution,
  solvePrecipitator,
} from "./precipitation/precipitator";
export type { Model } from "./problem/model";
export type { Conditions, Daughters, PairLaw, Problem, ScalarLaw, SizeLaw, State } from "./problem/problem";
export type { History, Ledger, SizeClasses, Snapshot, Solution, StandardErrors } from "./solution";
export { type SolveOptions, solve } from "./solve";
export type { Bifurcation } from "./steady/branch/bifurcations";
export { type Branch, continueSteady, type ParameterRange } from "./steady/branch/continue-steady";
export type { BranchPoint } from "./steady/branch/walk";
export type { JointBranch, JointSteadyState } from "./steady/joint/results";
export { type LinearizedSteadyState, linearizeSteady, type SteadyChannels } from "./steady/linearize-steady";
export { type SteadyState, solveSteady } from "./steady/solve-steady";
export type { Eigenvalue } from "./steady/stability";
export type { JointSteadyProblem, SteadyProblem } from "./steady/steady-model";
export type { SteadyOptions } from "./steady/task";
export { type ThreadOptions, withThreads } from "./threads/with-threads";
export type { Flow } from "./transport/fluxes";
export { lineMesh, type Mesh, OPEN_BOUNDARY, WALL } from "./transport/mesh";
export { createSourceStep, type Process, type SourceStep, type SourceStepOptions } from "./transport/source-step";
export { createTransport, type Transport, type TransportOptions } from "./transport/transport";
