import { invalidValue, requireKnownKeys, requirePositive } from "@ostwald/numerics/internal";

/** A change of coordinate x = T(z) (Grosch 2007). The quadrature is then exact for polynomials of z. */
export type Transformation =
  /** x = z^`power`. */
  | { readonly power: number }
  /** x = `scale` (exp(z) - 1). */
  | { readonly exponential: { readonly scale: number } }
  /** x = `centre` + `width` artanh(z), which makes a classification function of the form tanh linear in z. */
  | { readonly tanh: { readonly centre: number; readonly width: number } };

/** Its values count from `origin`, so that they are never negative. */
export interface Coordinate {
  readonly origin: number;
  fromSize(x: number): number;
  toSize(z: number): number;
  /** dz/dx. */
  slope(x: number): number;
}

/** z is the size itself. */
export const SIZE: Coordinate = {
  origin: 0,
  fromSize: (x: number): number => x,
  toSize: (z: number): number => z,
  slope: (): number => 1,
};

export function coordinateOf(transformation: Transformation | undefined): Coordinate {
  if (transformation === undefined) return SIZE;
  const path = ["method", "transformation"];
  requireKnownKeys(transformation, path, ["power", "exponential", "tanh"]);
  if (Object.keys(transformation).length !== 1) {
    throw invalidValue(path, "exactly one of power, exponential and tanh", transformation);
  }
  if ("power" in transformation) return powerCoordinate(requirePositive(transformation.power, [...path, "power"]));
  if ("exponential" in transformation) {
    requireKnownKeys(transformation.exponential, [...path, "exponential"], ["scale"]);
    const scale = requirePositive(transformation.exponential.scale, [...path, "exponential", "scale"]);
    return {
      origin: 0,
      fromSize: (x: number): number => Math.log1p(x / scale),
      toSize: (z: number): number => scale * Math.expm1(z),
      slope: (x: number): number => 1 / (scale + x),
    };
  }
  requireKnownKeys(transformation.tanh, [...path, "tanh"], ["centre", "width"]);
  const centre = requirePositive(transformation.tanh.centre, [...path, "tanh", "centre"]);
  const width = requirePositive(transformation.tanh.width, [...path, "tanh", "width"]);
  return {
    origin: -1,
    fromSize: (x: number): number => 2 / (1 + Math.exp((2 * (centre - x)) / width)),
    toSize: (z: number): number => Math.max(centre + (width / 2) * Math.log(z / (2 - z)), 0),
    slope: (x: number): number => 1 / (width * Math.cosh((x - centre) / width) ** 2),
  };
}

function powerCoordinate(power: number): Coordinate {
  if (power === 1) return SIZE;
  return {
    origin: 0,
    fromSize: (x: number): number => x ** (1 / power),
    toSize: (z: number): number => z ** power,
    slope: (x: number): number => x ** (1 / power - 1) / power,
  };
}
