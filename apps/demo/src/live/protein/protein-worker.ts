import {
  atomicModel,
  type Body,
  inverseDebyeLength,
  readStructure,
  residueModel,
  type Structure,
  type SurfaceMesh,
  solveElectrostatics,
  titrationCurve,
  waterPermittivity,
} from "@ostwald/protein-virial";
import { serve } from "../running/serve";

export interface StructureFile {
  readonly name: string;
  readonly text: string;
}

export interface ProteinRequest {
  readonly file: StructureFile;
  readonly pH: number;
  /** In mol/L. */
  readonly ionicStrength: number;
}

export interface ProteinSurface extends Pick<SurfaceMesh, "vertices" | "normals" | "triangles"> {
  readonly name: string;
  /** At each vertex, in kT/e. */
  readonly potential: Float64Array;
  readonly residues: number;
  readonly pH: number;
  readonly netCharge: number;
  /** In Å; infinite without salt. */
  readonly debyeLength: number;
  /** Missing for a file without amino acids. */
  readonly titration?: { readonly pH: number[]; readonly charge: Float64Array };
  readonly warnings: string[];
}

const TEMPERATURE = 298.15;
/** In kJ/mol. */
const KT = 0.008314462618 * TEMPERATURE;
const INNER_PERMITTIVITY = 4;
const TITRATED = Array.from({ length: 111 }, (_, i) => 2 + i / 10);

interface Model {
  readonly body: Body;
  /** Panels per Å². */
  readonly density: number;
  readonly warnings: string[];
}

function modelOf(structure: Structure, pH: number): Model {
  if (structure.residues.length === 0) {
    const warnings = ["The file has no amino acid. Its charges are taken as written, so the pH has no effect."];
    return { body: atomicModel(structure), density: 2, warnings };
  }
  const body = residueModel(structure, { pH });
  // A few thousand panels, as long as that leaves about 30 for the sphere of a residue.
  const density = Math.min(Math.max(80 / body.spheres.length, 0.25), 2);
  return { body, density, warnings: body.warnings.map(({ message }) => message) };
}

function solve({ file, pH, ionicStrength }: ProteinRequest): ProteinSurface {
  const structure = readStructure(file.text);
  const residues = structure.residues.length;
  const { body, density, warnings } = modelOf(structure, pH);
  const kappa = inverseDebyeLength(ionicStrength, TEMPERATURE);
  const medium = { inside: INNER_PERMITTIVITY, outside: waterPermittivity(TEMPERATURE), kappa };
  const solution = solveElectrostatics({ bodies: [body], medium }, { density });
  const { vertices, normals, triangles, potential } = solution.surface;
  return {
    name: file.name,
    vertices,
    normals,
    triangles,
    potential: potential.map((value) => value / KT),
    residues,
    pH,
    netCharge: body.sites.reduce((sum, { charge }) => sum + charge, 0),
    debyeLength: 1 / kappa,
    titration: residues > 0 ? { pH: TITRATED, charge: titrationCurve(structure, TITRATED) } : undefined,
    warnings: [...warnings, ...solution.warnings.map(({ message }) => message)],
  };
}

serve(solve);
