export type { Body, Pose, Site, Sphere, Vector3 } from "./body";
export { type DeterminantEnergy, type DeterminantOptions, determinantDispersion } from "./dispersion/determinant";
export { pairwiseDispersion } from "./dispersion/pairwise";
export type { PolarizableBody, PolarizableSphere, Solvent } from "./dispersion/spectrum";
export type { Medium } from "./electrostatics/medium";
export type {
  ElectrostaticsMethod,
  ElectrostaticsOptions,
  ElectrostaticsProblem,
  ElectrostaticsSolution,
} from "./electrostatics/problem";
export { solveElectrostatics } from "./electrostatics/solve";
export type { Polarizability } from "./residues/amino-acids";
export { type CrystalNeighbour, crystalNeighbours } from "./residues/crystal-neighbours";
export { readPropka } from "./residues/propka";
export {
  atomicModel,
  type ResidueModel,
  type ResidueModelOptions,
  type ResidueSphere,
  residueModel,
  titrationCurve,
} from "./residues/residue-model";
export type { PkaValues, TitratableSite } from "./residues/titration";
export { inverseDebyeLength, saltSolution } from "./solvent/salt";
export { waterPermittivity } from "./solvent/water";
export { readStructure, type StructureOptions } from "./structure/read-structure";
export type { Structure, StructureFormat } from "./structure/structure";
export { formatMesh, type MeshFormat } from "./surface/export";
export { meshSurface, type SurfaceMesh, type SurfaceOptions } from "./surface/mesh";
export { type IsotropicOptions, isotropicVirial, toMassVirial } from "./virial/isotropic";
export { secondVirial } from "./virial/second-virial";
export type { VirialCondition, VirialOptions, VirialPoint, VirialResult } from "./virial/types";
