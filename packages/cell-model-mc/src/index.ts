export { integrateField } from "./analysis/field-integral";
export {
  type CondensationPoint,
  type CriticalFit,
  extrapolateSize,
  fitCriticalPoint,
  type SizeExtrapolation,
  type SizePoint,
} from "./analysis/fits";
export { type Averages, type Fluctuations, type Reweighting, reweight } from "./analysis/reweighting";
export { analyzeSeries, type Estimate, type SeriesAnalysis } from "./analysis/time-series";
export {
  type BoundaryOptions,
  type EqualArea,
  type EqualAreaOptions,
  equalArea,
  type PhaseEquilibrium,
  type StabilityLimit,
  type StabilityOptions,
  stabilityLimit,
  traceBoundary,
} from "./analysis/transitions";
export type { VolumeHistogram } from "./analysis/volume-histogram";
export { type CriticalPointSearch, type CriticalPointSettings, findCriticalPoint } from "./coexistence/critical-point";
export type { Isotherm, Occupancy } from "./coexistence/curves";
export {
  type Coexistence,
  type CoexistenceSettings,
  findCoexistence,
  type PhaseName,
} from "./coexistence/find-coexistence";
export { type PhaseDiagram, type PhaseDiagramSettings, phaseDiagram } from "./coexistence/phase-diagram";
export {
  type Configuration,
  type ConfigurationMeasures,
  measureConfiguration,
  toExtendedXyz,
} from "./model/configuration";
export { type PairPotentialOptions, type Potential, pairPotential } from "./model/potential";
export type { MulticanonicalWeights, State } from "./model/state";
export {
  continueRun,
  type RunLength,
  type StateRun,
  sampleState,
  sampleStates,
  umbrellaWindows,
  type Windows,
} from "./sampling/sample-states";
export { Sampler, type SamplerSettings } from "./sampling/sampler";
export type { SavedState } from "./sampling/saved-state";
export { simulatedTempering, type TemperingRun, type TemperingSettings } from "./sampling/tempering";
export type { Trace } from "./sampling/trace";
