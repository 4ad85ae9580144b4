import { ComputationError } from "./errors";

const PAGE_BYTES = 65536;
const compiled = new Map<string, WebAssembly.Module>();

/** What another thread needs to work in a workspace whose module was built for shared memory. */
export interface WasmHandle {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
}

export function wasmExports<Exports>({ module, memory }: WasmHandle): Exports {
  return new WebAssembly.Instance(module, { env: { memory } }).exports as Exports;
}

/**
 * An instance of an embedded WebAssembly module with a memory of its own, which is freed with it.
 * Arrays live in that memory, and the module's functions take their `byteOffset`.
 */
export class WasmWorkspace<Exports> {
  readonly exports: Exports;
  readonly handle: WasmHandle;
  private readonly buffer: ArrayBuffer;
  private used: number;

  /** `bytes` must cover every array to come, with 16 more for each: growing the memory later would detach them. */
  constructor(base64: string, bytes: number) {
    let module = compiled.get(base64);
    if (!module) {
      module = new WebAssembly.Module(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0)));
      compiled.set(base64, module);
    }
    const pages = Math.ceil(bytes / PAGE_BYTES);
    const isShared = WebAssembly.Module.imports(module).length > 0;
    let exports: WebAssembly.Exports;
    let memory: WebAssembly.Memory;
    try {
      const env = isShared && { memory: new WebAssembly.Memory({ initial: 1, maximum: 1 + pages, shared: true }) };
      exports = new WebAssembly.Instance(module, env ? { env } : {}).exports;
      memory = exports.memory as WebAssembly.Memory;
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      const detail =
        "could not reserve a WebAssembly memory, which takes about 10 GB of addresses however little it holds. Use fewer threads, lift the limit on virtual memory, or give Node --disable-wasm-trap-handler.";
      throw new ComputationError("out-of-memory", detail);
    }
    // The module's own static data lies in the pages that it starts with.
    this.used = memory.buffer.byteLength;
    try {
      memory.grow(pages);
    } catch {
      throw new ComputationError("out-of-memory", `could not get ${Math.ceil(bytes / 1e6)} MB. Try a smaller problem.`);
    }
    this.buffer = memory.buffer;
    this.handle = { module, memory };
    this.exports = exports as Exports;
  }

  float64(length: number): Float64Array {
    return new Float64Array(this.buffer, this.take(8 * length), length);
  }

  int32(length: number): Int32Array {
    return new Int32Array(this.buffer, this.take(4 * length), length);
  }

  private take(bytes: number): number {
    const offset = this.used;
    this.used += 16 * Math.ceil(bytes / 16);
    return offset;
  }
}
