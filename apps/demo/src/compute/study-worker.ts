import { OstwaldError } from "@ostwald/numerics";
import type { StudyError } from "@ostwald/studies";
import { JOBS } from "./jobs";
import type { Reply, Request } from "./messages";

const PROGRESS_MILLISECONDS = 150;

function reply(message: Reply): void {
  postMessage(message);
}

addEventListener("message", async ({ data: { id, job, input } }: MessageEvent<Request>) => {
  let reported = performance.now();
  const onProgress = (progress: number): void => {
    if (performance.now() - reported < PROGRESS_MILLISECONDS) return;
    reported = performance.now();
    reply({ id, progress });
  };
  try {
    reply({ id, output: await JOBS[job](input as never, onProgress) });
  } catch (error) {
    if (!(error instanceof OstwaldError)) return reply({ id, crash: String(error) });
    const { message, path, place, partial }: StudyError = error;
    reply({ id, fault: { message, path, place, partial } });
  }
});
