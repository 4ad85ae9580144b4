// Growth, aggregation and breakage as a study gives them: a value, a formula, or a law of the library.
import { type Expression, type FieldPath, InputError } from "@ostwald/numerics";
import { invalidValue } from "@ostwald/numerics/internal";
import type { Daughters } from "@ostwald/pbe-solvers";
import { z } from "zod";
import { SIZE_DIMENSIONS } from "../population/coordinate";
import { PURE, RATE, times } from "../quantity/dimension";
import type { Expectation } from "../quantity/unit-system";
import { either, law, type Value } from "../schema/value";
import { BREAKAGE_RATES, FRAGMENTS, GROWTH_LAWS, KERNELS, type LawTable } from "./law-table";
import { buildNamedLaw, type LawSetting, lawKeys, type NamedLaw } from "./named-law";

/** A kernel is a rate times the basis: m3/s for particles per m3. */
export const KERNEL: Expectation = { dimension: RATE, basisPower: 1 };

type LawData = Value | NamedLaw;

function lawOrNamed(description: string, table: LawTable<unknown>, withShapeFactor: boolean): z.ZodType<LawData> {
  const what = `a number, a quantity, a formula, or one of ${Object.keys(table).join(", ")} with its keys`;
  return either(what, [law(description), z.strictObject(lawKeys(table, withShapeFactor))]).describe(description);
}

export const growthSchema = lawOrNamed(
  "dx/dt. Where it is negative particles shrink, and they vanish at size zero.",
  GROWTH_LAWS,
  true,
);

export const dispersionSchema = law("Growth dispersion D, in size squared per unit time: it adds the flux -D dn/dx.");

export function aggregationSchema(withShapeFactor: boolean): z.ZodType<LawData> {
  return lawOrNamed("The kernel, symmetric in x and y.", KERNELS, withShapeFactor);
}

export const breakageSchema = z
  .strictObject({
    rate: lawOrNamed("Breakage events per particle and unit time.", BREAKAGE_RATES, false),
    daughters: lawOrNamed(
      "uniform, symmetric, or the fragments per unit of z, their share of the parent's mass.",
      FRAGMENTS,
      false,
    ).default("uniform"),
  })
  .describe("Breakage into fragments that together hold the parent's mass.");

export function buildGrowth(data: LawData, path: FieldPath, setting: LawSetting): Expression {
  if (typeof data === "object") return buildNamedLaw(GROWTH_LAWS, data, path, ["x"], setting).expression;
  return setting.scope.law(data, path, ["x", ...setting.scalars], times(SIZE_DIMENSIONS[setting.coordinate], RATE));
}

export function buildDispersion(data: Value | undefined, path: FieldPath, setting: LawSetting): Expression | undefined {
  const size = SIZE_DIMENSIONS[setting.coordinate];
  return setting.scope.optionalLaw(data, path, ["x", ...setting.scalars], times(times(size, size), RATE));
}

/** To be called once the other keys have shown what the particles are counted per. */
export function buildAggregation(data: LawData, path: FieldPath, setting: LawSetting): Expression {
  const { scope, scalars } = setting;
  if (typeof data !== "object") return scope.law(data, path, ["x", "y", ...scalars], KERNEL);
  const kernel = buildNamedLaw(KERNELS, data, path, ["x", "y"], setting);
  const basis = scope.units.basis ?? "m3";
  if (!kernel.basis || kernel.basis === basis) return kernel.expression;
  const detail =
    `the kernel is for particles per m3, but they are counted per ${basis === "kg" ? "kg" : "vessel"}. Add basisPerVolume: ` +
    `${basis === "kg" ? "the kg of that basis in a m3 of suspension, such as 900 kg/m3" : "1 over the vessel's volume"}.`;
  throw new InputError("wrong-basis", detail, path);
}

export function buildDaughters(
  data: LawData,
  path: FieldPath,
  setting: LawSetting,
): "uniform" | "symmetric" | Daughters {
  if (typeof data === "object") return buildNamedLaw(FRAGMENTS, data, path, [], setting);
  if (data === "uniform" || data === "symmetric") return data;
  if (typeof data === "string" && /^[a-z]{4,}$/i.test(data) && !setting.scope.has(data)) {
    throw invalidValue(
      path,
      "uniform, symmetric, a formula in z, or a law with its keys, as in { beta: { shape: 3 } }",
      data,
    );
  }
  return { density: setting.scope.law(data, path, ["z"], PURE) };
}

export function buildBreakage(
  { rate, daughters }: z.output<typeof breakageSchema>,
  path: FieldPath,
  setting: LawSetting,
): { rate: Expression; daughters: "uniform" | "symmetric" | Daughters } {
  const ratePath = [...path, "rate"];
  return {
    rate:
      typeof rate === "object"
        ? buildNamedLaw(BREAKAGE_RATES, rate, ratePath, ["x"], setting).expression
        : setting.scope.law(rate, ratePath, ["x", ...setting.scalars], RATE),
    daughters: buildDaughters(daughters, [...path, "daughters"], setting),
  };
}
