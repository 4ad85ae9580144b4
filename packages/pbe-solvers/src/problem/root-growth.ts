import type { Warning } from "@ostwald/numerics";
import { Instant } from "../run/instant";
import { typicalSize, type Unscheduled } from "./breakpoints";

/** Whether growth vanishes at size zero, but more slowly than the size, as x^(2/3) does. It is tried at the initial state. */
export function growsLikeARoot(model: Unscheduled): boolean {
  const { growth, end } = model;
  if (!growth?.dependsOnSize) return false;
  const size = typicalSize(model);
  const now = new Instant(model);
  return [0, end / 2, end].some((t) => {
    now.earliest = t;
    const speed = growth.unchecked(now);
    return speed(0, 0) === 0 && speed(1e-33 * size, 0) / speed(1e-30 * size, 0) > 1.01e-3;
  });
}

/** Under such a law a particle may stay at size zero for ever or leave at any time: both solve dx/dt = G. */
export function stuckNucleiWarnings(model: Unscheduled): Warning[] {
  if (model.nucleation?.size !== 0 || !growsLikeARoot(model)) return [];
  const message =
    "Nuclei are born at size zero, where the growth rate is zero, so they never grow, though any larger particle " +
    "would. If they are meant to, give nucleation a size.";
  return [{ code: "nuclei-do-not-grow", message }];
}
