// Checks what the caller asks for, and turns it into one system for each distinct condition.
import { type FieldPath, InputError, type Warning } from "@ostwald/numerics";
import {
  invalidValue,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import { type Body, checkBody, meanCentre, place, type Vector3 } from "../body";
import { checkPolarizable, type PolarizableBody, type Solvent } from "../dispersion/spectrum";
import { LARGEST_KAPPA, type Medium, requirePermittivity } from "../electrostatics/medium";
import { crystalNeighbours } from "../residues/crystal-neighbours";
import { requireProtein, residueModel } from "../residues/residue-model";
import { requirePh } from "../residues/titration";
import { inverseDebyeLength, saltWarnings } from "../solvent/salt";
import { requireLiquidTemperature, waterPermittivity } from "../solvent/water";
import { combine } from "../structure/points";
import type { Structure } from "../structure/structure";
import { type Orientation, orientationOf } from "./orientations";
import type { VirialCondition, VirialOptions } from "./types";

/** Two copies of a centred body in one solution, as plain data. */
export interface System {
  readonly body: Body;
  readonly solution: Solvent;
  /** Absent if there is no electrostatics. */
  readonly medium?: Medium;
  readonly density: number;
  /** Whether the spheres are polarizable, and their energy is wanted. */
  readonly hasDispersion: boolean;
}

export interface Plan {
  readonly systems: readonly System[];
  /** The system of each condition. */
  readonly indices: readonly number[];
  readonly scale: number | { readonly index: number; readonly B2: number };
  /** The only orientations, if the average is not uniform. */
  readonly fixed?: readonly Orientation[];
  readonly tolerance: number;
  readonly corrects: boolean;
  readonly seed: number;
  readonly warnings: readonly Warning[];
}

const MOST_SPHERES = 1500;
const MOST_CONDITIONS = 200;
/** In mol/L. Pure water has a tenth of it. */
const LEAST_SALT = 1e-6;
const OPTIONS = [
  ...["pKa", "permittivity", "electrostatics", "dispersionScale", "orientations", "tolerance", "correction", "density"],
  ...["seed", "threads", "store", "signal", "onProgress"],
];

function isStructure(protein: Structure | Body): protein is Structure {
  return typeof protein === "object" && protein !== null && "residues" in protein;
}

function flag(value: unknown, key: string): boolean {
  if (value === undefined || typeof value === "boolean") return value ?? true;
  throw invalidValue([key], "true or false", value);
}

function needsStructure(path: FieldPath): InputError {
  return new InputError("invalid-value", "has no meaning for a body. Give what readStructure gives instead.", path);
}

function checkCondition(protein: Structure | Body, condition: VirialCondition, path: FieldPath): void {
  requireKnownKeys(condition, path, ["ionicStrength", "temperature", "pH", "valence"]);
  requireNonNegative(condition.ionicStrength, [...path, "ionicStrength"]);
  requireLiquidTemperature(condition.temperature, [...path, "temperature"]);
  requireInteger(condition.valence ?? 1, [...path, "valence"], 1, 4);
  if (!isStructure(protein)) {
    if (condition.pH !== undefined) throw needsStructure([...path, "pH"]);
  } else if (condition.pH !== undefined || protein.format !== "pqr") requirePh(condition.pH, [...path, "pH"]);
}

function centred({ spheres, sites }: Body): Body {
  const middle = meanCentre(spheres);
  const shift = (point: Vector3): Vector3 => combine([1, point], [-1, middle]);
  return {
    spheres: spheres.map((sphere) => ({ ...sphere, centre: shift(sphere.centre) })),
    sites: sites.map((site) => ({ ...site, position: shift(site.position) })),
  };
}

export function netChargeOf({ sites }: Body): number {
  return sites.reduce((sum, { charge }) => sum + charge, 0);
}

function mediumOf(body: Body, solution: Solvent, options: VirialOptions, path: FieldPath): Medium | undefined {
  const { permittivity = {} } = options;
  requireKnownKeys(permittivity, ["permittivity"], ["inside", "outside"]);
  const inside = requirePermittivity(permittivity.inside ?? 4, ["permittivity", "inside"]);
  const outside = requirePermittivity(permittivity.outside ?? waterPermittivity(solution.temperature), [
    "permittivity",
    "outside",
  ]);
  const hasField = body.sites.some(({ charge, dipole = [] }) => charge !== 0 || dipole.some(Boolean));
  if (!flag(options.electrostatics, "electrostatics") || !hasField) return undefined;
  if (solution.ionicStrength < LEAST_SALT) {
    const detail = `B2 of a body with charges (net ${show(netChargeOf(body))} e) diverges without salt, and got ${show(solution.ionicStrength)} M. Give at least ${show(LEAST_SALT)} M: the buffer and the counterions count too.`;
    throw new InputError("no-salt", detail, [...path, "ionicStrength"]);
  }
  const kappa = inverseDebyeLength(solution.ionicStrength, solution.temperature, outside);
  if (kappa <= LARGEST_KAPPA) return { inside, outside, kappa };
  const expected = `an ionic strength in mol/L that leaves a Debye length of at least ${1 / LARGEST_KAPPA} Å`;
  throw invalidValue([...path, "ionicStrength"], expected, solution.ionicStrength);
}

function crystalOrientations(structure: Structure, middle: Vector3): Orientation[] {
  const neighbours = crystalNeighbours(structure);
  if (neighbours.length < 2) {
    throw new InputError("no-symmetry", "fewer than two copies in the crystal touch the protein. Use uniform.", [
      "orientations",
    ]);
  }
  return neighbours.map((copy) =>
    orientationOf({ rotation: copy.rotation, translation: combine([1, place(copy, middle)], [-1, middle]) }),
  );
}

function checkProtein(protein: Structure | Body, options: VirialOptions): void {
  if (isStructure(protein)) requireProtein(protein);
  else {
    checkBody(protein, ["protein"]);
    if (options.pKa !== undefined) throw needsStructure(["pKa"]);
  }
  const [count, what] = isStructure(protein)
    ? [protein.residues.length, "residues"]
    : [protein.spheres.length, "spheres"];
  if (count <= MOST_SPHERES) return;
  const detail = `B2 takes at most ${MOST_SPHERES} ${what}, got ${count}. Choose fewer chains, or one domain.`;
  throw new InputError("too-large", detail, ["protein"]);
}

function hasDispersion(body: Body, { dispersionScale }: VirialOptions): boolean {
  const isPolarizable = body.spheres.some((sphere) => "polarizability" in sphere);
  if (dispersionScale === 0 || (!isPolarizable && dispersionScale === undefined)) return false;
  checkPolarizable(body as Body & PolarizableBody, ["protein"]);
  return true;
}

export function planVirial(
  protein: Structure | Body,
  conditions: readonly VirialCondition[],
  options: VirialOptions,
): Plan {
  requireKnownKeys(options, [], OPTIONS);
  checkProtein(protein, options);
  if (!Array.isArray(conditions)) throw invalidValue(["conditions"], "a list of conditions", conditions);
  requireInteger(conditions.length, ["conditions", "length"], 1, MOST_CONDITIONS);
  const density = requirePositive(options.density ?? 0.25, ["density"]);
  const systems: System[] = [];
  const known = new Map<string, number>();
  const found: Warning[] = [];
  let middle: Vector3 = [0, 0, 0];
  const indexOf = (condition: VirialCondition, path: FieldPath): number => {
    checkCondition(protein, condition, path);
    const { pH, temperature, ionicStrength } = condition;
    const key = `${pH} ${temperature} ${ionicStrength}`;
    const index = known.get(key) ?? systems.length;
    if (index < systems.length) return index;
    const model = isStructure(protein) ? residueModel(protein, { pH, pKa: options.pKa }) : { ...protein, warnings: [] };
    const [body, solution] = [centred(model), { temperature, ionicStrength }];
    const medium = mediumOf(body, solution, options, path);
    systems.push({ body, solution, medium, density, hasDispersion: hasDispersion(model, options) });
    known.set(key, index);
    found.push(...model.warnings);
    middle = meanCentre(model.spheres);
    return index;
  };
  const indices = conditions.map((condition, k) => indexOf(condition, ["conditions", k]));
  const { dispersionScale: wanted = 1 } = options;
  const isFitted = typeof wanted === "object";
  if (isFitted) requireKnownKeys(wanted, ["dispersionScale"], ["condition", "B2"]);
  const scale = isFitted
    ? {
        index: indexOf(wanted.condition, ["dispersionScale", "condition"]),
        B2: requireFinite(wanted.B2, ["dispersionScale", "B2"]),
      }
    : requireNonNegative(wanted, ["dispersionScale"]);
  const all = isFitted ? [...conditions, wanted.condition] : conditions;
  const highest = (key: "ionicStrength" | "valence"): number =>
    Math.max(...all.map((condition) => condition[key] ?? 1));
  found.push(...saltWarnings(highest("ionicStrength"), highest("valence")));
  let fixed: Orientation[] | undefined;
  if (requireOneOf(options.orientations ?? "uniform", ["orientations"], ["uniform", "crystal"]) === "crystal") {
    if (!isStructure(protein)) throw needsStructure(["orientations"]);
    fixed = crystalOrientations(protein, middle);
  }
  return {
    systems,
    indices,
    scale,
    fixed,
    tolerance: requirePositive(options.tolerance ?? 0.02, ["tolerance"]),
    corrects: flag(options.correction, "correction"),
    seed: requireInteger(options.seed ?? 1, ["seed"], 0, Number.MAX_SAFE_INTEGER),
    warnings: [...new Map(found.map((warning) => [warning.message, warning])).values()],
  };
}
