import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Potential } from "../model/potential";
import type { State } from "../model/state";

/** Everything that a run needs to go on bit for bit. It survives `JSON.stringify`. */
export interface SavedState {
  readonly format: "ostwald-cell-model";
  /** Of the format. Every later release opens every earlier version. */
  readonly version: 1;
  readonly potential: Potential;
  readonly particles: number;
  readonly state: State;
  readonly sweeps: number;
  readonly edge: number;
  /** Every x, then every y, then every z, in 2^-32 of the edge. */
  readonly coordinates: readonly number[];
  /** The largest displacement along an axis, as a fraction of the edge, and the largest change of ln V. */
  readonly steps: readonly [number, number];
  readonly volumeMoves: number;
  readonly random: readonly [number, number];
  /** The running sums of the energy, with their round-off. */
  readonly sums: readonly number[];
  readonly checksum: number;
}

type Contents = Omit<SavedState, "format" | "version" | "checksum">;

/** FNV-1a of the JSON text with its keys sorted, so that a tool may reorder or indent the file. */
function checksumOf(saved: object): number {
  const sorted = (_: string, value: unknown): unknown =>
    typeof value === "object" && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value;
  const text = JSON.stringify({ ...saved, checksum: undefined }, sorted);
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}

export function seal(contents: Contents): SavedState {
  const saved = { format: "ostwald-cell-model", version: 1, ...contents } as const;
  return { ...saved, checksum: checksumOf(saved) };
}

export function damaged(reason: string): InputError {
  return new InputError("damaged-state", `the saved state is damaged: ${reason}. Use another copy, or start afresh.`, [
    "saved",
  ]);
}

/** Takes a saved state or its JSON text, and checks that it is whole. */
export function unseal(input: SavedState | string): SavedState {
  let saved: SavedState;
  try {
    saved = typeof input === "string" ? JSON.parse(input) : input;
  } catch {
    throw damaged("it is not valid JSON, and may have been cut short");
  }
  if (saved?.format !== "ostwald-cell-model")
    throw damaged(`its format is ${show(saved?.format)}, not "ostwald-cell-model"`);
  if (Number.isInteger(saved.version) && saved.version > 1) {
    const detail = `the saved state has format version ${saved.version}, and this release reads version 1. Update Ostwald.`;
    throw new InputError("newer-format", detail, ["saved"]);
  }
  if (saved.checksum !== checksumOf(saved)) throw damaged("its contents do not match its checksum");
  return saved;
}
