import type { FieldPath } from "@ostwald/numerics";
import type { Place, StudyResult } from "@ostwald/studies";
import type { JOBS } from "./jobs";

export type JobName = keyof typeof JOBS;
export type JobInput<Name extends JobName> = Parameters<(typeof JOBS)[Name]>[0];
export type JobOutput<Name extends JobName> = Awaited<ReturnType<(typeof JOBS)[Name]>>;

export interface Request {
  readonly id: number;
  readonly job: JobName;
  readonly input: unknown;
}

/** What a copy between threads would drop from an error. */
export interface Fault {
  readonly message: string;
  readonly path?: FieldPath;
  readonly place?: Place;
  readonly partial?: StudyResult;
}

export type Reply = { readonly id: number } & (
  | { progress: number }
  | { output: unknown }
  | { fault: Fault }
  | { crash: string }
);
