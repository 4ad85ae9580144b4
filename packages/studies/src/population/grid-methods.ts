import type { FieldPath } from "@ostwald/numerics";
import { cellAverage, finiteVolume, fixedPivot, hounslow, type Method, type PivotOptions } from "@ostwald/pbe-solvers";
import { z } from "zod";
import { PURE } from "../quantity/dimension";
import { constant, either, type Value } from "../schema/value";
import { at, entry, type MethodEntry, type MethodSetting } from "./method-entry";

const extent = {
  from: constant("The lower end of the grid.").optional(),
  to: constant("The upper end of the grid.").optional(),
  cells: constant("The number of cells.").optional(),
  extend: z.boolean().optional().describe("Whether the grid grows when particles reach its upper end."),
};
const spacing = z.enum(["uniform", "geometric"]).optional().describe("Equal widths, or an equal ratio between edges.");
const edges = z.array(constant("An edge.")).optional().describe("In place of the other keys: all edges, ascending.");

const scheme = {
  limiter: z
    .enum(["van-leer", "minmod", "superbee", "mc", "upwind", "lax-wendroff", "beam-warming", "fromm"])
    .default("van-leer")
    .describe("The flux limiter. With the last three, counts may turn negative."),
  splitting: z
    .enum(["strang", "godunov"])
    .optional()
    .describe("How growth alternates with the other processes. Default strang."),
};

const CHOSEN = "What is left out is chosen to suit the problem.";

type ExtentKey = "from" | "to" | "cells";

function buildGrid<Data extends Partial<Record<ExtentKey, Value>>>(
  grid: Data,
  { scope, size }: MethodSetting,
  path: FieldPath = at("grid"),
): Omit<Data, ExtentKey> & Partial<Record<ExtentKey, number>> {
  return {
    ...grid,
    from: scope.optionalNumber(grid.from, [...path, "from"], size),
    to: scope.optionalNumber(grid.to, [...path, "to"], size),
    cells: scope.optionalNumber(grid.cells, [...path, "cells"], PURE),
  };
}

function pivotEntry(name: string, description: string, create: (options: PivotOptions) => Method): MethodEntry {
  const options = {
    grid: z
      .strictObject({ ...extent, spacing, edges })
      .optional()
      .describe(CHOSEN),
  };
  return entry(name, description, options, ({ grid }, setting) => {
    const sizes = grid?.edges?.map((edge, i) => setting.scope.number(edge, [...at("grid", "edges"), i], setting.size));
    return create({ grid: grid && { ...buildGrid(grid, setting), edges: sizes } });
  });
}

export const GRID_METHODS: readonly MethodEntry[] = [
  entry(
    "finite-volume",
    "High-resolution finite volumes.",
    {
      ...scheme,
      grid: z
        .strictObject({ ...extent, spacing })
        .optional()
        .describe(CHOSEN),
    },
    ({ limiter, splitting, grid }, setting) =>
      finiteVolume({ limiter, splitting, grid: grid && buildGrid(grid, setting) }),
  ),
  pivotEntry("cell-average", "The cell-average technique, on any grid.", cellAverage),
  pivotEntry("fixed-pivot", "The fixed-pivot technique, on any grid.", fixedPivot),
  entry(
    "hounslow",
    "Hounslow's classes, whose masses rise by 2^(1/q).",
    {
      q: constant("The classes for each doubling of mass.").default(1),
      growth: z
        .enum(["limited", "upwind", "central", "three-point", "three-point-clipped"])
        .default("limited")
        .describe("The growth scheme. All but limited are the paper's."),
      placement: z
        .enum(["counts", "mass"])
        .optional()
        .describe(
          "True counts in each class, or the true total number and mass. Default: counts if grid.from is given.",
        ),
      grid: z.strictObject(extent).optional().describe(CHOSEN),
    },
    ({ q, growth, placement, grid }, setting) =>
      hounslow({
        q: setting.scope.number(q, at("q"), PURE),
        growth,
        placement,
        grid: grid && buildGrid(grid, setting),
      }),
  ),
];

const axisGrid = z.strictObject({ ...extent, spacing });

export const JOINT_FINITE_VOLUME: MethodEntry = entry(
  "finite-volume",
  "High-resolution finite volumes, in two coordinates.",
  {
    ...scheme,
    grid: either("a list with a grid for each coordinate, or one grid for both", [z.array(axisGrid).max(8), axisGrid])
      .optional()
      .describe(CHOSEN),
  },
  ({ limiter, splitting, grid = {} }, { scope, size, sizes = [] }) => {
    const along = (axis: number): MethodSetting => ({ scope, size: sizes[axis] ?? size });
    const grids = Array.isArray(grid)
      ? grid.map((each, axis) => buildGrid(each, along(axis), [...at("grid"), axis]))
      : [0, 1].map((axis) => buildGrid(grid, along(axis)));
    return finiteVolume({ limiter, splitting, grid: grids });
  },
);
