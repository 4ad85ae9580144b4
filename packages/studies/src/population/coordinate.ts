import { type Dimension, LENGTH, VOLUME } from "../quantity/dimension";

/** What x measures. */
export type Coordinate = "length" | "volume";

export const SIZE_DIMENSIONS: Readonly<Record<Coordinate, Dimension>> = { length: LENGTH, volume: VOLUME };
