import { type FieldPath, InputError } from "@ostwald/numerics";
import type { Distribution, JointDistribution } from "@ostwald/pbe-solvers";
import { buildDistribution } from "../../../population/build-distribution";
import type { DistributionData } from "../../../population/distribution-schema";
import { type Located, type SizeFiles, shapesOf } from "../../../population/size-files";
import { type Dimension, LENGTH, PURE, sameDimension } from "../../../quantity/dimension";
import type { Scope } from "../../../quantity/scope";
import { type Expectation, perBasis } from "../../../quantity/unit-system";
import type { Value } from "../../../schema/value";
import { type Axes, ordersOf } from "./axes";
import type { JointDistributionData, JointShapeData } from "./schema";

export interface JointSetting {
  readonly scope: Scope;
  readonly axes: Axes;
  readonly files: SizeFiles;
}

/** The one-coordinate distributions within a joint one. */
export function factorsOf(data: JointDistributionData | undefined, path: FieldPath): Located<DistributionData>[] {
  if (data === undefined) return [];
  if (Array.isArray(data)) return data.flatMap((part, i) => factorsOf(part, [...path, i]));
  const own = (data.product ?? []).map(
    (factor, axis): Located<DistributionData> => [[...path, "product", axis], factor],
  );
  return [...own, ...factorsOf(data.sum, [...path, "sum"])];
}

/** The solver itself refuses all but exactly one form. */
export function buildJoint(data: JointDistributionData, path: FieldPath, setting: JointSetting): JointDistribution {
  if (Array.isArray(data)) return data.map((part, i) => buildJoint(part, [...path, i], setting));
  const { scope, axes } = setting;
  const { product, normal, lognormal, monodisperse, density, sum, scale } = data;
  const at = (...keys: string[]): FieldPath => [...path, ...keys];
  const pure = (value: Value, where: FieldPath): number => scope.number(value, where, PURE);
  const perParticles = (powers: readonly number[]): Expectation | undefined => {
    const dimension = axes.dimensionOf(powers);
    return dimension && perBasis(dimension);
  };
  const common = (
    given: Pick<NonNullable<JointShapeData["normal"]>, "number" | "correlation">,
    form: string,
  ): object => {
    const { number, correlation } = given;
    if (number !== undefined && scale)
      throw new InputError("invalid-value", "give scale or number, since each sets the amount", at("scale"));
    const where = at(form, "correlation");
    return {
      number: scope.optionalNumber(number, at(form, "number"), perBasis(PURE)),
      correlation: Array.isArray(correlation)
        ? axes.each(correlation, where, (row, inRow) => axes.each(row, inRow, pure))
        : scope.optionalNumber(correlation, where, PURE),
    };
  };
  const shape = {
    product: product && buildProduct(product, at("product"), setting, scale !== undefined),
    normal: normal && {
      ...common(normal, "normal"),
      mean: axes.point(normal.mean, at("normal", "mean")),
      sd: axes.point(normal.sd, at("normal", "sd")),
    },
    lognormal: lognormal && {
      ...common(lognormal, "lognormal"),
      median: axes.point(lognormal.median, at("lognormal", "median")),
      geometricSd: axes.each(lognormal.geometricSd, at("lognormal", "geometricSd"), pure),
    },
    monodisperse: monodisperse && {
      ...common(monodisperse, "monodisperse"),
      size: axes.point(monodisperse.size, at("monodisperse", "size")),
    },
    density: scope.optionalLaw(density, at("density"), axes.names),
    sum: sum && buildJoint(sum, at("sum"), setting),
  };
  const targets = Object.entries(scale ?? {}).map(([name, value]) => [
    name,
    scope.number(value, at("scale", name), perParticles(ordersOf(name))),
  ]);
  return { ...shape, scale: scale && Object.fromEntries(targets) } as JointDistribution;
}

function buildProduct(
  factors: DistributionData[],
  path: FieldPath,
  { scope, axes, files }: JointSetting,
  isScaled: boolean,
): Distribution[] {
  let amounts = Number(isScaled);
  return axes.each(factors, path, (factor, at, axis) => {
    const shapes = shapesOf([at, factor]);
    const shown = shapes.map(([where, { normal, lognormal, monodisperse, file }]): Dimension | undefined => {
      const value = normal?.mean ?? lognormal?.median ?? monodisperse?.size;
      return value === undefined ? (file ? LENGTH : undefined) : scope.dimensionOf(value, where);
    });
    const size = axes.learn(axis, shown.find(Boolean)) ?? PURE;
    const counts = shapes.flatMap(([, { normal, lognormal, monodisperse, scale }]) => [
      (normal ?? lognormal ?? monodisperse)?.number,
      ...Object.values(scale ?? {}),
    ]);
    if (counts.some((count) => count !== undefined && scope.dimensionOf(count, at)) && ++amounts > 1) {
      throw new InputError("invalid-value", "the numbers of a product multiply, so give the amount once only", at);
    }
    if (shapes.some(([, { file }]) => file) && !sameDimension(size, LENGTH)) {
      throw new InputError(
        "wrong-dimension",
        `a size file gives lengths, but ${axes.names[axis]} is in ${axes.unitOf(axis)}`,
        at,
      );
    }
    return buildDistribution(factor, at, { scope, coordinate: "length", size, files }, isScaled ? "set" : "open");
  });
}
