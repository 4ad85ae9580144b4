import { join } from "node:path";
import { printError } from "../terminal/streams";
import { type Checkpoint, TASKS } from "./checkpoint";
import { pack, unpack } from "./sealed-file";

/** In ms. Quick tasks share a file, so a kill loses at most this much finished work. */
const SAVE_INTERVAL = 250;

interface Part {
  /** By the clock, since the part before. */
  readonly seconds: number;
  readonly results: readonly (readonly [index: number, packed: Uint8Array])[];
}

/** One batch of a study's tasks, and the results that are saved of it. */
export class Batch {
  /** Packed at once, since the computation may go on to change a result. */
  private readonly packed = new Map<number, Uint8Array>();
  private unsaved: [number, Uint8Array][] = [];
  private savedAt = performance.now();
  private timer?: NodeJS.Timeout;
  readonly damaged: string[] = [];
  /** The time that the saved tasks took, in all and before this run. */
  seconds = 0;
  readonly earlierSeconds: number;

  constructor(
    private readonly checkpoint: Checkpoint,
    readonly key: string,
    readonly size: number,
  ) {
    for (const name of checkpoint.list(join(TASKS, key)).map((part) => join(TASKS, key, part))) {
      const part = checkpoint.tryRead<Part>(name);
      if (!part) this.damaged.push(name);
      this.seconds += part?.seconds ?? 0;
      for (const [index, bytes] of part?.results ?? []) this.packed.set(index, bytes);
    }
    this.earlierSeconds = this.seconds;
  }

  missing(): number[] {
    return [...Array(this.size).keys()].filter((index) => !this.packed.has(index));
  }

  results<Result>(): Result[] {
    return Array.from({ length: this.size }, (_, index) => unpack<Result>(this.packed.get(index) as Uint8Array));
  }

  dropDamaged(): void {
    for (const name of this.damaged) {
      printError(`warning: ${this.checkpoint.shown(name)} is damaged. Its tasks are done again.\n`);
      this.checkpoint.remove(name);
    }
  }

  keep(result: unknown, index: number): void {
    const bytes = new Uint8Array(pack(result));
    this.packed.set(index, bytes);
    this.unsaved.push([index, bytes]);
    if (performance.now() - this.savedAt > SAVE_INTERVAL) this.save();
    // Long tasks on several threads may end together, and the next one hours later.
    else this.timer ??= setTimeout(() => this.trySave(), SAVE_INTERVAL).unref();
  }

  save(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.unsaved.length === 0) return;
    const now = performance.now();
    const part: Part = { seconds: (now - this.savedAt) / 1000, results: this.unsaved };
    this.checkpoint.add(join(TASKS, this.key), part);
    this.unsaved = [];
    this.savedAt = now;
    this.seconds += part.seconds;
  }

  private trySave(): void {
    try {
      this.save();
    } catch {
      // The results stay unsaved, so the next save tries again and reports the fault.
    }
  }
}
