import type { FieldPath } from "@ostwald/numerics";
import type { Method } from "@ostwald/pbe-solvers";
import { z } from "zod";
import type { Dimension } from "../quantity/dimension";
import type { Scope } from "../quantity/scope";

export interface MethodSetting {
  readonly scope: Scope;
  /** The dimension of x. */
  readonly size: Dimension;
  /** In several coordinates, the dimension of each that has one. */
  readonly sizes?: readonly (Dimension | undefined)[];
}

export interface MethodEntry {
  readonly name: string;
  readonly schema: z.ZodObject;
  build(data: unknown, setting: MethodSetting): Method;
}

export function entry<Options extends z.ZodRawShape>(
  name: string,
  description: string,
  options: Options,
  build: (data: z.output<z.ZodObject<Options>>, setting: MethodSetting) => Method,
): MethodEntry {
  const schema = z.strictObject({ name: z.literal(name), ...options }).describe(description);
  return { name, schema, build: build as MethodEntry["build"] };
}

export function at(...keys: string[]): FieldPath {
  return ["method", ...keys];
}
