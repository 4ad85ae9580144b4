import { packError, type Request, type TaskFunction } from "./messages";
import { listen } from "./platform";

const PROGRESS_MILLISECONDS = 100;

/** The one call of a worker module. `prepare` gets the pool's `worker.data`, and gives the function that does a task. */
export function serveTasks<Data, Task, Result>(prepare: (data: Data) => TaskFunction<Task, Result>): void {
  let data: unknown;
  let perform: TaskFunction<Task, Result> | undefined;
  let reported = 0;
  const onProgress = (progress: number): void => {
    if (Date.now() - reported < PROGRESS_MILLISECONDS) return;
    reported = Date.now();
    reply({ progress });
  };
  const reply = listen(async (request: Request): Promise<void> => {
    if ("data" in request) {
      data = request.data;
      return;
    }
    try {
      perform ??= prepare(data as Data);
      reply({ result: await perform(request.task as Task, { onProgress }) });
    } catch (error) {
      reply({ error: packError(error) });
    }
  });
}
