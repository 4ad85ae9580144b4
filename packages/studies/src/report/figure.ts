/** A plot as plain data. It names tables and columns of the result that holds it, and carries no numbers of its own. */
export interface Figure {
  title: string;
  x: Axis;
  y: Axis;
  series: Series[];
}

export interface Axis {
  /** The quantity, without a unit: whoever draws the figure chooses one to suit the values. */
  label: string;
  log?: boolean;
  /** The unit of the values, for columns that have none in the result's `units`. */
  unit?: string;
}

export type Series = Curve | Classes | DensityMap;

interface Rows {
  table: string;
  /** The entry in the legend. */
  label?: string;
  /** Keeps the rows in which each of these columns has the value given. */
  where?: Record<string, string | number>;
  /** Draws the rows of each value of this column apart. A value has one colour throughout the figure. */
  groupBy?: string;
}

/** Column `y` against column `x`, in row order. A `null` breaks the line. */
export interface Curve extends Rows {
  mark: "line" | "points";
  x: string;
  y: string;
  /** Writes each label beside its first point, in place of a legend. */
  named?: boolean;
}

/** Rectangles, shaded by column `weight` per unit of area on a logarithmic scale. It is a figure's only series. */
export interface DensityMap extends Rows {
  mark: "map";
  /** The columns of the lower and the upper edge. */
  xEdges: [string, string];
  yEdges: [string, string];
  weight: string;
  /** Shades by the value of `weight` itself, evenly from its least to its greatest. */
  linear?: boolean;
}

/**
 * Ascending classes, each with its share of the sum of column `amount`. `density` draws the share per unit of x, or
 * per decade if x is logarithmic, so that area stands for amount. `cumulative` draws the share below x.
 */
export interface Classes extends Rows {
  mark: "density" | "cumulative";
  lower: string;
  upper: string;
  amount: string;
}
