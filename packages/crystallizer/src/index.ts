export { controlCooling, createCoolingLoop } from "./closed-loop/cooling-loop";
export type {
  CoolingControl,
  CoolingControlOptions,
  CoolingControlProblem,
  CoolingLoop,
  CoolingPlant,
  CoolingSample,
} from "./closed-loop/problem";
export { optimalCooling } from "./cooling/optimal-cooling";
export type {
  BatchOutcome,
  CoolingLimits,
  CoolingObjective,
  CoolingOptions,
  CoolingPolicy,
  CoolingProblem,
  CoolingTarget,
  OptimalCooling,
  Recipe,
} from "./cooling/problem";
export type {
  Crystallizer,
  Feed,
  FinesLoop,
  Jacket,
  Kinetics,
  Stage,
  VesselConditions,
  VesselLaw,
} from "./crystallizer";
export type { FinesControlDesign, FinesController, FinesControlOptions } from "./fines-control/controller";
export { designFinesControl } from "./fines-control/design";
export {
  type FinesControlLoop,
  type FinesControlSimulation,
  simulateFinesControl,
} from "./fines-control/simulate-fines-control";
export type { Experiment, KineticsProblem, Observation } from "./fitting/experiment";
export { fitKinetics, type KineticsFit, serveKineticsFit } from "./fitting/fit-kinetics";
export { fitPrecipitator, type OversizeData, type PrecipitatorFit } from "./fitting/fit-precipitator";
export type { ConcentrationNoise, ShapeBatch, ShapeSeeds, ShapeVessel, ShearAggregation } from "./shape/batch";
export type { ShapeController, ShapeMeasurement } from "./shape/control/controller";
export { type LiveShapeOptions, simulateShapeOnLattices } from "./shape/lattices/simulate-on-lattices";
export { faceGrowth } from "./shape/material/face-growth";
export type { OperatingLimits, ShapeMaterial, SolutionConditions } from "./shape/material/material";
export { shapeMaterial } from "./shape/material/presets";
export type { CrystalStatistics, ShapeSimulation, ShapeSnapshot } from "./shape/run/result";
export { createShapeStepper, type ShapeOptions, type ShapeStepper, simulateShape } from "./shape/simulate-shape";
export { shearCollision } from "./shape/stirring/collisions";
export { type Stirrer, stirring, type Turbulence } from "./shape/stirring/stirring";
export { simulate } from "./simulation/simulate";
export type { MassLedger, Simulation, VesselHistory, VesselSnapshot } from "./simulation/simulation";
export { continueCrystallizer, steadyCrystallizer } from "./simulation/steady";
export type { SteadyCrystallizer, SteadyVessel } from "./simulation/steady-vessel";
export { toProblem } from "./simulation/to-problem";
