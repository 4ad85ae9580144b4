import { requireInteger } from "@ostwald/numerics/internal";
import { z } from "zod";
import { LIMITS } from "../limits";
import { PURE, TIME } from "../quantity/dimension";
import type { Scope } from "../quantity/scope";
import { constant, either } from "./value";

/** The key `time.outputs`. */
export const outputsKey = either("a list of times, or { count: ... }", [
  z.array(constant("A time.")).min(1).max(LIMITS.outputs),
  z.strictObject({ count: constant("So many even times, from 0 to the end.") }),
])
  .prefault({ count: 101 })
  .describe("The times of the history's rows.");

export function outputTimes(
  { outputs }: { outputs: z.output<typeof outputsKey> },
  end: number,
  scope: Scope,
): number[] {
  if (Array.isArray(outputs)) return outputs.map((t, i) => scope.number(t, ["time", "outputs", i], TIME));
  const path = ["time", "outputs", "count"];
  const last = requireInteger(scope.number(outputs.count, path, PURE), path, 2, LIMITS.outputs) - 1;
  return end > 0 ? Array.from({ length: last + 1 }, (_, i) => (i === last ? end : (end * i) / last)) : [0];
}
