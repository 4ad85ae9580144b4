import { auto, finiteVolume, type Method } from "@ostwald/pbe-solvers";
import { z } from "zod";
import { PURE } from "../quantity/dimension";
import { expected } from "../schema/validate";
import { constant, either } from "../schema/value";
import { at, entry, type MethodEntry, type MethodSetting } from "./method-entry";
import { MOMENT_METHODS } from "./moment-methods";

const grid = z.strictObject({
  from: constant("The lower end of the grid.").optional(),
  to: constant("The upper end of the grid.").optional(),
  cells: constant("The number of cells.").optional(),
  spacing: z.enum(["uniform", "geometric"]).optional().describe("Equal widths, or an equal ratio between edges."),
  extend: z.boolean().optional().describe("Whether the grid grows when particles reach its upper end."),
});

/** Every method that a study can name. */
const METHODS: readonly MethodEntry[] = [
  entry("auto", "Chooses a method and refines it until the tolerance is met.", {}, () => auto()),
  entry(
    "finite-volume",
    "High-resolution finite volumes.",
    {
      limiter: z
        .enum(["van-leer", "minmod", "superbee", "mc", "upwind"])
        .default("van-leer")
        .describe("The flux limiter."),
      grid: grid.optional().describe("What is left out is chosen to suit the problem."),
    },
    ({ limiter, grid }, { scope, size }) =>
      finiteVolume({
        limiter,
        grid: grid && {
          ...grid,
          from: scope.optionalNumber(grid.from, at("grid", "from"), size),
          to: scope.optionalNumber(grid.to, at("grid", "to"), size),
          cells: scope.optionalNumber(grid.cells, at("grid", "cells"), PURE),
        },
      }),
  ),
  ...MOMENT_METHODS,
];

export type MethodData = string | { readonly name: string };

const NAMES = METHODS.map(({ name }) => name);
const CHOICE = `one of ${NAMES.join(", ")}`;

function entryOf(data: MethodData): MethodEntry {
  return METHODS[NAMES.indexOf(typeof data === "string" ? data : data.name)];
}

/** A bare name gains the defaults of its method, if it has any. */
function withDefaults(name: string): MethodData {
  const data = entryOf(name).schema.parse({ name });
  return Object.keys(data).length > 1 ? { ...data, name } : name;
}

export const methodSchema = either(`${CHOICE}, alone or as { name: ... } with options`, [
  z.enum(NAMES).transform(withDefaults),
  z.discriminatedUnion("name", METHODS.map(({ schema }) => schema) as [z.ZodObject, ...z.ZodObject[]], {
    error: (issue) => expected(CHOICE, Object(issue.input).name),
  }),
]) as z.ZodType<MethodData>;

export function buildMethod(data: MethodData, setting: MethodSetting): Method {
  return entryOf(data).build(data, setting);
}

/** Every method of the table, as a study that gives only its name has it. */
export function defaultMethods(): { name: string; data(): MethodData }[] {
  return NAMES.map((name) => ({ name, data: (): MethodData => withDefaults(name) }));
}
