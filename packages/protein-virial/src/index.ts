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
export { readStructure, type StructureOptions } from "./structure/read-structure";
export type { Structure, StructureFormat } from "./structure/structure";
export { inverseDebyeLength, saltSolution } from "./solvent/salt";
export { waterPermittivity } from "./solvent/water";
