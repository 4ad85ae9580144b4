import type { TaskOptions } from "@ostwald/numerics";
import type { z } from "zod";
import type { Findings } from "../findings";
import type { StudyResult } from "../result";

/** Gives the bytes of a file that a study names. The path is as written there, and so relative to the study file. */
export type ReadFile = (path: string) => Uint8Array | Promise<Uint8Array>;

export interface RunOptions extends TaskOptions {
  readFile?: ReadFile;
}

/** A validated study. Its values are still as they were written. */
export type StudyData = StudyResult["study"];

/** A kind of study. The errors of `run` carry paths into the data. */
export interface StudyKind<Data extends StudyData = StudyData> {
  readonly schema: z.ZodType<Data>;
  run(data: Data, options: RunOptions): Promise<Findings>;
}
