import { InputError, type Matrix, type MatrixLike, type Warning } from "@ostwald/numerics";
import {
  invalidValue,
  largestSize,
  requireInteger,
  requireKnownKeys,
  requireMatrix,
  requireOneOf,
  requirePositive,
  requireVector,
  truncatedSvd,
} from "@ostwald/numerics/internal";
import { reciprocals, rescaled } from "../model/arithmetic";

export interface PodOptions {
  /** The number of modes. Without it or `share`, all up to the numerical rank are kept. */
  readonly count?: number;
  /** Keeps the fewest modes that hold this share, above 0 and up to 1, of the sum that `shareOf` names. */
  readonly share?: number;
  /** The sum of the singular values, or of their squares (the energy). The squares reach a share with fewer modes. */
  readonly shareOf?: "values" | "squares";
  /** A positive weight for each state in the inner product, such as the volume of its cell. Default: ones. */
  readonly weights?: ArrayLike<number>;
  /** A positive weight for each snapshot, such as the time that it stands for. Default: ones. */
  readonly snapshotWeights?: ArrayLike<number>;
  /** Subtracts the mean snapshot first. Default false. */
  readonly centre?: boolean;
}

export interface Pod {
  /** States by modes. The columns are orthonormal under `weights`. */
  readonly modes: Matrix;
  /** All of them, descending. Those past `rank` are rounding noise. */
  readonly singularValues: Float64Array;
  readonly rank: number;
  /** Entry k is the share that the first k + 1 modes hold. */
  readonly shares: { readonly values: Float64Array; readonly squares: Float64Array };
  /** The weighted root mean square of what the modes miss of the (centred) snapshots, relative to that of the snapshots. */
  readonly projectionError: number;
  /** Present if the snapshots were centred. */
  readonly mean?: Float64Array;
  readonly weights?: Float64Array;
  readonly warnings: Warning[];
}

export function checkWeights(value: unknown, key: string, length: number): Float64Array | undefined {
  if (value === undefined) return undefined;
  return requireVector(value, [key], length).map((weight, i) => requirePositive(weight, [key, i]));
}

function checkTruncation({ count, share, shareOf, centre }: PodOptions): void {
  if (centre !== undefined && typeof centre !== "boolean") throw invalidValue(["centre"], "true or false", centre);
  if (count !== undefined) requireInteger(count, ["count"], 1, 1e9);
  if (share === undefined) {
    if (shareOf !== undefined) throw new InputError("invalid-value", "has no meaning without a share", ["shareOf"]);
    return;
  }
  if (count !== undefined) throw new InputError("invalid-value", "give a count or a share, not both", ["share"]);
  if (requirePositive(share, ["share"]) > 1) throw invalidValue(["share"], "a share up to 1, such as 0.995", share);
  requireOneOf(shareOf, ["shareOf"], ["values", "squares"]);
}

/** Subtracts its weighted mean from each row, and returns the means. A second pass takes up the rounding of the first. */
function removeMeans({ rows, columns, data }: Matrix, weights: Float64Array): Float64Array {
  const total = weights.reduce((sum, weight) => sum + weight);
  const means = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    for (let pass = 0; pass < 2; pass++) {
      let sum = 0;
      for (let j = 0; j < columns; j++) sum += weights[j] * data[i * columns + j];
      const mean = sum / total;
      for (let j = 0; j < columns; j++) data[i * columns + j] -= mean;
      means[i] += mean;
    }
  }
  return means;
}

/** Entry k is the share of the sum of powers that lies past the first k + 1 values. Summed from the small end. */
function remainders(values: Float64Array, power: number): Float64Array {
  const past = new Float64Array(values.length);
  for (let k = values.length - 1; k > 0; k--) past[k - 1] = past[k] + (values[k] / values[0]) ** power;
  return past.map((sum) => sum / (past[0] + 1));
}

/** Proper orthogonal decomposition of `snapshots`, which has a row for each state and a column for each snapshot. */
export function pod(snapshots: MatrixLike, options: PodOptions = {}): Pod {
  let data = requireMatrix(snapshots, ["snapshots"]);
  requireKnownKeys(options, [], ["count", "share", "shareOf", "weights", "snapshotWeights", "centre"]);
  checkTruncation(options);
  const { count, share, shareOf, centre } = options;
  const weights = checkWeights(options.weights, "weights", data.rows);
  const snapshotWeights = checkWeights(options.snapshotWeights, "snapshotWeights", data.columns);
  const roots = weights?.map(Math.sqrt);
  let mean: Float64Array | undefined;
  let noise = 0;
  if (centre || weights || snapshotWeights) {
    data = rescaled(data, roots);
    if (centre) {
      const times = snapshotWeights ?? new Float64Array(data.columns).fill(1);
      mean = removeMeans(data, times);
      // The snapshots were rounded at the size of their mean, however little they vary.
      noise =
        2 *
        Number.EPSILON *
        mean.reduce((size, entry) => Math.hypot(size, entry), 0) *
        Math.sqrt(times.reduce((sum, time) => sum + time));
      if (roots) mean = mean.map((entry, i) => entry / roots[i]);
    }
    const factors = snapshotWeights?.map(Math.sqrt);
    if (factors) for (let k = 0; k < data.data.length; k++) data.data[k] *= factors[k % data.columns];
    if (!(largestSize(data.data) < Infinity))
      throw new InputError("invalid-value", "the weighted snapshots overflow. Scale them down.", ["snapshots"]);
  }

  let rank = 0;
  const choose = (values: Float64Array, plainRank: number): number => {
    rank = values.subarray(0, plainRank).filter((value) => value > noise).length;
    if (share === undefined || rank === 0) return Math.min(count ?? rank, rank);
    return Math.min(rank, 1 + remainders(values, shareOf === "values" ? 1 : 2).findIndex((left) => left <= 1 - share));
  };
  const { U, values } = truncatedSvd(data, choose, false);
  if (rank === 0) {
    throw new InputError(
      "rank-zero",
      `the snapshots are all ${centre ? "equal" : "zero"}, so their rank is 0 and they have no modes`,
      ["snapshots"],
    );
  }
  const warnings: Warning[] = [];
  if (count !== undefined && count > rank) {
    warnings.push({
      code: "rank-limited",
      message: `${count} modes were asked for, but the snapshots have rank ${rank}. The rest would be rounding noise, and were left out.`,
    });
  }
  const energies = remainders(values, 2);
  return {
    modes: roots ? rescaled(U, reciprocals(roots)) : U,
    singularValues: values,
    rank,
    shares: { values: remainders(values, 1).map((left) => 1 - left), squares: energies.map((left) => 1 - left) },
    projectionError: Math.sqrt(energies[U.columns - 1]),
    ...(mean && { mean }),
    ...(weights && { weights }),
    warnings,
  };
}
