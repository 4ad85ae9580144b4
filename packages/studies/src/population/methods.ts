import { auto, type Method } from "@ostwald/pbe-solvers";
import { z } from "zod";
import { expected } from "../schema/validate";
import { GRID_METHODS, JOINT_FINITE_VOLUME } from "./grid-methods";
import { JOINT_MOMENT_METHODS } from "./joint-methods";
import { entry, type MethodEntry, type MethodSetting } from "./method-entry";
import { MOMENT_METHODS } from "./moment-methods";
import { MONTE_CARLO } from "./monte-carlo";

/** Every method for one coordinate. */
const METHODS: readonly MethodEntry[] = [
  entry("auto", "Chooses a method and refines it until the tolerance is met.", {}, () => auto()),
  ...GRID_METHODS,
  ...MOMENT_METHODS,
  MONTE_CARLO,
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
  [
    ...METHODS.filter(({ name }) => name === "auto" || name === "closed-moments"),
    JOINT_FINITE_VOLUME,
    ...JOINT_MOMENT_METHODS,
    MONTE_CARLO,
  ],
  METHODS,
  "takes one coordinate, and this study has several",
);

export const { schema: methodSchema, build: buildMethod } = ONE_COORDINATE;

/** Every method for one coordinate, as a study that gives only its name has it. */
export function defaultMethods(): { name: string; data(): MethodData }[] {
  return METHODS.map(({ name }) => ({ name, data: (): MethodData => ONE_COORDINATE.withDefaults(name) }));
}
