// What differs between Node and a browser. Nothing is imported, so a bundler has nothing to trip on.
import { ComputationError } from "../errors";
import type { Reply, Request } from "./messages";

/** A module that calls `serveTasks`, and what to hand it. */
export interface WorkerSource {
  /** For Node: the module's path, relative to `base`. */
  readonly file: string;
  /** The caller's `import.meta.url`. */
  readonly base: string;
  /**
   * For browsers: `() => new Worker(new URL("./NAME.js", import.meta.url), { type: "module" })`, written out so that a
   * bundler finds the module. Without it, a browser does the work on the calling thread.
   */
  readonly inBrowser?: () => object;
  /** Plain data, copied once to each worker. */
  readonly data?: unknown;
  /** Answers what a task asks of the calling thread, such as the bytes of a file. Both are plain data. */
  answer?(question: unknown): unknown;
}

export interface Thread {
  send(request: Request): void;
  /** An idle thread does not keep a Node process alive. */
  setIdle(idle: boolean): void;
  stop(): void;
}

interface NodePort {
  postMessage(message: unknown): void;
  on<Value>(event: string, listener: (value: Value) => void): void;
}

interface NodeModules {
  "node:os": { availableParallelism(): number };
  "node:worker_threads": {
    parentPort: NodePort | null;
    Worker: new (
      source: URL | string,
      options: { execArgv: string[]; eval?: boolean },
    ) => NodePort & { ref(): void; unref(): void; terminate(): unknown };
  };
}

function nodeModule<Name extends keyof NodeModules>(name: Name): NodeModules[Name] | undefined {
  const { process } = globalThis as { process?: { getBuiltinModule?(name: string): unknown } };
  return process?.getBuiltinModule?.(name) as NodeModules[Name] | undefined;
}

export function coreCount(): number {
  return nodeModule("node:os")?.availableParallelism() ?? globalThis.navigator?.hardwareConcurrency ?? 1;
}

/** A browser starts no worker for a thread that is busy, and lets no page wait for one. */
export function canShareMemory(): boolean {
  return typeof SharedArrayBuffer === "function" && nodeModule("node:worker_threads") !== undefined;
}

export function canStart(source: WorkerSource): boolean {
  return nodeModule("node:worker_threads") !== undefined || (!!source.inBrowser && typeof Worker === "function");
}

/** A caller that runs from TypeScript sources has no built module. Its worker loads the source through tsx. */
function sourceLoader(url: URL): string {
  const source = JSON.stringify(url.href.replace(/\.js$/, ".ts"));
  const manifest = `require("node:module").createRequire(${source}).resolve("tsx/package.json")`;
  const api = `new URL(require(${manifest}).exports["./esm/api"].import.default, require("node:url").pathToFileURL(${manifest}))`;
  return `import(${api}).then(({ register }) => (register(), import(${source})));`;
}

export function startThread(
  source: WorkerSource,
  onReply: (reply: Reply) => void,
  onDeath: (error: ComputationError) => void,
): Thread {
  const died = (reason: string): void =>
    onDeath(new ComputationError("worker-failed", `the worker ${source.file} failed: ${reason}. Try one thread.`));
  const threads = nodeModule("node:worker_threads");
  if (!threads) {
    const worker = source.inBrowser?.() as Worker;
    worker.onmessage = ({ data }: MessageEvent<Reply>): void => onReply(data);
    worker.onerror = ({ message }: ErrorEvent): void => died(message ?? "it did not load");
    return { send: (request) => worker.postMessage(request), setIdle: () => {}, stop: () => worker.terminate() };
  }
  const url = new URL(source.file, source.base);
  const isSource = source.base.endsWith(".ts") && source.file.endsWith(".js");
  // Inherited flags, such as --input-type, would stop the worker from loading.
  const worker = new threads.Worker(isSource ? sourceLoader(url) : url, { execArgv: [], eval: isSource });
  worker.on("message", onReply);
  worker.on("error", (error: Error) => died(error?.message));
  worker.on("exit", (code: number) => died(`it ended with code ${code}`));
  return {
    send: (request) => worker.postMessage(request),
    setIdle: (idle) => (idle ? worker.unref() : worker.ref()),
    stop: () => void worker.terminate(),
  };
}

/** The worker's end of the channel. Gives the function that replies. */
export function listen(onRequest: (request: Request) => void): (reply: Reply) => void {
  const port = nodeModule("node:worker_threads")?.parentPort;
  if (port) port.on("message", onRequest);
  else globalThis.addEventListener("message", ({ data }: MessageEvent<Request>) => onRequest(data));
  return (reply: Reply): void => (port ? port.postMessage(reply) : globalThis.postMessage(reply));
}
