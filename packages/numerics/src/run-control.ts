import { CancelledError } from "./errors";

/** Options of every computation that can take long. */
export interface RunControl {
  /** Checked between steps; an `AbortSignal` serves. Once it is aborted, the call throws a `CancelledError`. */
  signal?: { readonly aborted: boolean };
  /** Called between steps with the share of the work done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** Reports progress, and throws if the run was cancelled. */
export function checkpoint(control: RunControl, fraction: number): void {
  control.onProgress?.(fraction);
  if (control.signal?.aborted) throw new CancelledError();
}

/** The control for a part of a run that covers the shares `from` to `to` of the whole. */
export function partOfRun(control: RunControl, from: number, to: number): RunControl {
  const { signal, onProgress } = control;
  return { signal, onProgress: onProgress && ((fraction: number): void => onProgress(from + fraction * (to - from))) };
}
