import { type Answer, packError, type Request, type TaskFunction, unpackError } from "./messages";
import { listen } from "./platform";

const PROGRESS_MILLISECONDS = 100;

/**
 * The one call of a worker module. `prepare` gets the pool's `worker.data` and a way to ask its `worker.answer`, and
 * gives the function that does a task.
 */
export function serveTasks<Data, Task, Result>(
  prepare: (data: Data, ask: (question: unknown) => Promise<unknown>) => TaskFunction<Task, Result>,
): void {
  const waiting = new Map<number, (answer: Answer) => void>();
  let asked = 0;
  const ask = (question: unknown): Promise<unknown> =>
    new Promise((resolve, reject) => {
      waiting.set(++asked, (got) => ("error" in got ? reject(unpackError(got.error)) : resolve(got.answer)));
      reply({ question, number: asked });
    });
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
    if ("number" in request) {
      waiting.get(request.number)?.(request);
      waiting.delete(request.number);
      return;
    }
    try {
      perform ??= prepare(data as Data, ask);
      reply({ result: await perform(request.task as Task, { onProgress }) });
    } catch (error) {
      reply({ error: packError(error) });
    }
  });
}
