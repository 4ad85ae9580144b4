import { useEffect, useMemo, useState } from "preact/hooks";
import type { Reply } from "./serve";

/** A worker with one request at a time. Of those that come meanwhile, only the last is kept. */
class Computation<Request, Answer> {
  /** The latest that succeeded. */
  answer?: Answer;
  error = "";
  isBusy = false;
  private worker?: Worker;
  private waiting?: Request;

  constructor(
    private readonly start: () => Worker,
    private readonly onChange: () => void,
  ) {}

  ask(request: Request): void {
    if (this.isBusy) {
      this.waiting = request;
      return;
    }
    try {
      this.worker ??= this.started();
      this.worker.postMessage(request);
      this.isBusy = true;
      this.error = "";
    } catch (error) {
      this.fail(`The computation could not start: ${error}`);
    }
  }

  /** The next request starts another worker. */
  stop(): void {
    this.worker?.terminate();
    this.worker = this.waiting = undefined;
    this.isBusy = false;
  }

  private started(): Worker {
    const worker = this.start();
    worker.onmessage = ({ data }: MessageEvent<Reply<Answer>>): void => {
      if (worker !== this.worker) return;
      const { waiting } = this;
      if ("error" in data) this.error = data.error;
      else this.answer = data.answer;
      this.isBusy = false;
      this.waiting = undefined;
      if (waiting !== undefined) this.ask(waiting);
      this.onChange();
    };
    worker.onerror = (event): void => {
      event.preventDefault();
      const reason = event.message ?? "its program did not load";
      if (worker === this.worker) this.fail(`The computation crashed (${reason}). Move a control to try again.`);
    };
    return worker;
  }

  private fail(message: string): void {
    this.stop();
    this.error = message;
    this.onChange();
  }
}

/** Asks whenever one of `inputs` changes. The worker ends with the component. */
export function useComputation<Request, Answer>(
  start: () => Worker,
  request: Request,
  inputs: readonly unknown[],
): Computation<Request, Answer> {
  const [, setChanges] = useState(0);
  const redraw = (): void => setChanges((count) => count + 1);
  const computation = useMemo(() => new Computation<Request, Answer>(start, redraw), []);
  useEffect(() => () => computation.stop(), []);
  useEffect(() => {
    computation.ask(request);
    redraw();
  }, inputs);
  return computation;
}
