export type { Crystallizer, FinesLoop, Kinetics, VesselConditions, VesselLaw } from "./crystallizer";
export {
  type MassLedger,
  type Simulation,
  simulate,
  type VesselHistory,
  type VesselSnapshot,
} from "./simulation/simulate";
export { toProblem } from "./simulation/to-problem";
