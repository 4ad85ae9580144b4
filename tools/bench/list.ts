import { aerosol } from "./aerosol";
import { aggregationSum } from "./aggregation-sum";
import type { Benchmark } from "./benchmark";
import { cellModelSpeed, freezingSpeeds } from "./cell-model";
import { coolingBatch } from "./cooling-batch";
import { demo } from "./demo";
import { multipoleScaling, solvation } from "./electrostatics";
import { finiteVolumeScaling } from "./finite-volume-scaling";
import { lysozymeVirial } from "./lysozyme-virial";
import { momentInversion } from "./moment-inversion";
import { monteCarloSpeed } from "./monte-carlo";
import { mpcSpeed } from "./mpc";
import { optimalCooling } from "./optimal-cooling";
import { precipitator } from "./precipitator";
import { adQmomSpeed, qmomSpeed } from "./qmom";
import { reading } from "./reading";
import { podMemory, reducedOrderSpeed } from "./reduced-order";
import { shapeControl } from "./shape-control";
import { surfaceKmc, surfaceTable } from "./surface-kmc";
import { sweep } from "./sweep";
import { threads } from "./threads";
import { tubularReactor } from "./tubular-reactor";
import { twoCoordinates } from "./two-coordinates";

/** Every benchmark, in the order in which they run. */
export const benchmarks: readonly Benchmark[] = [
  coolingBatch,
  aerosol,
  aggregationSum,
  finiteVolumeScaling,
  twoCoordinates,
  threads,
  momentInversion,
  monteCarloSpeed,
  precipitator,
  qmomSpeed,
  adQmomSpeed,
  mpcSpeed,
  optimalCooling,
  reading,
  sweep,
  shapeControl,
  reducedOrderSpeed,
  podMemory,
  tubularReactor,
  surfaceKmc,
  surfaceTable,
  lysozymeVirial,
  solvation,
  multipoleScaling,
  demo,
  cellModelSpeed,
  ...freezingSpeeds,
];
