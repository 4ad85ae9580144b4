import { dot, norm, rotate } from "./vectors";

const MOST_SWEEPS = 60;

/** The singular value decomposition A = U S V', in no particular order. */
export interface ColumnSvd {
  readonly values: number[];
  /** The columns of U S, which are orthogonal and have the singular values as their lengths. */
  readonly scaledLeft: Float64Array[];
  /** The columns of V. */
  readonly right: Float64Array[];
}

/** One-sided Jacobi rotations, for a matrix of few columns. Small singular values keep their relative accuracy. */
export function jacobiSvd(columns: readonly Float64Array[]): ColumnSvd {
  const scaledLeft = columns.map((column) => column.slice());
  const right = columns.map((_, j) => Float64Array.from(columns, (_, i) => Number(i === j)));
  for (let sweep = 0, rotated = true; rotated && sweep < MOST_SWEEPS; sweep++) {
    rotated = false;
    for (let j = 1; j < columns.length; j++) {
      for (let i = 0; i < j; i++) {
        const [a, b] = [scaledLeft[i], scaledLeft[j]];
        const [aa, bb, ab] = [dot(a, a), dot(b, b), dot(a, b)];
        if (!(Math.abs(ab) > 1e-14 * Math.sqrt(aa) * Math.sqrt(bb))) continue;
        const cotangent = (bb - aa) / (2 * ab);
        const tangent = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.hypot(1, cotangent));
        const cosine = 1 / Math.hypot(1, tangent);
        rotate(a, b, cosine, cosine * tangent);
        rotate(right[i], right[j], cosine, cosine * tangent);
        rotated = true;
      }
    }
  }
  return { values: scaledLeft.map(norm), scaledLeft, right };
}
