import { InputError } from "@ostwald/numerics";
import { invalidValue, requireFinite, requireKnownKeys, requireOneOf } from "@ostwald/numerics/internal";

/** In place of a cell: the face is on the boundary, and particles cross it in either direction. */
export const OPEN_BOUNDARY = -1;
/** In place of a cell: no particle crosses the face, whatever its flux. */
export const WALL = -2;

/** Cells and the faces between them, in one to three dimensions. */
export interface Mesh {
  readonly volumes: ArrayLike<number>;
  /** For each face, the cells on its two sides, or `OPEN_BOUNDARY` or `WALL`. A positive flux runs from `from` to `to`. */
  readonly from: ArrayLike<number>;
  readonly to: ArrayLike<number>;
  /** The coordinates of each cell's centroid, cell after cell. Upwind needs no geometry. */
  readonly cellCentres?: ArrayLike<number>;
  readonly faceCentres?: ArrayLike<number>;
  /** For a periodic mesh: where each face lies as its `to` cell sees it. Default: `faceCentres`. */
  readonly faceCentresAtTo?: ArrayLike<number>;
}

type End = "open" | "wall";

export interface LineOptions {
  /** `periodic`, or what the left and the right end are. Default: both open. */
  readonly ends?: "periodic" | readonly [End, End];
}

export function requireLength(list: ArrayLike<number> | undefined, length: number, key: string[], why: string): void {
  if (list?.length === length) return;
  const got = typeof list?.length === "number" ? list.length : "no list";
  throw new InputError("invalid-value", `expected ${length} numbers (${why}), got ${got}`, key);
}

/**
 * A line of cells between ascending `edges`, with unit cross-section, so that a flux is a velocity. Face i lies at edge i.
 * A periodic line has one face fewer, since face 0 serves both ends.
 */
export function lineMesh(edges: ArrayLike<number>, options: LineOptions = {}): Mesh {
  requireKnownKeys(options, [], ["ends"]);
  if (typeof edges !== "object" || !(edges?.length >= 2)) throw invalidValue(["edges"], "two edges or more", edges);
  const x = Float64Array.from(edges, (edge, i) => requireFinite(edge, ["edges", i]));
  const early = x.findIndex((edge, i) => edge <= x[i - 1]);
  if (early >= 0) throw invalidValue(["edges", early], "an edge beyond the one before", x[early]);
  const cells = x.length - 1;
  const { ends = ["open", "open"] } = options;
  const faces = ends === "periodic" ? cells : cells + 1;
  const mesh = {
    volumes: x.slice(1).map((edge, i) => edge - x[i]),
    from: new Int32Array(faces).map((_, i) => i - 1),
    to: new Int32Array(faces).map((_, i) => i),
    cellCentres: x.slice(1).map((edge, i) => (edge + x[i]) / 2),
    faceCentres: x.slice(0, faces),
  };
  if (ends === "periodic") {
    mesh.from[0] = cells - 1;
    mesh.faceCentres[0] = x[cells];
    return { ...mesh, faceCentresAtTo: x.slice(0, faces) };
  }
  if (!Array.isArray(ends) || ends.length !== 2) throw invalidValue(["ends"], "periodic, or a list of two ends", ends);
  const codes = ends.map((end, i) =>
    requireOneOf(end, ["ends", i], ["open", "wall"]) === "open" ? OPEN_BOUNDARY : WALL,
  );
  [mesh.from[0], mesh.to[cells]] = codes;
  return mesh;
}
