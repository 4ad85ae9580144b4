import { randomUUID } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import { ComputationError, InputError } from "@ostwald/numerics";
import { reasonOf } from "../files/reason";
import { userPath } from "../invocation";
import { readSealed, writeSealed } from "./sealed-file";

const FOLDER = "ostwald-checkpoint";
/** The record of the study. It is written first and removed first: without it, the rest counts for nothing. */
export const STUDY = "study";
export const TASKS = "tasks";

/** The unfinished work in an output folder, as sealed files. It goes once the result is written. */
export class Checkpoint {
  readonly path: string;
  /** The outermost folder that was made for it. */
  private made?: string;

  constructor(readonly out: string) {
    this.path = join(userPath(out), FOLDER);
  }

  has(name: string): boolean {
    return existsSync(join(this.path, name));
  }

  list(folder: string): string[] {
    return this.has(folder) ? readdirSync(join(this.path, folder)).filter((name) => !name.startsWith(".")) : [];
  }

  shown(name: string): string {
    return join(this.out, FOLDER, name);
  }

  /** `undefined` if the file is damaged. */
  tryRead<Data>(name: string): Data | undefined {
    try {
      return readSealed<Data>(join(this.path, name));
    } catch (error) {
      throw new InputError("unreadable-file", `cannot read ${this.shown(name)}: ${reasonOf(error)}`);
    }
  }

  read<Data>(name: string): Data {
    const data = this.tryRead<Data>(name);
    if (data !== undefined) return data;
    const detail = `${this.shown(name)} is damaged, so the saved work cannot be trusted. Start again with --overwrite.`;
    throw new InputError("damaged-checkpoint", detail);
  }

  write(name: string, data: unknown): void {
    const path = join(this.path, name);
    try {
      const made = mkdirSync(dirname(path), { recursive: true });
      if (name === STUDY) this.made = made;
      writeSealed(path, data);
    } catch (error) {
      const detail = `cannot save to ${this.out}: ${reasonOf(error)}. Mend that, and go on with --resume.`;
      throw new ComputationError("write-failed", detail);
    }
  }

  /** Under a name of its own, since jobs on several machines may write at once. */
  add(folder: string, data: unknown): void {
    this.write(join(folder, randomUUID()), data);
  }

  remove(name: string = STUDY): void {
    rmSync(join(this.path, name), { force: true });
    if (name !== STUDY) return;
    try {
      rmSync(this.path, { recursive: true, force: true });
      for (let up = dirname(this.path); this.made && up.startsWith(this.made); up = dirname(up)) rmdirSync(up);
    } catch {
      // A folder that holds the result stays, and a network file system keeps a job's open log.
    }
  }
}
