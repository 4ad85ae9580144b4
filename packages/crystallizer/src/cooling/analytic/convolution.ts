// The convolution method of moments: eq 15 and 17 of Bajcinca and Hofmann.
import { lengthToReach, type MomentModel, type Seeds } from "./moment-model";
import { hermite, type SizeCoordinate } from "./size-coordinate";

const TABLE_STEPS = 96;

export function convolutionModel(
  { sizeOf }: SizeCoordinate,
  sizeFactor: (x: number) => number,
  { lengths, numbers }: Seeds,
  target: number,
  scale: number,
): MomentModel | undefined {
  const overSeeds = (tau: number, f: (x: number) => number): number => {
    let sum = 0;
    for (let i = 0; i < lengths.length; i++) sum += numbers[i] * f(sizeOf(lengths[i] + tau));
    return sum;
  };
  const cubed = (x: number): number => x * x * x;
  const end = lengthToReach((tau) => overSeeds(tau, cubed), target, scale);
  if (end === undefined) return undefined;
  // Small seeds gain most, for their mass, at the start.
  const knots = new Float64Array(TABLE_STEPS + 1).map((_, i) => end * (i / TABLE_STEPS) ** 1.5);
  const cube = (length: number): number => cubed(sizeOf(length));
  return {
    end,
    cube,
    seedMoment: hermite(
      knots,
      knots.map((tau) => overSeeds(tau, cubed)),
      knots.map((tau) => overSeeds(tau, (x) => 3 * x * x * sizeFactor(x))),
    ),
    // The kernel and its first two derivatives vanish at age zero, so each node needs only those before it.
    nucleiMoment(births, { nodes, weights }) {
      const born = new Float64Array(nodes.length);
      const moment = (tau: number): number => {
        let sum = 0;
        for (let i = 0; nodes[i] < tau; i++) sum += born[i] * cube(tau - nodes[i]);
        return sum;
      };
      for (let i = 0; i < nodes.length; i++) born[i] = weights[i] * births(nodes[i], moment(nodes[i]));
      return moment;
    },
  };
}
