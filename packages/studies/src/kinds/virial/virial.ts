import { type FieldPath, OstwaldError } from "@ostwald/numerics";
import { residueModel, secondVirial } from "@ostwald/protein-virial";
import { withPath } from "../../document/place";
import { Findings } from "../../findings";
import { PURE } from "../../quantity/dimension";
import { plainScope } from "../../quantity/scope";
import type { RunOptions, StudyKind } from "../kind";
import { measuredValue, type Placed, studyConditions } from "./conditions";
import { describeVirial } from "./describe";
import { loadPka, loadStructure } from "./protein";
import { schema, type VirialData } from "./schema";

/** The study's key for a field of the library's arguments. */
function keyOf(
  error: OstwaldError,
  data: VirialData,
  conditions: readonly Placed[],
  measured: Placed | undefined,
): FieldPath {
  const [first, second, third] = error.path;
  if (first === "conditions") return conditions[Number(second)].paths[third];
  if (first === "pH") return conditions[0].paths.pH;
  if (first === "dispersionScale" && measured)
    return second === "condition" ? measured.paths[third] : ["measured", "B2"];
  if (first === "pKa" && data.pKaFile !== undefined && !Object.hasOwn(data.pKa ?? {}, second)) return ["pKaFile"];
  if (error.code === "no-symmetry") return ["orientations"];
  return first === "protein" || error.code === "no-protein" ? ["structure"] : error.path;
}

async function run(data: VirialData, { readFile, ...control }: RunOptions): Promise<Findings> {
  const findings = new Findings();
  const scope = plainScope();
  const conditions = studyConditions(data, scope);
  const structure = await loadStructure(data, readFile);
  const pKa = await loadPka(data, structure, readFile, findings);
  const [inside, outside] = (["inside", "outside"] as const).map((key) =>
    scope.optionalNumber(data.permittivity?.[key], ["permittivity", key], PURE),
  );
  const scale = scope.optionalNumber(data.dispersionScale, ["dispersionScale"], PURE);
  const { orientations, correction, density, tolerance, seed } = data;
  const options = {
    ...control,
    pKa,
    permittivity: { inside, outside },
    orientations,
    correction,
    density,
    tolerance,
    seed,
  };
  let measured: ReturnType<typeof measuredValue>;
  try {
    const model = residueModel(structure, { pH: conditions[0].condition.pH, pKa });
    measured = measuredValue(data, scope, model.molarMass);
    const dispersionScale = measured ? { condition: measured.condition, B2: measured.B2 } : scale;
    const began = performance.now();
    const result = await secondVirial(
      structure,
      conditions.map(({ condition }) => condition),
      { ...options, dispersionScale },
    );
    findings.seconds = (performance.now() - began) / 1000;
    describeVirial({ structure, pKa, model, result, measured }, findings);
  } catch (error) {
    throw error instanceof OstwaldError ? withPath(error, keyOf(error, data, conditions, measured)) : error;
  }
  return findings;
}

export const virialStudy: StudyKind<VirialData> = { schema, run };
