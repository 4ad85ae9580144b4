import { CancelledError, InputError } from "../errors";
import { packError, type Reply, type Request, unpackError } from "./messages";
import { startThread, type Thread, type WorkerSource } from "./platform";

interface Pending {
  resolve(result: unknown): void;
  reject(error: unknown): void;
  onProgress(fraction: number): void;
}

/** One worker, doing one task at a time. It starts with its first task, and again after it was stopped. */
export class Lane {
  private thread?: Thread;
  private pending?: Pending;

  constructor(private readonly source: WorkerSource) {}

  perform(task: unknown, onProgress: (fraction: number) => void): Promise<unknown> {
    return new Promise((resolve, reject) => {
      this.pending = { resolve, reject, onProgress };
      if (!this.thread) this.start();
      this.thread?.setIdle(false);
      this.send({ task });
    });
  }

  /** Ends the worker at once. A task under way fails with `reason`. */
  stop(reason: unknown = new CancelledError()): void {
    this.thread?.stop();
    this.pending?.reject(reason);
    this.thread = this.pending = undefined;
  }

  private start(): void {
    const thread: Thread = startThread(
      this.source,
      (reply) => this.thread === thread && this.receive(reply),
      (error) => this.thread === thread && this.stop(error),
    );
    this.thread = thread;
    this.send({ data: this.source.data });
  }

  private send(request: Request): void {
    try {
      this.thread?.send(request);
    } catch {
      const detail = "only plain data can go to a worker. Leave out functions, or make them in the worker module.";
      this.stop(new InputError("not-plain-data", detail, "data" in request ? ["worker", "data"] : ["tasks"]));
    }
  }

  private async answer(question: unknown, number: number): Promise<void> {
    const { thread } = this;
    try {
      thread?.send({ number, answer: await this.source.answer?.(question) });
    } catch (error) {
      thread?.send({ number, error: packError(error) });
    }
  }

  private receive(reply: Reply): void {
    if ("question" in reply) return void this.answer(reply.question, reply.number);
    const { pending } = this;
    if ("progress" in reply) {
      try {
        pending?.onProgress(reply.progress);
      } catch (error) {
        this.stop(error);
      }
      return;
    }
    this.pending = undefined;
    this.thread?.setIdle(true);
    if ("error" in reply) pending?.reject(unpackError(reply.error));
    else pending?.resolve(reply.result);
  }
}
