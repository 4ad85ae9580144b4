import type { StudyResult } from "@ostwald/studies";
import { useLayoutEffect, useState } from "preact/hooks";
import { assistant, JobError, solver } from "../compute/engine";
import { changes, type Run } from "./changes";
import { type Draft, sameDraft } from "./draft";

/** A study that took less than this is solved again at each edit. */
export const QUICK_SECONDS = 3;
/** How long a run may hold up the edits that came after it. */
const PATIENCE_MILLISECONDS = 3000;
const TYPING_MILLISECONDS = 400;
/** Over its first dozen runs a solver is still being compiled, and takes several times as long. */
const WARM_UP_RUNS = 12;
const WARM_UP_SECONDS = 1;
const MOST_EARLIER = 4;

export interface Work {
  readonly job: "run" | "compare";
  readonly started: number;
  progress?: number;
}

/** A study being worked on: its draft, its runs, and what is being computed. */
export class Session {
  latest?: Run;
  earlier: readonly Run[] = [];
  comparison?: { readonly draft: Draft; readonly result: StudyResult };
  work?: Work;
  /** With the draft that it concerns. */
  fault?: { readonly draft: Draft; readonly error: JobError };
  isQuick = true;
  wasCancelled = false;
  onChange?: () => void;

  /** The keys whose edit led to the latest run. */
  private cause?: string;
  private isWaiting = false;
  private warmUps = 0;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(public draft: Draft) {}

  get isSolved(): boolean {
    return sameDraft(this.draft, this.latest?.draft);
  }

  get isKept(): boolean {
    return this.cause === undefined;
  }

  /** Takes an edit. What is being typed is left alone until the typing pauses. */
  edit(draft: Draft, isTyped: boolean = false): void {
    this.draft = draft;
    this.wasCancelled = false;
    clearTimeout(this.timer);
    if (isTyped) this.timer = setTimeout(() => this.follow(), TYPING_MILLISECONDS);
    else this.follow();
    this.onChange?.();
  }

  run(): void {
    void this.perform("run", (result, draft) => this.record(result, draft));
  }

  /** Solves a brief study again and drops the result, so that the first moves of a slider are as quick as later ones. */
  async warmUp(): Promise<void> {
    if (!this.latest || this.latest.result.seconds > WARM_UP_SECONDS) return;
    while (this.onChange && this.isSolved && !this.work && this.warmUps++ < WARM_UP_RUNS) {
      await solver.call("run", this.draft).catch(() => undefined);
    }
  }

  compare(): void {
    void this.perform("compare", (result, draft) => {
      this.comparison = { result, draft };
    });
  }

  cancel(): void {
    this.isQuick &&= this.work?.job !== "run";
    this.wasCancelled = true;
    this.stop();
    this.onChange?.();
  }

  stop(): void {
    clearTimeout(this.timer);
    if (this.work) solver.stop();
    this.work = undefined;
    this.isWaiting = false;
  }

  /** Makes the latest run stay in the plots when the next one comes. */
  keep(): void {
    this.cause = undefined;
    this.onChange?.();
  }

  forget(run: Run): void {
    this.earlier = this.earlier.filter((other) => other !== run);
    this.onChange?.();
  }

  private follow(): void {
    const wait = this.work ? this.work.started + PATIENCE_MILLISECONDS - performance.now() : 0;
    if (!this.isQuick) void this.check();
    else if (wait <= 0) this.run();
    else {
      // A new worker starts cold, so it is quicker to let a short run end.
      this.isWaiting = true;
      this.timer = setTimeout(() => this.run(), wait);
    }
  }

  private async check(): Promise<void> {
    const { draft } = this;
    const error = await assistant.call("check", draft.text).catch((fault: JobError) => fault);
    if (draft !== this.draft) return;
    this.fault = error && { draft, error };
    this.onChange?.();
  }

  private async perform(job: Work["job"], take: (result: StudyResult, draft: Draft) => void): Promise<void> {
    this.stop();
    const { draft } = this;
    const work: Work = { job, started: performance.now() };
    this.work = work;
    this.wasCancelled = false;
    this.onChange?.();
    const outcome = await solver
      .call(job, draft, (progress) => {
        work.progress = progress;
        this.onChange?.();
      })
      .catch((error: JobError) => error);
    if (this.work !== work) return;
    this.work = undefined;
    this.fault = outcome instanceof JobError ? { draft, error: outcome } : undefined;
    if (!(outcome instanceof JobError)) take(outcome, draft);
    if (this.isWaiting && this.isQuick) this.run();
    this.onChange?.();
  }

  /** One drag of a slider leaves one earlier run, not dozens: a run gives way to the next edit of the same keys. */
  private record(result: StudyResult, draft: Draft): void {
    const previous = this.latest;
    const number = previous?.number ?? 1;
    this.isQuick = result.seconds < QUICK_SECONDS;
    this.latest = { number, draft, result };
    const cause = previous && [...changes(this.latest, previous).keys()].join();
    if (!previous || !cause) return;
    if (cause !== this.cause || !this.isQuick) {
      this.earlier = [...this.earlier, previous].slice(-MOST_EARLIER);
      this.latest = { number: number + 1, draft, result };
    }
    this.cause = cause;
  }
}

/** Redraws the caller as the session changes, solves it on arrival if it is quick, and stops its work on leaving. */
export function useSession(session: Session): void {
  const [, setVersion] = useState(0);
  useLayoutEffect(() => {
    session.onChange = (): void => setVersion((version) => version + 1);
    if (session.isQuick && !session.isSolved) session.run();
    return (): void => {
      session.onChange = undefined;
      session.stop();
    };
  }, [session]);
}
