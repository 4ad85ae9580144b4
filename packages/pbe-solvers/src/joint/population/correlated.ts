import { type FieldPath, InputError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requireNonNegative, requirePositive, show } from "@ostwald/numerics/internal";
import { lognormal, normal } from "../../population/bell-curves";
import { monomial, nameOf, type Orders, perCoordinate, plus, pure } from "../orders";
import type { JointDistribution, Point } from "../problem/problem";
import { integrated, MOST_DENSITY_COORDINATES } from "./nested-integral";
import { classesOf, type JointPopulation, type JointSetting, scaledJoint } from "./population";

type Normal = Extract<JointDistribution, { normal: unknown }>["normal"];
type Lognormal = Extract<JointDistribution, { lognormal: unknown }>["lognormal"];

/** A normal curve this many deviations from zero loses less than 1e-10 by the cut. */
const CLEAR = 6.5;
/** Deviations beyond which no moment in use gains anything. */
const REACH = 12;

export function jointLognormal(given: Lognormal, { coordinates, path }: JointSetting): JointPopulation {
  requireKnownKeys(given, path, ["number", "median", "geometricSd", "correlation"]);
  const dimensions = coordinates.length;
  const median = perCoordinate(given.median, dimensions, [...path, "median"], requirePositive);
  const geometricSd = perCoordinate(given.geometricSd, dimensions, [...path, "geometricSd"], requirePositive);
  const marginals = median.map((_, d) =>
    classesOf(lognormal({ median: median[d], geometricSd: geometricSd[d] }, path)),
  );
  const { matrix, root } = correlationOf(given.correlation, dimensions, [...path, "correlation"]);
  const moment = (orders: Orders): number => {
    const spread = orders.map((order, d) => order * Math.log(geometricSd[d]));
    const variance = spread.reduce((sum, s, d) => sum + s * spread.reduce((row, r, e) => row + matrix[d][e] * r, 0), 0);
    const value = monomial(median, orders) * Math.exp(variance / 2);
    if (Number.isFinite(value)) return value;
    throw new InputError("invalid-value", `${nameOf(orders)} of this distribution overflows. Use fewer nodes.`, path);
  };
  const part = {
    kind: "bell",
    number: 1,
    logarithmic: true,
    centre: median,
    spread: geometricSd.map(Math.log),
    root,
  } as const;
  return scaledJoint(
    { error: 0, moment, marginal: (axis) => marginals[axis], parts: [part] },
    requireNonNegative(given.number ?? 1, [...path, "number"]),
  );
}

export function jointNormal(given: Normal, { coordinates, path }: JointSetting): JointPopulation {
  requireKnownKeys(given, path, ["number", "mean", "sd", "correlation"]);
  const dimensions = coordinates.length;
  const mean = perCoordinate(given.mean, dimensions, [...path, "mean"], requireNonNegative);
  const sd = perCoordinate(given.sd, dimensions, [...path, "sd"], requirePositive);
  const number = requireNonNegative(given.number ?? 1, [...path, "number"]);
  const { matrix, root } = correlationOf(given.correlation, dimensions, [...path, "correlation"]);
  if (mean.every((centre, d) => centre >= CLEAR * sd[d])) {
    const marginals = mean.map((_, d) => classesOf(normal({ mean: mean[d], sd: sd[d] }, path)));
    const part = { kind: "bell", number: 1, logarithmic: false, centre: mean, spread: sd, root } as const;
    return scaledJoint(
      { error: 1e-10, moment: normalMoments(mean, sd, matrix), marginal: (axis) => marginals[axis], parts: [part] },
      number,
    );
  }
  if (dimensions > MOST_DENSITY_COORDINATES) {
    const detail = `in ${dimensions} coordinates each mean must be ${CLEAR} deviations above zero. Use lognormal or product.`;
    throw new InputError("unsupported", detail, path);
  }
  const height = sd.reduce((product, width, d) => product / (Math.sqrt(2 * Math.PI) * width * root[d][d]), number);
  const z = new Float64Array(dimensions);
  const density = (x: Point): number => {
    let square = 0;
    for (let d = 0; d < dimensions; d++) {
      z[d] = (x[d] - mean[d]) / sd[d];
      for (let e = 0; e < d; e++) z[d] -= root[d][e] * z[e];
      z[d] /= root[d][d];
      square += z[d] * z[d];
    }
    return height * Math.exp(-square / 2);
  };
  const edges = mean.map((centre, d) => [-REACH, -3, 0, 3, REACH].map((step) => Math.max(centre + step * sd[d], 0)));
  return integrated(
    { density, edges, switches: [], centre: Float64Array.from(mean, (centre, d) => Math.max(centre, sd[d])) },
    { coordinates, path },
  );
}

/** By Stein's identity, E[x_d f] = mean_d E[f] + the sum over e of cov_de E[df/dx_e]. */
function normalMoments(mean: number[], sd: number[], correlation: number[][]): (orders: Orders) => number {
  const known = new Map<string, number>();
  const lowered = (orders: Orders, axis: number): Orders => plus(orders, pure(mean.length, axis, 1), -1);
  const moment = (orders: Orders): number => {
    const d = orders.findIndex((order) => order > 0);
    if (d < 0) return 1;
    let value = known.get(String(orders));
    if (value === undefined) {
      const rest = lowered(orders, d);
      value = mean[d] * moment(rest);
      for (const [e, order] of rest.entries()) {
        if (order > 0) value += order * correlation[d][e] * sd[d] * sd[e] * moment(lowered(rest, e));
      }
      known.set(String(orders), value);
    }
    return value;
  };
  return moment;
}

/** The matrix, and its lower Cholesky factor. */
function correlationOf(
  given: Normal["correlation"] = 0,
  dimensions: number,
  path: FieldPath,
): { matrix: number[][]; root: number[][] } {
  const coefficient = (value: unknown, at: FieldPath): number => {
    if (typeof value === "number" && Math.abs(value) <= 1) return value;
    throw invalidValue(at, "a coefficient between -1 and 1", value);
  };
  const axes = Array.from({ length: dimensions }, (_, d) => d);
  const matrix =
    typeof given === "object"
      ? perCoordinate(given, dimensions, path, (row, at) => perCoordinate(row, dimensions, at, coefficient))
      : axes.map((d) => axes.map((e) => (d === e ? 1 : coefficient(given, path))));
  const root = matrix.map((row) => [...row]);
  for (const d of axes) {
    for (let e = 0; e <= d; e++) {
      const wanted = d === e ? 1 : matrix[e][d];
      if (matrix[d][e] !== wanted)
        throw invalidValue([...path, d, e], `${show(wanted)} in a symmetric matrix with a unit diagonal`, matrix[d][e]);
      for (let k = 0; k < e; k++) root[d][e] -= root[d][k] * root[e][k];
      root[d][e] = d === e ? Math.sqrt(root[d][d]) : root[d][e] / root[e][e];
    }
    if (!(root[d][d] > 0.01)) {
      const detail = "these correlations are impossible, or so strong that one coordinate fixes another. Weaken them.";
      throw new InputError("invalid-value", detail, path);
    }
  }
  return { matrix, root };
}
