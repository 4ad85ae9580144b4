import type { Warning } from "@ostwald/numerics";
import {
  invalidValue,
  requireFinite,
  requireInteger,
  requireKnownKeys,
  requireNonNegative,
  requirePositive,
} from "@ostwald/numerics/internal";
import { describeConditions } from "../face/rates";
import { type ConditionRange, describeRange, isWithin, requireInterval } from "../materials/material";
import { GridSpline } from "./spline";

/** Steady growth rates on a grid that is even in the temperature and in the logarithm of the saturation ratio. */
export interface GrowthTableData {
  readonly range: ConditionRange;
  readonly points: { readonly temperature: number; readonly saturationRatio: number };
  /** In layers a second: all saturation ratios at the lowest temperature, then at the next, and so on. */
  readonly faces: Readonly<
    Record<string, { readonly rate: ArrayLike<number>; readonly standardError: ArrayLike<number> }>
  >;
}

/** Layers a second at a temperature in kelvin and a saturation ratio; negative if the face dissolves. */
export type GrowthRateFunction = (temperature: number, saturationRatio: number) => number;

export function checkGrid({ range, points }: Omit<GrowthTableData, "faces">): void {
  const axes = ["temperature", "saturationRatio"] as const;
  requireKnownKeys(range, ["range"], axes);
  requireKnownKeys(points, ["points"], axes);
  for (const axis of axes) {
    requireInterval(range[axis], ["range", axis]);
    requireInteger(points[axis], ["points", axis], 5, 200);
  }
}

/** The conditions at the nodes, in the order of a table's values. */
export function gridNodes({
  range,
  points,
}: Omit<GrowthTableData, "faces">): { temperature: number; saturationRatio: number }[] {
  const [cold, warm] = range.temperature;
  const [low, high] = range.saturationRatio;
  const columns = points.saturationRatio;
  return Array.from({ length: points.temperature * columns }, (_, node) => ({
    temperature: cold + ((warm - cold) * Math.floor(node / columns)) / (points.temperature - 1),
    saturationRatio: low * (high / low) ** ((node % columns) / (columns - 1)),
  }));
}

/** Interpolates a table by bicubic splines, whose first and second derivatives are continuous. */
export class GrowthTable {
  /** Gains a warning at the first look-up outside the range. */
  readonly warnings: Warning[] = [];
  private readonly functions = new Map<string, GrowthRateFunction>();

  /** `data` is plain, so it can be saved or sent to a worker, and a table made from it again. */
  constructor(readonly data: GrowthTableData) {
    requireKnownKeys(data, [], ["range", "points", "faces"]);
    checkGrid(data);
    const nodes = data.points.temperature * data.points.saturationRatio;
    for (const [name, face] of Object.entries(data.faces ?? {})) {
      for (const key of ["rate", "standardError"] as const) {
        const values = face?.[key];
        if (values?.length !== nodes) throw invalidValue(["faces", name, key], `a list of ${nodes} values`, values);
        for (let node = 0; node < nodes; node++) requireFinite(values[node], ["faces", name, key, node]);
      }
      this.functions.set(name, this.interpolant(face.rate));
    }
    if (this.functions.size === 0) throw invalidValue(["faces"], "one or more faces by name", data.faces);
  }

  /** The conditions at the nodes, in the order of the values in `data`. */
  nodes(): { temperature: number; saturationRatio: number }[] {
    return gridNodes(this.data);
  }

  covers(temperature: number, saturationRatio: number): boolean {
    return isWithin(this.data.range, temperature, saturationRatio);
  }

  /**
   * The growth rate of a face, as a function that is quick enough for inner loops. Outside the range it goes on
   * linearly in the temperature and the saturation ratio, and `warnings` says so.
   */
  face(name: string): GrowthRateFunction {
    const rate = this.functions.get(name);
    if (!rate) throw invalidValue(["face"], `one of ${[...this.functions.keys()].join(", ")}`, name);
    return rate;
  }

  private interpolant(values: ArrayLike<number>): GrowthRateFunction {
    const { range, points } = this.data;
    const spline = new GridSpline(points.temperature, points.saturationRatio, values);
    const [cold, warm] = range.temperature;
    const [low, high] = range.saturationRatio;
    const perKelvin = (points.temperature - 1) / (warm - cold);
    const perLog = (points.saturationRatio - 1) / Math.log(high / low);
    return (temperature: number, saturationRatio: number): number => {
      const row = (temperature - cold) * perKelvin;
      if (temperature >= cold && temperature <= warm && saturationRatio >= low && saturationRatio <= high) {
        return spline.at(row, Math.log(saturationRatio / low) * perLog);
      }
      this.noteOutside(temperature, saturationRatio);
      const nearest = Math.min(Math.max(saturationRatio, low), high);
      return spline.at(row, (Math.log(nearest / low) + saturationRatio / nearest - 1) * perLog);
    };
  }

  private noteOutside(temperature: number, saturationRatio: number): void {
    if (!(temperature > 0 && temperature < Infinity)) requirePositive(temperature, ["temperature"]);
    if (!(saturationRatio >= 0 && saturationRatio < Infinity)) requireNonNegative(saturationRatio, ["saturationRatio"]);
    if (this.warnings.length > 0 || this.covers(temperature, saturationRatio)) return;
    const where = describeConditions({ temperature, saturationRatio });
    const message = `${where} lie outside the growth table (${describeRange(this.data.range)}), so the rate is extrapolated. Compute a table that covers them.`;
    this.warnings.push({ code: "outside-table", message });
  }
}
