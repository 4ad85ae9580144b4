import type { RunControl } from "@ostwald/numerics";
import { type Course, continueCourse } from "../history/course";
import { continueSampling, type Sample, type Sampling } from "../steady/sampling";

export type Task = Sampling | Course;
export type Outcome = Task | Sample;

export function performTask(task: Task, control: RunControl): Outcome {
  return task.kind === "sampling" ? continueSampling(task, control) : continueCourse(task, control);
}
