// What the laws of a problem in several coordinates show before it is solved.
import { JointInstant } from "../../joint/instant";
import { pure } from "../../joint/orders";
import type { JointModel, PointLaw } from "../../joint/problem/model";
import { allAt, typicalPoint } from "../../joint/problem/prepare";

/** The ages of a particle that are tried. */
const [YOUNGEST, OLDEST] = [1e-12, 1e15];

export function initialInstant(model: JointModel): JointInstant {
  const { initial, coordinates, vessel } = model;
  const { cloud } = allAt(typicalPoint(model, coordinates.length), initial.moment(pure(coordinates.length, 0, 0)));
  return new JointInstant(model, vessel, { moment: initial.moment, cloud });
}

/** About how long particles stay and where they get to, judged by the laws at the initial state. */
export function jointScales(model: JointModel): { time: number; point: Float64Array } {
  const { coordinates, growth, removal, nucleation, feed, breakage, aggregation } = model;
  const now = initialInstant(model);
  const magnitudeOf = (law: PointLaw | undefined, x: Float64Array): number => {
    const value = Math.abs(law?.unchecked(now)(x, x) ?? 0);
    return value < Infinity ? value : 0;
  };
  const typical = typicalPoint(model, coordinates.length);
  let point = nucleation && !feed ? nucleation.size.slice() : typical;
  for (let age = YOUNGEST; removal && age < OLDEST; age *= 2) {
    point = point.map((size, d, x) => size + (age / 2) * magnitudeOf(growth[d], x));
    const rate = magnitudeOf(removal, point);
    if (age * rate >= 1) return { time: Math.max(1 / rate, age / 2), point };
  }
  const number = now.cross(pure(coordinates.length, 0, 0));
  const rate = magnitudeOf(breakage?.rate, typical) + magnitudeOf(aggregation?.kernel, typical) * number;
  return { time: rate > 0 ? 1 / rate : 1, point: typical };
}
