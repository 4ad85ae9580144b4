// The convolution method of moments: eq 15 and 17 of Bajcinca and Hofmann.
import { lengthToReach, type MomentModel, type Seeds } from "./moment-model";
import { interpolantOn } from "./panels";
import { hermite, type SizeCoordinate } from "./size-coordinate";

const TABLE_STEPS = 96;

export function convolutionModel(
  { sizeOf }: SizeCoordinate,
  sizeFactor: (x: number) => number,
  { lengths, numbers }: Seeds,
  target: number,
  scale: number,
): MomentModel | undefined {
  /** m3 of the seeds, and if asked its slope. */
  const overSeeds = (tau: number, withSlope: boolean): [number, number] => {
    let moment = 0;
    let slope = 0;
    for (let i = 0; i < lengths.length; i++) {
      const x = sizeOf(lengths[i] + tau);
      moment += numbers[i] * x * x * x;
      if (withSlope) slope += 3 * numbers[i] * x * x * sizeFactor(x);
    }
    return [moment, slope];
  };
  const end = lengthToReach((tau) => overSeeds(tau, false)[0], target, scale);
  if (end === undefined) return undefined;
  // Small seeds gain most, for their mass, at the start.
  const knots = new Float64Array(TABLE_STEPS + 1).map((_, i) => end * (i / TABLE_STEPS) ** 1.5);
  const table = Array.from(knots, (tau) => overSeeds(tau, true));
  const cube = (length: number): number => {
    const x = sizeOf(length);
    return x * x * x;
  };
  return {
    end,
    cube,
    seedMoment: hermite(
      knots,
      Float64Array.from(table, ([moment]) => moment),
      Float64Array.from(table, ([, slope]) => slope),
    ),
    // The kernel and its first two derivatives vanish at age zero, so each node needs only those before it.
    nucleiMoment(births, rule) {
      const { nodes, weights } = rule;
      const born = new Float64Array(nodes.length);
      const moments = new Float64Array(nodes.length);
      const momentAt = (node: number): number => {
        let sum = 0;
        for (let i = 0; i < node; i++) sum += born[i] * cube(nodes[node] - nodes[i]);
        return sum;
      };
      for (let i = 0; i < nodes.length; i++) {
        moments[i] = momentAt(i);
        born[i] = weights[i] * births(nodes[i], moments[i]);
      }
      return interpolantOn(rule, moments);
    },
  };
}
