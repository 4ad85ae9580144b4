import {
  checkStudy,
  compareStudy,
  describeSizeFiles,
  type RunOptions,
  readTableColumns,
  renderReport,
  runStudy,
  type SizeFile,
  type SizeReportOptions,
  type StudyResult,
} from "@ostwald/studies";
import type { Draft } from "../study/draft";
import { formSchema } from "./form-schema";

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

/** All that the worker can be asked to do. */
export const JOBS = {
  run: (draft: Draft, onProgress: OnProgress): Promise<StudyResult> =>
    runStudy(draft.text, optionsFor(draft, onProgress)),
  compare: (draft: Draft, onProgress: OnProgress): Promise<StudyResult> =>
    compareStudy(draft.text, optionsFor(draft, onProgress)),
  check: (text: string): Promise<undefined> => checkStudy(text).then(() => undefined),
  schema: formSchema,
  sizes: ({ file, options }: { file: SizeFile; options: SizeReportOptions }): StudyResult =>
    describeSizeFiles([file], options),
  columns: (bytes: Uint8Array): ReturnType<typeof readTableColumns> => readTableColumns(bytes),
  report: renderReport,
};
