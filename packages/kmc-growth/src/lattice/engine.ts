// One WebAssembly instance serves every lattice of a thread, since a process can hold only so many memories and a batch
// may have thousands of lattices. The one that ran last stays in it; its arrays are written back when they are needed.
import { ComputationError } from "@ostwald/numerics";
import { show, WasmWorkspace } from "@ostwald/numerics/internal";
import { wasm } from "../generated/events";
import type { LatticeState } from "./state";

type Loop = (
  registers: number,
  sites: number,
  lists: number,
  size: number,
  rowBytes: number,
  nullsTakeTime: boolean,
  most: number,
  limit: number,
) => number;

interface Exports {
  memory: WebAssembly.Memory;
  countsOffset(): number;
  prepare(): void;
  runEvents: Loop;
  runSeconds: Loop;
}

/** What happened in a stretch of a run. */
export interface Stretch {
  seconds: number;
  /** Null events included, by their expected number. */
  events: number;
  executed: number;
  /** The molecules gained. */
  net: number;
  /** The sum, over the events, of the gain expected of each in the state that it met. */
  drift: number;
  /** No event can change the surface. */
  isFrozen: boolean;
}

// Places among the registers, as in assembly/events.ts.
const ADSORPTION = 10;
const REFUSED = 11;
const BLOCKED = 12;
const SECONDS = 13;
const EVENTS = 14;
const EXECUTED = 15;
const NET = 16;
const DRIFT = 17;
const HAZARD = 18;
const RANDOM = 19;

/** The executed events of one call: a few hundredths of a second, so that a signal is seen soon. */
export const STRETCH_EVENTS: number = 2 ** 20;

/** Rows are padded to a power of two, which spares a division for each event. */
function rowShift(size: number): number {
  return 32 - Math.clz32(size - 1);
}

class Engine {
  private readonly exports: Exports;
  private readonly registers: Float64Array;
  private readonly random: Uint32Array;
  private readonly counts: Int32Array;
  private readonly sites: Int32Array;
  private readonly lists: Int32Array;
  private resident: LatticeState | undefined;
  private isWrittenBack = true;

  constructor(readonly largest: number) {
    const siteWords = 2 * (largest << rowShift(largest));
    const workspace = new WasmWorkspace<Exports>(wasm, 4 * (siteWords + 5 * largest * largest) + 256);
    this.exports = workspace.exports;
    this.registers = workspace.float64(RANDOM + 2);
    this.sites = workspace.int32(siteWords);
    this.lists = workspace.int32(5 * largest * largest);
    this.random = new Uint32Array(this.registers.buffer, this.registers.byteOffset + 8 * RANDOM, 4);
    this.counts = new Int32Array(this.registers.buffer, this.exports.countsOffset(), 5);
    this.exports.prepare();
  }

  run(state: LatticeState, loop: "runEvents" | "runSeconds", limit: number, most: number): Stretch {
    if (state !== this.resident) this.load(state);
    const { registers, sites, lists } = this;
    const { lattice: size, rates } = state;
    for (let bonds = 0; bonds < 5; bonds++) {
      registers[2 * bonds] = rates.desorption[bonds];
      registers[2 * bonds + 1] = bonds < 4 ? rates.migration[bonds] : 0;
    }
    registers[ADSORPTION] = size * size * rates.adsorption * rates.sticking;
    registers[REFUSED] = size * size * rates.adsorption * (1 - rates.sticking);
    registers[BLOCKED] = rates.migration[4];
    registers[HAZARD] = state.hazard;
    this.random.set(state.random);
    const frozen = this.exports[loop](
      registers.byteOffset,
      sites.byteOffset,
      lists.byteOffset,
      size,
      8 << rowShift(size),
      state.clock === "all",
      Math.min(most, STRETCH_EVENTS),
      limit,
    );
    this.isWrittenBack = false;
    for (let word = 0; word < 4; word++) state.random[word] = this.random[word];
    state.hazard = registers[HAZARD];
    state.events += registers[EVENTS];
    state.executedEvents += registers[EXECUTED];
    state.molecules += registers[NET];
    return {
      seconds: registers[SECONDS],
      events: registers[EVENTS],
      executed: registers[EXECUTED],
      net: registers[NET],
      drift: registers[DRIFT],
      isFrozen: frozen !== 0,
    };
  }

