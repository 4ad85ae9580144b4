import {
  checkStudy,
  type RunOptions,
  runStudy,
  type SizeFile,
  type SizeReportOptions,
  type StudyResult,
  type TableColumn,
} from "@ostwald/studies";
import type { Draft } from "../study/draft";
import type { Schema, Study } from "./form-schema";

type OnProgress = (fraction: number) => void;

function optionsFor({ files }: Draft, onProgress: OnProgress): RunOptions {
  const readFile = (path: string): Uint8Array => {
    // A dropped file has lost its folder.
    const bytes = files.get(path) ?? files.get(path.split(/[\\/]/).pop() ?? path);
    if (bytes) return bytes;
    throw new Error("this study has no file of that name. Drop it on the page, or add it under Files.");
  };
  return { readFile, onProgress };
}

const later = (): Promise<typeof import("./on-demand")> => import("./on-demand");

/** All that the worker can be asked to do. */
export const JOBS = {
  run: (draft: Draft, onProgress: OnProgress): Promise<StudyResult> =>
    runStudy(draft.text, optionsFor(draft, onProgress)),
  check: (text: string): Promise<undefined> => checkStudy(text).then(() => undefined),
  compare: async (draft: Draft, onProgress: OnProgress): Promise<StudyResult> =>
    (await later()).compareStudy(draft.text, optionsFor(draft, onProgress)),
  schema: async (study: Study): Promise<Schema> => (await later()).formSchema(study),
  sizes: async ({ file, options }: { file: SizeFile; options: SizeReportOptions }): Promise<StudyResult> =>
    (await later()).describeSizeFiles([file], options),
  columns: async (bytes: Uint8Array): Promise<TableColumn[]> => (await later()).readTableColumns(bytes),
  report: async (result: StudyResult): Promise<string> => (await later()).renderReport(result),
};
