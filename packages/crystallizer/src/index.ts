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
export type { Experiment, KineticsProblem, Observation } from "./fitting/experiment";
export { fitKinetics, type KineticsFit, serveKineticsFit } from "./fitting/fit-kinetics";
export { fitPrecipitator, type OversizeData, type PrecipitatorFit } from "./fitting/fit-precipitator";
export { simulate } from "./simulation/simulate";
export type { MassLedger, Simulation, VesselHistory, VesselSnapshot } from "./simulation/simulation";
export { continueCrystallizer, steadyCrystallizer } from "./simulation/steady";
export type { SteadyCrystallizer, SteadyVessel } from "./simulation/steady-vessel";
export { toProblem } from "./simulation/to-problem";
