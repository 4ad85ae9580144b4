// A triangle bent through the surface points over the middles of its sides: a quadratic in two parameters u and v.

/** What a patch is made from. `SurfaceMesh` describes the fields. */
export interface CurvedTriangles {
  readonly vertices: Float64Array;
  readonly triangles: Uint32Array;
  readonly midpoints: Float64Array;
}

/** A point of a quadrature rule: its place, its share of the vector area, and its share of the area. */
export const POINT_SIZE = 7;
export const AREA = 6;

export class Patch {
  /** For each axis, the coefficients of 1, u, v, u², uv and v². */
  readonly terms = new Float64Array(18);
  private readonly tangents = new Float64Array(6);

  load({ vertices, triangles, midpoints }: CurvedTriangles, triangle: number): this {
    const { terms } = this;
    for (let axis = 0; axis < 3; axis++) {
      const a = vertices[3 * triangles[3 * triangle] + axis];
      const b = vertices[3 * triangles[3 * triangle + 1] + axis] - a;
      const c = vertices[3 * triangles[3 * triangle + 2] + axis] - a;
      const ab = midpoints[9 * triangle + axis] - a;
      const bc = midpoints[9 * triangle + 3 + axis] - a;
      const ca = midpoints[9 * triangle + 6 + axis] - a;
      terms[6 * axis] = a;
      terms[6 * axis + 1] = 4 * ab - b;
      terms[6 * axis + 2] = 4 * ca - c;
      terms[6 * axis + 3] = 2 * b - 4 * ab;
      terms[6 * axis + 4] = 4 * (bc - ab - ca);
      terms[6 * axis + 5] = 2 * c - 4 * ca;
    }
    return this;
  }

  /** Writes the point at (u, v) that stands for the area `weight` of the parameter plane, where the patch has 1/2. */
  point(u: number, v: number, weight: number, out: Float64Array, at: number): void {
    const { terms: c, tangents: t } = this;
    for (let axis = 0, k = 0; axis < 3; axis++, k += 6) {
      out[at + axis] = c[k] + u * (c[k + 1] + u * c[k + 3] + v * c[k + 4]) + v * (c[k + 2] + v * c[k + 5]);
      t[axis] = c[k + 1] + 2 * u * c[k + 3] + v * c[k + 4];
      t[3 + axis] = c[k + 2] + u * c[k + 4] + 2 * v * c[k + 5];
    }
    const x = weight * (t[1] * t[5] - t[2] * t[4]);
    const y = weight * (t[2] * t[3] - t[0] * t[5]);
    const z = weight * (t[0] * t[4] - t[1] * t[3]);
    out[at + 3] = x;
    out[at + 4] = y;
    out[at + 5] = z;
    out[at + AREA] = Math.sqrt(x * x + y * y + z * z);
  }

  /** Writes the 3-point rule of degree 2 for the part with the corners (u, v), (u + side, v) and (u, v + side). */
  part(u: number, v: number, side: number, out: Float64Array, at: number): void {
    const weight = (side * side) / 6;
    this.point(u + side / 6, v + side / 6, weight, out, at);
    this.point(u + (2 * side) / 3, v + side / 6, weight, out, at + POINT_SIZE);
    this.point(u + side / 6, v + (2 * side) / 3, weight, out, at + 2 * POINT_SIZE);
  }

  /** Writes the rules of `cuts`² equal parts, and returns the number of points. */
  rule(cuts: number, out: Float64Array): number {
    let count = 0;
    for (let i = 0; i < cuts; i++) {
      for (let j = 0; i + j < cuts; j++) {
        this.part(i / cuts, j / cuts, 1 / cuts, out, POINT_SIZE * count);
        count += 3;
        if (i + j + 1 === cuts) continue;
        this.part((i + 1) / cuts, (j + 1) / cuts, -1 / cuts, out, POINT_SIZE * count);
        count += 3;
      }
    }
    return count;
  }
}
