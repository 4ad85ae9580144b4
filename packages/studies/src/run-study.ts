import { OstwaldError } from "@ostwald/numerics";
import { requireInteger, requireKnownKeys } from "@ostwald/numerics/internal";
import { parseDocument, type StudyDocument } from "./document/parse-document";
import { placed } from "./document/place";
import { Findings } from "./findings";
import type { RunOptions, StudyData, StudyKind } from "./kinds/kind";
import { validateStudy } from "./kinds/kinds";
import type { StudyResult } from "./result";
import { VERSION } from "./version";

const MOST_THREADS = 4096;

/**
 * Runs a study, given as YAML or JSON text, as the bytes of such a file, or as data. A fault in it rejects the promise
 * with a `StudyError`.
 */
export async function runStudy(source: string | Uint8Array | object, options: RunOptions = {}): Promise<StudyResult> {
  requireKnownKeys(options, [], ["readFile", "threads", "store", "signal", "onProgress"]);
  if (options.threads !== undefined) requireInteger(options.threads, ["threads"], 1, MOST_THREADS);
  return resultOf(source, (kind, study) => kind.run(study, options));
}

/** The study with its defaults filled in. It checks the keys and their types; units, formulas and files take a run. */
export async function checkStudy(source: string | Uint8Array | object): Promise<StudyResult["study"]> {
  return (await resultOf(source, async () => new Findings())).study;
}

function withFindings(study: StudyData, findings: Findings): StudyResult {
  const { summary, tables, units, warnings, notes, figures, files, seconds } = findings;
  const found = { summary, tables, units, warnings, notes, figures, ...(files && { files }), seconds };
  return { ostwald: 1, version: VERSION, study, ...found };
}

/** Reads and validates a study, and makes a result of what `work` finds. Errors gain their place in the text. */
export async function resultOf(
  source: string | Uint8Array | object,
  work: (kind: StudyKind, study: StudyData) => Promise<Findings>,
): Promise<StudyResult> {
  const isText = typeof source === "string" || source instanceof Uint8Array;
  const document: StudyDocument = isText ? parseDocument(source) : { data: source, locate: () => undefined };
  let study: StudyData | undefined;
  try {
    const checked = await validateStudy(document.data);
    study = checked.study;
    return withFindings(study, await work(checked.kind, study));
  } catch (error) {
    if (!(error instanceof OstwaldError)) throw error;
    if ("partial" in error) {
      const { partial, message } = error;
      if (partial instanceof Findings) {
        partial.value("status", "failed");
        partial.warnings.unshift(`The run failed, and this is the result up to then. ${message}`);
      }
      error.partial = study && partial instanceof Findings ? withFindings(study, partial) : undefined;
    }
    const place = document.locate(error.path);
    throw place ? placed(error, place) : error;
  }
}
