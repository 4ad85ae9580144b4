import { InputError } from "@ostwald/numerics";
import { show, suggest } from "@ostwald/numerics/internal";
import { expected, validate } from "../schema/validate";
import { crystallizerModel } from "./crystallizer/model";
import { fitStudy } from "./fit/fit";
import type { StudyData, StudyKind } from "./kind";
import { modelStudy } from "./model";
import { msmprFitStudy } from "./msmpr-fit/msmpr-fit";
import { jointBalanceModel } from "./population-balance/joint/model";
import { populationBalanceModel } from "./population-balance/model";
import { precipitatorModel } from "./precipitator/model";
import { STEADY_JOINT_BALANCE } from "./steady/joint-balance";
import { STEADY_KINDS } from "./steady/kinds";
import { asksForSteady } from "./steady/schema";

/** Every kind of study, by the value of its `study` key. */
const KINDS = new Map<string, StudyKind>([
  ["crystallizer", modelStudy(crystallizerModel)],
  ["fit", fitStudy],
  ["msmpr-fit", msmprFitStudy],
  ["population-balance", modelStudy(populationBalanceModel)],
  ["precipitator", modelStudy(precipitatorModel)],
]);

const JOINT_BALANCE = modelStudy(jointBalanceModel);

const FORMAT = 1;

/** Checks a study against the schema of its kind, and fills in its defaults. */
export function validateStudy(data: unknown): { kind: StudyKind; study: StudyData } {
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
  const names = [...KINDS.keys()];
  if (typeof study !== "string") {
    throw new InputError("invalid-value", expected(`one of ${names.join(", ")}`, study), ["study"]);
  }
  const isJoint = study === "population-balance" && Array.isArray(Reflect.get(data, "coordinate"));
  const steady = asksForSteady(data) ? STEADY_KINDS.get(study) : undefined;
  const kind = isJoint ? (steady ? STEADY_JOINT_BALANCE : JOINT_BALANCE) : (steady ?? KINDS.get(study));
  if (!kind) throw new InputError("unknown-kind", `unknown kind ${show(study)}. ${suggest(study, names)}`, ["study"]);
  return { kind, study: validate(kind.schema, { ...data, ostwald: FORMAT }) };
}