  writeBack(state: LatticeState | undefined = this.resident): void {
    if (!state || state !== this.resident || this.isWrittenBack) return;
    const { sites, lists, counts } = this;
    const { lattice: size, heights, order } = state;
    const shift = rowShift(size);
    for (let y = 0; y < size; y++) {
      for (let x = 0; x < size; x++) heights[y * size + x] = sites[2 * ((y << shift) + x)];
    }
    for (let bonds = 0, next = 0; bonds < 5; bonds++) {
      for (let k = bonds * size * size, end = k + counts[bonds]; k < end; k++) {
        const padded = lists[k] >> 3;
        order[next++] = (padded >> shift) * size + (padded & ((1 << shift) - 1));
      }
    }
    this.isWrittenBack = true;
  }

  private load(state: LatticeState): void {
    this.writeBack();
    const { sites, lists, counts } = this;
    const { lattice: size, heights, order } = state;
    const shift = rowShift(size);
    const area = size * size;
    counts.fill(0);
    for (let k = 0; k < area; k++) {
      const site = order[k];
      const y = (site / size) | 0;
      const x = site - y * size;
      const height = heights[site];
      const lower =
        ((heights[x === size - 1 ? site - x : site + 1] - height) >>> 31) +
        ((heights[x === 0 ? site + size - 1 : site - 1] - height) >>> 31) +
        ((heights[y === size - 1 ? x : site + size] - height) >>> 31) +
        ((heights[y === 0 ? site + area - size : site - size] - height) >>> 31);
      const bonds = 4 - lower;
      const padded = (y << shift) + x;
      sites[2 * padded] = height;
      sites[2 * padded + 1] = (counts[bonds] << 3) | bonds;
      lists[bonds * area + counts[bonds]++] = padded << 3;
    }
    this.resident = state;
  }
}

let engine: Engine | undefined;

function engineFor({ lattice }: LatticeState): Engine {
  if (engine && engine.largest >= lattice) return engine;
  engine?.writeBack();
  engine = new Engine(Math.max(lattice, 64));
  return engine;
}

/**
 * Runs towards `events` in all or `executed` ones, whichever comes first. Each takes its mean time, which serves for
 * mean rates and needs no logarithm.
 */
export function runEvents(state: LatticeState, events: number, executed: number = Infinity): Stretch {
  const stretch = engineFor(state).run(state, "runEvents", events, executed);
  state.time += stretch.seconds;
  return stretch;
}

/**
 * Runs towards the time `until`, with exponential waits, and says whether it got there. It is refused as soon as it is
 * clear that the state's count of executed events would pass `mostExecuted`.
 */
export function runUntil(state: LatticeState, until: number, mostExecuted: number): boolean {
  const stretch = engineFor(state).run(state, "runSeconds", until - state.time, Infinity);
  const hasArrived = stretch.executed < STRETCH_EVENTS;
  state.time = hasArrived ? until : Math.min(state.time + stretch.seconds, until);
  const needed = state.executedEvents + (hasArrived ? 0 : (STRETCH_EVENTS * (until - state.time)) / stretch.seconds);
  if (needed <= mostExecuted) return hasArrived;
  const detail = `reaching ${show(until)} s takes about ${show(Number(needed.toPrecision(2)))} events, more than maxEvents allows.`;
  throw new ComputationError("event-limit", `${detail} Try a shorter time, a smaller lattice or a higher limit.`, [
    "maxEvents",
  ]);
}

/** The state, with its arrays brought up to date. */
export function settled(state: LatticeState): LatticeState {
  engine?.writeBack(state);
  return state;
}
