import type { RunControl } from "@ostwald/numerics";
import { type DeterminantTerm, determinantTerm, type TermTask } from "../dispersion/determinant-term";
import { type VirialResults, type VirialTasks, virialWork } from "../virial/tasks";

/** The input of each kind of task, and its result. */
export interface Tasks extends VirialTasks {
  frequency: TermTask;
}

export interface Results extends VirialResults {
  frequency: DeterminantTerm;
}

export type Task = { [Kind in keyof Tasks]: Tasks[Kind] & { kind: Kind } }[keyof Tasks];
export type Result = Results[keyof Results];

/** The function that does the package's tasks on one thread. */
export function taskWork(): (task: Task, control: RunControl) => Result {
  const virial = virialWork();
  return (task: Task, control: RunControl): Result =>
    task.kind === "frequency" ? determinantTerm(task) : virial(task, control);
}
