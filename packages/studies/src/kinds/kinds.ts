import { InputError } from "@ostwald/numerics";
import { show, suggest } from "@ostwald/numerics/internal";
import { expected, validate } from "../schema/validate";
import type { StudyData, StudyKind } from "./kind";
import { modelStudy } from "./model";
import { asksForSteady } from "./steady/schema";

/** Every kind of study, by the value of its `study` key. Each is loaded when it is first asked for. */
const KINDS = new Map<string, () => Promise<StudyKind>>([
  ["cell-model", async () => (await import("./phases/cell-model")).cellModelStudy],
  ["closed-loop", async () => (await import("./cooling/closed-loop")).closedLoopStudy],
  ["coexistence", async () => (await import("./phases/coexistence")).coexistenceStudy],
  ["crystallizer", async () => modelStudy((await import("./crystallizer/model")).crystallizerModel)],
  ["electrostatics", async () => (await import("./electrostatics/electrostatics")).electrostaticsStudy],
  ["fit", async () => (await import("./fit/fit")).fitStudy],
  ["growth-table", async () => (await import("./surface/growth-table")).growthTableStudy],
  ["model-reduction", async () => (await import("./model-reduction/model-reduction")).modelReductionStudy],
  ["msmpr-fit", async () => (await import("./msmpr-fit/msmpr-fit")).msmprFitStudy],
  ["optimal-cooling", async () => (await import("./cooling/optimal-cooling")).optimalCoolingStudy],
  ["phase-diagram", async () => (await import("./phases/phase-diagram")).phaseDiagramStudy],
  ["population-balance", async () => modelStudy((await import("./population-balance/model")).populationBalanceModel)],
  ["precipitator", async () => modelStudy((await import("./precipitator/model")).precipitatorModel)],
  ["shape-control", async () => (await import("./shape-control/shape-control")).shapeControlStudy],
  ["surface-fit", async () => (await import("./surface/surface-fit")).surfaceFitStudy],
  ["surface-growth", async () => (await import("./surface/surface-growth")).surfaceGrowthStudy],
  ["sweep", async () => (await import("./sweep/sweep")).sweepStudy],
  ["tubular-reactor", async () => (await import("./tubular-reactor/tubular-reactor")).tubularReactorStudy],
  ["virial", async () => (await import("./virial/virial")).virialStudy],
]);

export function kindNames(): string[] {
  return [...KINDS.keys()];
}

/** A steady state, and a population in several coordinates, have schemas of their own. */
async function variantOf(name: string, data: object): Promise<StudyKind | undefined> {
  const isSteady = asksForSteady(data);
  if (name !== "population-balance" || !Array.isArray(Reflect.get(data, "coordinate"))) {
    return isSteady ? (await import("./steady/kinds")).STEADY_KINDS.get(name) : undefined;
  }
  if (isSteady) return (await import("./steady/joint-balance")).STEADY_JOINT_BALANCE;
  return modelStudy((await import("./population-balance/joint/model")).jointBalanceModel);
}

/** The kind that a study of this name is, given its other keys. */
export async function kindOf(name: string, data: object): Promise<StudyKind> {
  const kind = (await variantOf(name, data)) ?? (await KINDS.get(name)?.());
  if (kind) return kind;
  throw new InputError("unknown-kind", `unknown kind ${show(name)}. ${suggest(name, kindNames())}`, ["study"]);
}

const FORMAT = 1;

/** Checks a study against the schema of its kind, and fills in its defaults. */
export async function validateStudy(data: unknown): Promise<{ kind: StudyKind; study: StudyData }> {
  const start = `A study starts with the lines "ostwald: ${FORMAT}" and "study: KIND"`;
  if (typeof data !== "object" || data === null || Array.isArray(data)) {
    throw new InputError("not-a-study", `${data === null ? "the study is empty" : "this is not a study"}. ${start}.`);
  }
  const { ostwald, study }: { ostwald?: unknown; study?: unknown } = data;
  // Some tools write every value as text.
  const format = typeof ostwald === "string" ? Number(ostwald) : ostwald;
  if (typeof format === "number" && format > FORMAT) {
    const detail = `the study is in format ${format}, but this Ostwald reads format ${FORMAT}. It needs a newer Ostwald.`;
    throw new InputError("newer-format", detail, ["ostwald"]);
  }
  if (format !== FORMAT) {
    throw new InputError("invalid-value", `${expected("the format version", ostwald)}. ${start}.`, ["ostwald"]);
  }
  if (typeof study !== "string") {
    throw new InputError("invalid-value", expected(`one of ${kindNames().join(", ")}`, study), ["study"]);
  }
  const kind = await kindOf(study, data);
  return { kind, study: validate(kind.schema, { ...data, ostwald: FORMAT }) };
}
