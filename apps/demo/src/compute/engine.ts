import type { Fault, JobInput, JobName, JobOutput, Reply } from "./messages";

export class JobError extends Error {
  constructor(readonly fault: Fault) {
    super(fault.message);
  }
}

interface Caller {
  resolve(output: never): void;
  reject(error: JobError): void;
  onProgress?(fraction: number): void;
}

/** A worker that starts when it is first needed, and again after it was stopped or has crashed. */
class Engine {
  private worker?: Worker;
  private readonly callers = new Map<number, Caller>();
  private calls = 0;

  /** Rejects with nothing but a `JobError`. */
  call<Name extends JobName>(
    job: Name,
    input: JobInput<Name>,
    onProgress?: (fraction: number) => void,
  ): Promise<JobOutput<Name>> {
    return new Promise((resolve, reject) => {
      const id = ++this.calls;
      this.callers.set(id, { resolve, reject, onProgress });
      try {
        this.worker ??= this.start();
        this.worker.postMessage({ id, job, input });
      } catch (error) {
        this.stop(`The computation could not start: ${error}`);
      }
    });
  }

  /** A busy worker reads no messages, so the only way to cancel is to end it. The workers that it started end with it. */
  stop(message: string = "Cancelled."): void {
    this.worker?.terminate();
    this.worker = undefined;
    for (const { reject } of this.callers.values()) reject(new JobError({ message }));
    this.callers.clear();
  }

  private start(): Worker {
    const worker = new Worker(new URL("./study-worker.ts", import.meta.url), { type: "module" });
    const crash = (reason: string): void => {
      if (worker === this.worker) this.stop(`The computation crashed (${reason}). Your edits are kept: try again.`);
    };
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => {
      const caller = this.callers.get(data.id);
      if ("progress" in data) caller?.onProgress?.(data.progress);
      else if ("crash" in data) crash(data.crash);
      else {
        this.callers.delete(data.id);
        if ("fault" in data) caller?.reject(new JobError(data.fault));
        else caller?.resolve(data.output as never);
      }
    };
    worker.onerror = (event): void => {
      event.preventDefault();
      crash(event.message ?? "its program did not load");
    };
    return worker;
  }
}

export const solver = new Engine();
/** For what must not wait for a long run: checks, schemas, files and reports. */
export const assistant = new Engine();
