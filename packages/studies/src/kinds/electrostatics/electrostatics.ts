import { type FieldPath, InputError, OstwaldError } from "@ostwald/numerics";
import {
  formatMesh,
  inverseDebyeLength,
  type Medium,
  solveElectrostatics,
  waterPermittivity,
} from "@ostwald/protein-virial";
import { withPath } from "../../document/place";
import { Findings } from "../../findings";
import { PURE } from "../../quantity/dimension";
import { plainScope, type Scope } from "../../quantity/scope";
import type { RunOptions, StudyKind } from "../kind";
import { molarity } from "../virial/conditions";
import { type CentredBody, inAngstrom, loadBody, poseOf } from "./bodies";
import { describeElectrostatics } from "./describe";
import { type ElectrostaticsData, schema } from "./schema";

function mediumOf(data: ElectrostaticsData, scope: Scope, findings: Findings): Medium {
  const { kappa, ionicStrength, permittivity } = data;
  if ((kappa === undefined) === (ionicStrength === undefined)) {
    const detail = "give either kappa or ionicStrength, such as 0.15 M. Without salt, give 0.";
    throw new InputError("invalid-value", detail, [kappa === undefined ? "ionicStrength" : "kappa"]);
  }
  const temperature = scope.temperature(data.temperature ?? "25 degC", ["temperature"]);
  if (data.temperature !== undefined && kappa !== undefined && permittivity?.outside !== undefined) {
    findings.warnings.push("temperature has no effect, since kappa and the outer permittivity are both given.");
  }
  if (permittivity?.inside === undefined) findings.notes.push("The inner permittivity is 4, a stand-in value.");
  const inside = scope.number(permittivity?.inside ?? 4, ["permittivity", "inside"], PURE);
  const outside =
    scope.optionalNumber(permittivity?.outside, ["permittivity", "outside"], PURE) ?? waterPermittivity(temperature);
  if (kappa !== undefined) return { inside, outside, kappa: inAngstrom(scope, kappa, ["kappa"], -1) };
  return {
    inside,
    outside,
    kappa: inverseDebyeLength(molarity(scope, ionicStrength ?? 0, ["ionicStrength"]), temperature, outside),
  };
}

/** The study's key for a field of the library's arguments. */
function keyOf({ path }: OstwaldError, data: ElectrostaticsData): FieldPath {
  const [first, second, third, fourth, fifth] = path;
  if (first === "poses") return ["separations", ...path.slice(1, 2)];
  if (first === "permittivity" && path.length === 1) return ["permittivity", "outside"];
  if (first === "medium")
    return second !== "kappa" ? ["permittivity", second] : [data.kappa === undefined ? "ionicStrength" : "kappa"];
  if (first !== "bodies" || third === undefined || (third !== "sites" && third !== "spheres")) return path;
  const body = data.bodies[Number(second)];
  if (body.file !== undefined) return [first, second, "file"];
  if (third === "spheres") return [first, second, body.spheres ? "spheres" : "radius"];
  return fifth === "position" ? [first, second, third, fourth, "atAngstrom"] : path;
}

async function run(data: ElectrostaticsData, { readFile, signal, onProgress }: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const scope = plainScope();
  try {
    const medium = mediumOf(data, scope, findings);
    const separations = (data.separations ?? []).map((value, k) => inAngstrom(scope, value, ["separations", k]));
    const bodies: CentredBody[] = [];
    for (const [i, body] of data.bodies.entries()) bodies.push(await loadBody(body, i, scope, readFile, findings));
    // Two copies of one body are meshed and solved once.
    if (JSON.stringify(bodies[0]) === JSON.stringify(bodies[1])) bodies[1] = bodies[0];
    const [first, second = first] = bodies;
    const poses = separations.map((separation) => poseOf(first, second, data.bodies[1]?.rotation, separation));
    const probeRadius =
      data.probeRadius === undefined ? undefined : inAngstrom(scope, data.probeRadius, ["probeRadius"]);
    const { tolerance, maxPanels, density, method, surfaceFile } = data;
    const began = performance.now();
    const solution = solveElectrostatics(
      { bodies: bodies.map(({ body }) => body), medium, poses },
      { tolerance, maxPanels, density, method, probeRadius, signal, onProgress },
    );
    findings.seconds = (performance.now() - began) / 1000;
    describeElectrostatics(solution, first, medium, separations, findings);
    if (surfaceFile) findings.files = { [`surface.${surfaceFile}`]: formatMesh(solution.surface, surfaceFile) };
  } catch (error) {
    throw error instanceof OstwaldError ? withPath(error, keyOf(error, data)) : error;
  }
  return findings;
}

export const electrostaticsStudy: StudyKind<ElectrostaticsData> = { schema, run };
