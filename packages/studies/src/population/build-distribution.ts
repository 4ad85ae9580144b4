import { type FieldPath, InputError } from "@ostwald/numerics";
import { formatPath } from "@ostwald/numerics/internal";
import type { Distribution, MeasuredClasses } from "@ostwald/pbe-solvers";
import { type Dimension, PURE, times } from "../quantity/dimension";
import type { Scope } from "../quantity/scope";
import { type Expectation, perBasis } from "../quantity/unit-system";
import type { Value } from "../schema/value";
import { type Coordinate, SIZE_DIMENSIONS } from "./coordinate";
import { type DistributionData, MOMENT_NAMES, type ShapeData } from "./distribution-schema";
import { fileOptionsOf, type SizeFiles } from "./size-files";

const FORMS = ["normal", "lognormal", "monodisperse", "density", "moments", "file", "sum"] as const;

export interface DistributionSetting {
  readonly scope: Scope;
  readonly coordinate: Coordinate;
  /** The dimension of x, if it is not the usual one of `coordinate`. */
  readonly size?: Dimension;
  readonly files: SizeFiles;
}

type Shape = Exclude<Distribution, readonly Distribution[]>;

function momentDimension(size: Dimension, order: number): Expectation {
  return perBasis(times(PURE, size, order));
}

/** Whether the amount is `set` from outside, so that only the shape matters, is `required` of the shape, or may be left `open`. */
type Amount = "set" | "required" | "open";

export function buildDistribution(
  data: DistributionData,
  path: FieldPath,
  setting: DistributionSetting,
  amount: Amount = "open",
): Distribution {
  if (Array.isArray(data)) {
    const ofPart = amount === "set" && data.length > 1 ? "open" : amount;
    return data.map((part, i) => buildDistribution(part, [...path, i], setting, ofPart));
  }
  const forms = FORMS.filter((form) => data[form] !== undefined);
  if (forms.length !== 1) {
    const detail = `expected one of ${FORMS.join(", ")}, got ${forms.join(" and ") || "none"}. A list adds several.`;
    throw new InputError("invalid-value", detail, path);
  }
  const [option] = data.file === undefined ? Object.keys(fileOptionsOf(data)) : [];
  if (option)
    throw new InputError("unknown-key", "this key belongs with file, and has no effect here", [...path, option]);
  const shape = buildShape(data, [...path, forms[0]], setting, data.scale === undefined ? amount : "set");
  if (data.scale === undefined) return shape;

  if (forms.some((form) => Object.hasOwn(Object(data[form]), "number"))) {
    throw new InputError("invalid-value", "give scale or number, since each sets the amount", [...path, "scale"]);
  }
  const { size = SIZE_DIMENSIONS[setting.coordinate] } = setting;
  const targets = Object.entries(data.scale).map(([name, value]) => [
    name,
    setting.scope.optionalNumber(value, [...path, "scale", name], momentDimension(size, MOMENT_NAMES.indexOf(name))),
  ]);
  return { ...shape, scale: Object.fromEntries(targets) };
}

function buildShape(data: ShapeData, path: FieldPath, setting: DistributionSetting, amount: Amount): Shape {
  const { scope, size = SIZE_DIMENSIONS[setting.coordinate] } = setting;
  const read = (value: Value, key: string | number, of: Expectation): number => scope.number(value, [...path, key], of);
  const { normal, lognormal, monodisperse, density, moments, sum } = data;
  const number = scope.optionalNumber(
    (normal ?? lognormal ?? monodisperse)?.number,
    [...path, "number"],
    perBasis(PURE),
  );
  if (normal) return { normal: { number, mean: read(normal.mean, "mean", size), sd: read(normal.sd, "sd", size) } };
  if (lognormal) {
    const median = read(lognormal.median, "median", size);
    return { lognormal: { number, median, geometricSd: read(lognormal.geometricSd, "geometricSd", PURE) } };
  }
  if (monodisperse) return { monodisperse: { number, size: read(monodisperse.size, "size", size) } };
  if (density !== undefined) return { density: scope.law(density, path, ["x"], momentDimension(size, -1)) };
  if (moments) return { moments: moments.map((moment, order) => read(moment, order, momentDimension(size, order))) };
  if (sum) return { sum: buildDistribution(sum, path, setting, amount) as Distribution[] };
  return measuredShape(path.slice(0, -1), setting, amount);
}

function measuredShape(path: FieldPath, { scope, coordinate, files }: DistributionSetting, amount: Amount): Shape {
  const measured = files.classes.get(formatPath(path)) as MeasuredClasses;
  scope.units.lengthIsSI = true;
  const classes = coordinate === "volume" ? asSphereVolumes(measured) : measured;
  if (amount !== "open") return { classes };
  const reading = measured.basis === "number" ? "its counts are taken as they stand" : "it is scaled to m0 = 1";
  scope.warnings.push(
    `${formatPath(path)}: a size file gives a shape and no concentration, so ${reading}. ` +
      "Set the amount with scale, as in scale: { m0: 1e9 }.",
  );
  return measured.basis === "number" ? { classes } : { classes, scale: { m0: 1 } };
}

/** An even spread in log diameter is one in log volume. Counts in a class from zero, even in diameter, need finer classes. */
function asSphereVolumes({ edges, amounts, basis }: MeasuredClasses): MeasuredClasses {
  const volume = (diameter: number): number => (Math.PI / 6) * diameter ** 3;
  const divide = edges[0] === 0 && amounts[0] > 0 && basis === "number";
  const shares = divide ? Array.from({ length: 81 }, (_, i) => 2 ** ((i - 80) / 8)) : [1];
  return {
    basis,
    edges: [edges[0], ...shares.map((share) => share * edges[1]), ...Array.from(edges).slice(2)].map(volume),
    amounts: [
      ...shares.map((share, i) => (share - (shares[i - 1] ?? 0)) * amounts[0]),
      ...Array.from(amounts).slice(1),
    ],
  };
}
