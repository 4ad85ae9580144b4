import { auto, finiteVolume, type Method } from "@ostwald/pbe-solvers";
import { z } from "zod";
import { PURE } from "../quantity/dimension";
import { expected } from "../schema/validate";
import { constant } from "../schema/value";
import { JOINT_MOMENT_METHODS } from "./joint-methods";
import { at, entry, type MethodEntry, type MethodSetting } from "./method-entry";
import { MOMENT_METHODS } from "./moment-methods";

const grid = z.strictObject({
  from: constant("The lower end of the grid.").optional(),
  to: constant("The upper end of the grid.").optional(),
  cells: constant("The number of cells.").optional(),
  spacing: z.enum(["uniform", "geometric"]).optional().describe("Equal widths, or an equal ratio between edges."),
  extend: z.boolean().optional().describe("Whether the grid grows when particles reach its upper end."),
});

/** Every method for one coordinate. */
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

/** The methods that a study may name. */
export interface MethodTable {
  readonly schema: z.ZodType<MethodData>;
  build(data: MethodData, setting: MethodSetting): Method;
  /** A bare name gains the defaults of its method, if it has any. */
  withDefaults(name: string): MethodData;
}

/** `refusal` says why one of the `others` does not apply. */
function tableOf(entries: readonly MethodEntry[], others: readonly MethodEntry[], refusal: string): MethodTable {
  const names = entries.map(({ name }) => name);
  const choice = `one of ${names.join(", ")}`;
  const entryOf = (data: MethodData): MethodEntry =>
    entries[names.indexOf(typeof data === "string" ? data : data.name)];
  const withDefaults = (name: string): MethodData => {
    const data = entryOf(name).schema.parse({ name });
    return Object.keys(data).length > 1 ? { ...data, name } : name;
  };
  const fault = (what: string, given: unknown): string =>
    others.some(({ name }) => name === given) ? `${given} ${refusal}. Use ${choice}.` : expected(what, given);
  const withOptions = z.discriminatedUnion(
    "name",
    entries.map(({ schema }) => schema) as [z.ZodObject, ...z.ZodObject[]],
    {
      error: (issue) => fault(choice, Object(issue.input).name),
    },
  );
  const schema = z.union([z.enum(names).transform(withDefaults), withOptions], {
    error: (issue) => fault(`${choice}, alone or as { name: ... } with options`, issue.input),
  });
  return {
    schema: schema as z.ZodType<MethodData>,
    withDefaults,
    build: (data, setting) => entryOf(data).build(data, setting),
  };
}

const ONE_COORDINATE = tableOf(METHODS, JOINT_MOMENT_METHODS, "takes several coordinates, and this study has one");

export const JOINT_METHODS: MethodTable = tableOf(
  [...METHODS.filter(({ name }) => name === "auto" || name === "closed-moments"), ...JOINT_MOMENT_METHODS],
  METHODS,
  "takes one coordinate, and this study has several",
);

export const { schema: methodSchema, build: buildMethod } = ONE_COORDINATE;

/** Every method for one coordinate, as a study that gives only its name has it. */
export function defaultMethods(): { name: string; data(): MethodData }[] {
  return METHODS.map(({ name }) => ({ name, data: (): MethodData => ONE_COORDINATE.withDefaults(name) }));
}
