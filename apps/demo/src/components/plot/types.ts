export interface PlotAxis {
  label: string;
  unit?: string;
  log?: boolean;
  /** Default: that of the values. A moving plot is steadier with a fixed one. */
  range?: readonly [number, number];
}

/** NaN leaves a gap. */
export interface PlotTrace {
  x: ArrayLike<number>;
  y: ArrayLike<number>;
  label?: string;
  /** Default `line`. A `density` is shaded beneath. A `map` has two edges of each rectangle in `x` and `y`. */
  mark?: "line" | "points" | "density" | "cumulative" | "map";
  /** Chooses the colour. Default: the trace's position. */
  style?: number;
  /** Draws it faint, in the dashes of this number, as a run to compare with. */
  earlier?: number;
  /** Of each rectangle of a map, from 0 for the darkest to 7. */
  shades?: number[];
  /** The values of a map's lightest and darkest shade. */
  levels?: [number, number];
}

export interface PlotData {
  title: string;
  x: PlotAxis;
  y: PlotAxis;
  traces: readonly PlotTrace[];
  /** Writes each label beside its first point, in place of a legend. */
  named?: boolean;
  /** The legend's entries for the traces of earlier runs, by their `earlier`. */
  earlierNames?: readonly string[];
}
