import { type FieldPath, InputError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requireNonNegative } from "@ostwald/numerics/internal";
import type { Distribution } from "../../population/distribution";
import { momentOf } from "../../population/population";
import { knownMoment, resolveDistribution } from "../../population/resolve";
import { monomial, namedMoments, type Orders, perCoordinate } from "../orders";
import type { JointDistribution } from "../problem/problem";
import { jointLognormal, jointNormal } from "./correlated";
import { fromJointDensity } from "./from-density";
import { classesOf, type JointPopulation, type JointSetting, scaledJoint } from "./population";

const FORMS = ["product", "normal", "lognormal", "monodisperse", "density", "sum"];
const PRODUCT_ERROR = 1e-11;

type Shape = Exclude<JointDistribution, readonly JointDistribution[]>;

export function resolveJoint(distribution: JointDistribution, setting: JointSetting): JointPopulation {
  if (Array.isArray(distribution)) return sum(distribution, setting);
  const { path } = setting;
  requireKnownKeys(distribution, path, [...FORMS, "scale"]);
  const { scale, ...rest } = distribution as Shape;
  const [form, another] = FORMS.filter((name) => Reflect.get(rest, name) !== undefined);
  if (!form || another) {
    const detail = `expected one of ${FORMS.join(", ")}, got ${form ? `${form} and ${another}` : "none"}. A list adds several.`;
    throw new InputError("invalid-value", detail, path);
  }
  const shape = resolveShape({ [form]: Reflect.get(rest, form) } as Shape, { ...setting, path: [...path, form] });
  return scale === undefined ? shape : rescale(shape, scale, setting.coordinates.length, [...path, "scale"]);
}

function resolveShape(shape: Shape, setting: JointSetting): JointPopulation {
  const { path, coordinates } = setting;
  if ("product" in shape) return product(shape.product, setting);
  if ("normal" in shape) return jointNormal(shape.normal, setting);
  if ("lognormal" in shape) return jointLognormal(shape.lognormal, setting);
  if ("density" in shape) return fromJointDensity(shape.density, setting);
  if ("sum" in shape) {
    if (Array.isArray(shape.sum)) return sum(shape.sum, setting);
    throw invalidValue(path, "a list of distributions", shape.sum);
  }
  requireKnownKeys(shape.monodisperse, path, ["number", "size"]);
  const point = perCoordinate(shape.monodisperse.size, coordinates.length, [...path, "size"], requireNonNegative);
  const number = requireNonNegative(shape.monodisperse.number ?? 1, [...path, "number"]);
  return {
    error: 0,
    parts: [{ kind: "point", number, point }],
    moment: (orders) => number * monomial(point, orders),
    marginal: (axis) => ({ sizes: Float64Array.of(point[axis]), numbers: Float64Array.of(number) }),
  };
}

/** Measured classes are read as classes of length. */
function product(given: readonly Distribution[], { coordinates, path, warnings }: JointSetting): JointPopulation {
  const factors = perCoordinate(given, coordinates.length, path, (factor, at) =>
    resolveDistribution(factor, { massPower: 3, path: at, warnings }),
  );
  return {
    error: PRODUCT_ERROR,
    parts: [{ kind: "product", number: 1, factors }],
    moment: (orders) => factors.reduce((moment, factor, d) => moment * knownMoment(factor, orders[d], [...path, d]), 1),
    marginal(axis) {
      const { sizes, numbers } = classesOf(factors[axis]);
      const others = factors.reduce((number, { points }, d) => (d === axis ? number : number * momentOf(points, 0)), 1);
      return { sizes, numbers: numbers.map((number) => number * others) };
    },
  };
}

function sum(terms: readonly JointDistribution[], setting: JointSetting): JointPopulation {
  const parts = terms.map((term, i) => resolveJoint(term, { ...setting, path: [...setting.path, i] }));
  return {
    error: Math.max(0, ...parts.map(({ error }) => error)),
    parts: parts.flatMap((part) => part.parts),
    moment: (orders) => parts.reduce((total, part) => total + part.moment(orders), 0),
    marginal(axis) {
      const each = parts.map((part) => part.marginal(axis));
      return {
        sizes: Float64Array.from(each.flatMap(({ sizes }) => [...sizes])),
        numbers: Float64Array.from(each.flatMap(({ numbers }) => [...numbers])),
      };
    },
  };
}

function rescale(shape: JointPopulation, scale: object, dimensions: number, path: FieldPath): JointPopulation {
  const moments = namedMoments(dimensions);
  requireKnownKeys(scale, path, [...moments.keys()]);
  const names = Object.keys(scale).filter((name) => Reflect.get(scale, name) !== undefined);
  if (names.length !== 1) throw invalidValue(path, "one moment", names.length);
  const wanted = requireNonNegative(Reflect.get(scale, names[0]), [...path, names[0]]);
  const factor = wanted && wanted / shape.moment(moments.get(names[0]) as Orders);
  if (factor < Infinity) return scaledJoint(shape, factor);
  throw new InputError("blank-distribution", `${names[0]} of the distribution is zero, so it cannot be scaled`, path);
}
