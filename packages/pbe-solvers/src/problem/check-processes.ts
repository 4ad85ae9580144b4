import { InputError } from "@ostwald/numerics";
import type { Model } from "./model";

/** The processes that a method must declare, and the methods that do. Every method knows the others. */
const SOLVED_BY = { dispersion: "auto, finite-volume, cell-average, fixed-pivot, hounslow or monte-carlo" } as const;

export type FurtherProcess = keyof typeof SOLVED_BY;

/** Refuses a model with a process that the method would pass over. */
export function requireKnownProcesses(model: Model, method: string, known: readonly FurtherProcess[] = []): void {
  for (const process of Object.keys(SOLVED_BY) as FurtherProcess[]) {
    if (!model[process] || known.includes(process)) continue;
    throw new InputError("unsupported", `${method} cannot solve ${process}. Use ${SOLVED_BY[process]}.`, [process]);
  }
}
