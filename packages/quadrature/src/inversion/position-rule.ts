import { writeRuleWithEnds } from "../gauss/golub-welsch";
import type { Frame } from "../moment-space/frame";
import { nodesFor, type Position } from "../moment-space/position";
import { BOUNDARY, FULL, ROUNDING } from "../rule";

/**
 * Writes the largest rule of at most `most` nodes that a located set allows, and returns its number of nodes. A set on
 * the boundary has one distribution only, which is then the rule whatever `fixedEnds` asks for.
 */
export function writePositionRule(
  position: Position,
  frame: Frame,
  fixedEnds: number,
  most: number,
  nodes: Float64Array,
  weights: Float64Array,
  offset: number,
): number {
  const { interior, status } = position;
  if (interior === 0) return 0;
  const atoms = position.onBoundary && nodesFor(interior, position.ends) <= most;
  const ends = atoms ? position.ends : fixedEnds;
  const n = nodesFor(interior, ends);
  if (n === 0 || (n === 1 && nodesFor(0, ends) === 1)) return 0;
  // A spare last moment that the rule does not need takes nothing from it.
  if (n === most && !atoms && (status === ROUNDING || status === BOUNDARY)) position.status = FULL;
  writeRuleWithEnds(n, position.recurrence, ends, frame, nodes, weights, offset);
  return n;
}
