import type { FieldPath, Random } from "@ostwald/numerics";
import type { JointPart } from "../../joint/population/population";
import { type Axis, axisOf, axisOn, type Source } from "./source";

/** Steps of a lattice that fills the unit cube evenly. */
const STRIDES = [5, 2, 3, 7, 11, 13, 17, 19].map(
  (prime, d) => (d === 0 ? Math.sqrt(prime) - 1 : 2 * Math.sqrt(prime)) / 2,
);

/** Turns a point of the unit cube into a particle, and returns its weight. */
type Mapping = (uniforms: Float64Array, point: Float64Array) => number;

function throughAxes(axes: readonly Axis[]): Mapping {
  return (uniforms, point) => axes.reduce((weight, axis, d) => weight * axis(uniforms[d], point, d), 1);
}

/** Normal deviates are drawn from a logistic curve, whose wider tails bring out the rare large particles. */
function bell({ centre, spread, root, logarithmic }: Extract<JointPart, { kind: "bell" }>): Mapping {
  const width = centre.length > 3 ? 0.62 : 0.8;
  const deviates = new Float64Array(centre.length);
  return (uniforms, point) => {
    let weight = 1;
    for (let d = 0; d < centre.length; d++) {
      const u = Math.min(Math.max(uniforms[d], Number.EPSILON), 1 - Number.EPSILON);
      deviates[d] = width * Math.log(u / (1 - u));
      weight *= (width * Math.exp(-0.5 * deviates[d] ** 2)) / (Math.sqrt(2 * Math.PI) * u * (1 - u));
      let shift = 0;
      for (let e = 0; e <= d; e++) shift += spread[d] * root[d][e] * deviates[e];
      point[d] = logarithmic ? centre[d] * Math.exp(shift) : centre[d] + shift;
      if (point[d] < 0) weight = 0;
    }
    return weight;
  };
}

function mappingOf(part: JointPart, dimensions: number, path: FieldPath): Mapping {
  if (part.kind === "bell") return bell(part);
  if (part.kind === "product") return throughAxes(part.factors.map((factor) => axisOf(factor, 1, path)));
  if (part.kind === "point") {
    return (_, point) => {
      point.set(part.point);
      return 1;
    };
  }
  const marginals = Array.from({ length: dimensions }, (_, d): Axis => {
    const { sizes, numbers } = part.marginal(d);
    const cells = { lower: [...sizes], upper: [...sizes.subarray(1), part.ends[d]], numbers: [...numbers] };
    return axisOn(cells, 1, () => 1);
  });
  const place = throughAxes(marginals);
  return (uniforms, point) => place(uniforms, point) * part.density(point);
}

/** Draws on a lattice with a random shift, which leaves every point uniform. Each part gets an equal share of the draws. */
export function jointSource(parts: readonly JointPart[], dimensions: number, path: FieldPath): Pick<Source, "draw"> {
  const mappings = parts.map((part) => mappingOf(part, dimensions, path));
  const [uniforms, shifts, point] = [0, 0, 0].map(() => new Float64Array(dimensions));
  return {
    draw(swarm, total, random: Random): void {
      const count = Math.ceil(total / parts.length);
      for (const [k, mapping] of mappings.entries()) {
        for (let d = 0; d < dimensions; d++) shifts[d] = random.uniform();
        for (let i = 0; i < count; i++) {
          uniforms[0] = (i + random.uniform()) / count;
          for (let d = 1; d < dimensions; d++) uniforms[d] = (shifts[d] + i * STRIDES[d - 1]) % 1;
          const weight = parts[k].number * mapping(uniforms, point);
          if (weight > 0) swarm.add(point, weight / count);
        }
      }
    },
  };
}
