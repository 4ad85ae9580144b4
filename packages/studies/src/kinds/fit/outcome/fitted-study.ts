import type { KineticsFit } from "@ostwald/crystallizer";
import { formatPath } from "@ostwald/numerics/internal";
import { Document, isCollection, visit } from "yaml";
import type { Keys } from "../../inner-study/keys";
import { withSizeTables } from "../../inner-study/size-tables";
import { MODEL_KINDS } from "../model/model-kinds";
import type { PlannedRun } from "../model/plan";
import { withEstimates } from "../problem-of";

export const FITTED_STUDY = "fitted.yaml";
const LONGEST_LINE = 80;

/** A study as YAML, under a comment. Short mappings and lists of values take one line. */
export function studyText(study: Keys, comment: string): string {
  const document = new Document(study, { aliasDuplicateObjects: false });
  visit(document, (key, node) => {
    if (key === null || !isCollection(node)) return;
    const data: object = node.toJSON();
    node.flow =
      JSON.stringify(data).length < LONGEST_LINE && Object.values(data).every((value) => typeof value !== "object");
  });
  document.commentBefore = ` ${comment.replace(/\s+/g, " ")}`;
  return document.toString({ lineWidth: 0 });
}

/** The model with the fitted values, under the conditions of the first run, and the size tables that it needs. */
export function fittedStudy({ parameters, status }: KineticsFit, [run]: readonly PlannedRun[]): Record<string, string> {
  const kind = MODEL_KINDS[run.kind];
  const fitted = withEstimates(run.keys, run, Object.fromEntries(parameters.map(({ name, value }) => [name, value])));
  const { keys, files } = withSizeTables(fitted, kind.distributions(run.study), run.files, "fitted");
  const ordered = Object.fromEntries(kind.keys.filter((key) => key in keys).map((key) => [key, keys[key]]));
  const names = run.estimates.map(({ key }) => formatPath(key[0] === "parameters" ? key.slice(1) : key)).join(", ");
  const caveat = status === "converged" ? "" : " The fit did not converge.";
  const comment = `The model with the fitted values of ${names}, under the conditions of run ${run.name}.${caveat}`;
  return { [FITTED_STUDY]: studyText(ordered, comment), ...files };
}
