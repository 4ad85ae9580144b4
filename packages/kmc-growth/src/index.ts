export type { Conditions, Face, RateLaw, SurfaceRates } from "./face/face";
export { surfaceRates } from "./face/rates";
export type { Clock, LatticeOptions, LatticeState } from "./lattice/state";
export { type AdvanceOptions, SurfaceLattice, type SurfaceLatticeOptions } from "./lattice/surface-lattice";
export { type ConditionRange, completeConditions, type SurfaceMaterial } from "./materials/material";
export { type PresetName, type SurfacePreset, surfacePreset } from "./materials/presets";
export { type GrowthRateFunction, GrowthTable, type GrowthTableData } from "./tables/growth-table";
