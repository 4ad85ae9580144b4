import { InputError, type Warning } from "@ostwald/numerics";
import { requireKnownKeys, show } from "@ostwald/numerics/internal";
import { ratesAt } from "../face/rates";
import { type EventCost, totalCost } from "../lattice/state";
import {
  type ConditionRange,
  completeConditions,
  faceNames,
  type Interval,
  rangeWarnings,
  requireInterval,
  type SurfaceMaterial,
  solubilityOf,
  withMaterial,
} from "../materials/material";
import {
  DEFAULT_TOLERANCE,
  overallStatus,
  planSampling,
  rateFloor,
  STEADY_KEYS,
  type SteadyOptions,
  sampleWarnings,
} from "../steady/plan";
import { withChains } from "../threads/chains";
import { checkGrid, GrowthTable, type GrowthTableData, gridNodes } from "./growth-table";

export interface TableOptions extends SteadyOptions {
  /** In kelvin. Default: the material's range. */
  temperature?: Interval;
  /** Default: the material's range. */
  saturationRatio?: Interval;
  /** In place of `saturationRatio`: the table then covers these concentrations at each of its temperatures. */
  concentration?: Interval;
  /** The nodes along each axis, from 5. Default: 5 temperatures, and 9 or more ratios, at most 25% apart. */
  points?: Partial<GrowthTableData["points"]>;
}

export interface TabulatedGrowth {
  status: "converged" | "event-limit" | "completed";
  table: GrowthTable;
  /**
   * The largest standard error or estimated error of interpolation, as a share of the rate. Where the rate is less than
   * a fifth of the rate of adsorption, it is a share of that fifth.
   */
  errorEstimate: number;
  cost: EventCost;
  warnings: Warning[];
}

/** Simulates each face of a material on a grid of conditions, on as many threads as there are. */
export async function tabulateGrowth(material: SurfaceMaterial, options: TableOptions = {}): Promise<TabulatedGrowth> {
  requireKnownKeys(options, [], [...STEADY_KEYS, "temperature", "saturationRatio", "concentration", "points"]);
  const names = faceNames(material);
  const grid = gridOf(material, options);
  const nodes = gridNodes(grid).map((node) => completeConditions(material, node));
  const settings = withMaterial(material, options);
  const rates = names.flatMap((name) =>
    nodes.map((at) => ratesAt(material.faces[name], at, ["material", "faces", name])),
  );
  const samplings = rates.map((each, stream) => planSampling(each, settings, stream, rateFloor(each)));
  const samples = await withChains(options, (chains) => chains.sample(samplings, options));

  const scales = samples.map(({ rate, standardError }, k) =>
    Math.max(Math.abs(rate), rateFloor(rates[k]), standardError),
  );
  let errorEstimate = samples.reduce((most, { standardError }, k) => Math.max(most, standardError / scales[k] || 0), 0);
  const allowed = 3 * Math.max(errorEstimate, options.tolerance ?? DEFAULT_TOLERANCE);
  const warnings = [...rangeWarnings(material, nodes), ...sampleWarnings(samples, settings)];
  const values = samples.map(({ rate }) => rate);
  for (const axis of ["temperature", "saturationRatio"] as const) {
    const stride = axis === "temperature" ? grid.points.saturationRatio : 1;
    const error = interpolationError(values, scales, stride, grid.points[axis]);
    errorEstimate = Math.max(errorEstimate, error);
    if (error <= allowed) continue;
    const message = `Between its nodes the table may be off by ${show(Number((100 * error).toPrecision(2)))}%. Raise points.${axis} from ${grid.points[axis]}, or narrow the range.`;
    warnings.push({ code: "coarse-table", message });
  }
  const faces = names.map((name, k) => {
    const own = samples.slice(k * nodes.length, (k + 1) * nodes.length);
    return [name, { rate: own.map(({ rate }) => rate), standardError: own.map(({ standardError }) => standardError) }];
  });
  const table = new GrowthTable({ ...grid, faces: Object.fromEntries(faces) });
  return { status: overallStatus(samples, options), table, errorEstimate, cost: totalCost(samples), warnings };
}

function gridOf(material: SurfaceMaterial, options: TableOptions): Omit<GrowthTableData, "faces"> {
  const temperature = requireInterval(options.temperature ?? material.range?.temperature, ["temperature"]);
  const range: ConditionRange = { temperature, saturationRatio: ratiosOf(material, temperature, options) };
  const { points = {} } = options;
  requireKnownKeys(points, ["points"], ["temperature", "saturationRatio"]);
  const cells = Math.ceil(Math.log(range.saturationRatio[1] / range.saturationRatio[0]) / Math.log(1.25));
  const saturationRatio = points.saturationRatio ?? Math.min(Math.max(cells + 1, 9), 200);
  const grid = { range, points: { temperature: points.temperature ?? 5, saturationRatio } };
  checkGrid(grid);
  return grid;
}

function ratiosOf(material: SurfaceMaterial, [cold, warm]: Interval, options: TableOptions): Interval {
  const { concentration, saturationRatio } = options;
  if (concentration === undefined) {
    return requireInterval(saturationRatio ?? material.range?.saturationRatio, ["saturationRatio"]);
  }
  if (saturationRatio !== undefined) {
    throw new InputError("invalid-value", "give either concentration or saturationRatio, not both", ["concentration"]);
  }
  if (material.solubility === undefined) {
    throw new InputError("invalid-value", "this needs a solubility. Give one, or a saturationRatio.", [
      "concentration",
    ]);
  }
  const [low, high] = requireInterval(concentration, ["concentration"]);
  const solubilities = Array.from({ length: 201 }, (_, k) => solubilityOf(material, cold + ((warm - cold) * k) / 200));
  return [low / Math.max(...solubilities), high / Math.min(...solubilities)];
}

/**
 * A spline is off by 0.003 of the fourth difference of a smooth function, by 0.03 in its end cells, and by somewhat
 * more at a kink.
 */
function interpolationError(
  values: readonly number[],
  scales: readonly number[],
  stride: number,
  count: number,
): number {
  let most = 0;
  for (let k = 0; k < values.length; k++) {
    const place = Math.floor(k / stride) % count;
    if (place < 2 || place >= count - 2) continue;
    const pair = (steps: number): number => values[k - steps * stride] + values[k + steps * stride];
    most = Math.max(most, (0.05 * Math.abs(pair(2) - 4 * pair(1) + 6 * values[k])) / scales[k] || 0);
  }
  return Math.min(most, 1);
}
