import { join } from "node:path";
import { InputError, type PerformTasks, type TaskStore } from "@ostwald/numerics";
import { formatPath } from "@ostwald/numerics/internal";
import { type RunOptions, runStudy, type StudyResult } from "@ostwald/studies";
import { version } from "../../package.json";
import { filesOf, type StudySource } from "../files/study-source";
import { Batch } from "./batch";
import { type Checkpoint, STUDY } from "./checkpoint";
import { fingerprintOf } from "./fingerprint";

export const ROUND = "round";
const INPUTS = "inputs";
const UNREADABLE = "unreadable";

export interface StudyRecord {
  readonly version: string;
  readonly source: StudySource;
  /** As checked, so that comments and layout do not count as changes. */
  readonly study: StudyResult["study"];
}

/** The batch in hand, counted from 1. */
export interface Round {
  readonly number: number;
  readonly key: string;
  readonly size: number;
}

/** Does this process's part of a batch. To go on, it must leave no task missing. `previous` is the batch before. */
export type Share = (
  batch: Batch,
  perform: (indices: number[]) => Promise<void>,
  previous?: Batch,
) => Promise<"go on" | "stop">;

const ALL: Share = (batch, perform) => perform(batch.missing()).then(() => "go on");

/** The first key at which two studies differ. */
export function differenceOf(a: unknown, b: unknown, path: (string | number)[] = []): string | undefined {
  if (typeof a !== "object" || typeof b !== "object" || !a || !b) return a === b ? undefined : formatPath(path);
  for (const key of new Set([...Object.keys(a), ...Object.keys(b)])) {
    const found = differenceOf(Reflect.get(a, key), Reflect.get(b, key), [...path, Array.isArray(a) ? +key : key]);
    if (found !== undefined) return found;
  }
  // The order of a sweep's keys is that of its points.
  return Object.keys(a).join() === Object.keys(b).join() ? undefined : formatPath(path);
}

/** A run whose finished tasks are saved. To go on, the study is run again from its start and finds them. */
export class SavedRun implements TaskStore {
  private readonly readFile: (path: string) => Uint8Array;
  private readonly inputs = new Map<string, string>();
  private readonly seen = new Map<string, number>();
  private rounds = 0;
  private previous?: Batch;
  private earlierSeconds = 0;
  private isBegun: boolean;
  private halt = (): void => undefined;

  constructor(
    private readonly checkpoint: Checkpoint,
    private readonly record: StudyRecord,
    private readonly share: Share = ALL,
  ) {
    this.readFile = filesOf(record.source);
    this.isBegun = checkpoint.has(STUDY);
    if (this.isBegun) this.requireUnchanged();
  }

  /** The result, or `undefined` if the run stopped at a batch that is left to others. */
  run(options: Pick<RunOptions, "threads" | "onProgress">): Promise<StudyResult | undefined> {
    const readFile = (path: string): Uint8Array => this.readInput(path);
    return new Promise((resolve, reject) => {
      this.halt = (): void => resolve(undefined);
      runStudy(this.record.source.study, { ...options, readFile, store: this }).then(
        (result) => resolve({ ...result, seconds: result.seconds + this.earlierSeconds }),
        reject,
      );
    });
  }

  async complete<Result>(tasks: readonly unknown[], perform: PerformTasks<Result>): Promise<Result[]> {
    this.begin();
    // Equal tasks may come twice, for different work.
    const fingerprint = fingerprintOf(tasks);
    const repeat = this.seen.get(fingerprint) ?? 0;
    this.seen.set(fingerprint, repeat + 1);
    const round: Round = { number: ++this.rounds, key: `${fingerprint}-${repeat}`, size: tasks.length };
    const batch = new Batch(this.checkpoint, round.key, round.size);
    batch.dropDamaged();
    this.earlierSeconds += batch.earlierSeconds;
    if (batch.missing().length > 0) this.checkpoint.write(ROUND, round);
    const keep = (result: Result, index: number): void => batch.keep(result, index);
    const next = await this.share(batch, (own) => perform(own, keep).finally(() => batch.save()), this.previous);
    this.previous = batch;
    if (next === "go on") return batch.results();
    // An exception could be caught by the study. A promise that stays open just leaves it standing.
    this.halt();
    return new Promise(() => undefined);
  }

  /** A study without tasks leaves no checkpoint. */
  private begin(): void {
    if (this.isBegun) return;
    this.checkpoint.remove();
    this.checkpoint.write(STUDY, this.record);
    this.isBegun = true;
    for (const input of this.inputs) this.checkpoint.add(INPUTS, input);
  }

  private changed(what: string): InputError {
    const advice = "Put it back and use --resume, or start again with --overwrite.";
    return new InputError("changed-study", `${what} since the work in ${this.checkpoint.out} began. ${advice}`);
  }

  private requireUnchanged(): void {
    const saved = this.checkpoint.read<StudyRecord>(STUDY);
    if (saved.version !== version) throw this.changed(`Ostwald has changed from ${saved.version} to ${version}`);
    const key = differenceOf(saved.study, this.record.study);
    if (key !== undefined) throw this.changed(`the study has changed at ${key}`);
    for (const name of this.checkpoint.list(INPUTS)) {
      const [path, fingerprint] = this.checkpoint.read<[string, string]>(join(INPUTS, name));
      this.inputs.set(path, fingerprint);
      try {
        this.readInput(path);
      } catch (error) {
        if (error instanceof InputError) throw error;
      }
    }
  }

  /** Reads a file that the study names, which must be what it was the first time. */
  private readInput(path: string): Uint8Array {
    let bytes: Uint8Array;
    try {
      bytes = this.readFile(path);
    } catch (error) {
      this.note(path, UNREADABLE);
      throw error;
    }
    this.note(path, fingerprintOf(bytes));
    return bytes;
  }

  private note(path: string, fingerprint: string): void {
    const known = this.inputs.get(path);
    if (known === fingerprint) return;
    if (known) throw this.changed(`the file ${path} has ${fingerprint === UNREADABLE ? "gone" : "changed"}`);
    this.inputs.set(path, fingerprint);
    if (this.isBegun) this.checkpoint.add(INPUTS, [path, fingerprint]);
  }
}
