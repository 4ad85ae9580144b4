import type { Edge } from "./record";

/** Class edges in µm that no other source would choose: `anchor` times whole powers of `ratio`. */
interface Grid {
  readonly instrument: string;
  /** Which edge the instrument writes beside an amount. */
  readonly edge: Edge;
  readonly anchor: number;
  readonly ratio: number;
  /** How far its own rounding may move a size. */
  rounding(size: number): number;
}

const LEAST_SIZES = 20;
const GRIDS: readonly Grid[] = [
  {
    instrument: "Horiba LA-950 or LA-960",
    edge: "upper",
    anchor: 200,
    ratio: 1.145375,
    rounding: (size) => 6e-4 + 3e-4 * size,
  },
  {
    instrument: "Mastersizer 3000",
    edge: "lower",
    anchor: 0.01,
    ratio: 350_000 ** 0.01,
    rounding: (size) => 6e-3 * size,
  },
];

/** The instrument whose classes these ascending sizes are, all or a run of them. */
export function knownGrid(sizes: readonly number[]): Grid | undefined {
  if (sizes.length < LEAST_SIZES) return undefined;
  return GRIDS.find(({ anchor, ratio, rounding }) => {
    const first = Math.round(Math.log(sizes[0] / anchor) / Math.log(ratio));
    // The last class may be cut at the end of the range.
    return sizes.slice(0, -1).every((size, i) => Math.abs(size - anchor * ratio ** (first + i)) <= rounding(size));
  });
}
