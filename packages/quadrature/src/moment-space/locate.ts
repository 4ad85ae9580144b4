import { FULL } from "../rule";
import { examine, HUGE } from "./examine";
import type { Frame } from "./frame";
import type { Position } from "./position";
import { wheeler } from "./wheeler";

/** Below this, products of moments may have lost digits to underflow. */
const TINY = 1e-280;

/** Finds the recurrence of `count` moments from `offset` on, and how far it can be trusted. Never throws or allocates. */
export function locate(
  moments: ArrayLike<number>,
  offset: number,
  count: number,
  frame: Frame,
  position: Position,
): void {
  position.status = FULL;
  position.interior = count;
  position.onBoundary = false;
  position.ends = 0;
  position.faultIndex = -1;
  const copy = position.moments;
  for (let j = 0; j < count; j++) copy[j] = moments[offset + j];
  if (frame.plain) {
    // Wheeler's table holds nothing much larger or smaller than the moments, so it needs no scaling.
    wheeler(copy, count, false, position.recurrence, position.norms);
    if (isClearlyInterior(count, frame, position)) {
      position.recurrence.place(copy[0], 0, 1);
      return;
    }
  }
  examine(count, frame, position);
}

/**
 * The tests of `examine` on x ≥ 0, with a cheap upper bound on the noise. The polynomial that tests moment j has j
 * roots, none negative; if t is their mean, the noise is at most precision ∫ (x + t)^j n ≤ precision 2^j (m_j + t^j m_0).
 */
function isClearlyInterior(count: number, frame: Frame, { recurrence, moments, norms }: Position): boolean {
  const { a, b } = recurrence;
  const mass = moments[0];
  let zeta = a[0];
  if (!(mass > TINY && zeta > 0 && zeta < HUGE)) return false;
  let trace = zeta;
  let factor = 4 * frame.precision;
  for (let k = 1, j = 2; j < count; k++, j += 2) {
    const norm = norms[k];
    const coupling = b[k];
    const last = j + 1 === count;
    const evenZeta = coupling / zeta;
    zeta = a[k] - evenZeta;
    // One bound on the mean root serves moments j and j + 1.
    const meanRoot = last ? trace / k : (trace + 0.5 * a[k]) / k;
    let power = mass;
    for (let i = 0; i < k; i++) power *= meanRoot * meanRoot;
    if (!(norm > factor * (moments[j] + power) && norm > TINY && coupling > TINY && evenZeta < HUGE)) return false;
    if (last) break;
    const noise = (2 * factor * (moments[j + 1] + power * meanRoot)) / norm;
    if (!(zeta > noise && zeta < HUGE && noise > 0 && noise * noise < coupling && norm * zeta > TINY)) return false;
    trace += a[k];
    factor *= 4;
  }
  return true;
}
