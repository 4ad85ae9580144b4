import { requireFinite } from "@ostwald/numerics/internal";
import { Geometry, type GeometryOptions } from "../geometry";
import { type Coefficient, coefficient, fill, type LibrarySizeLaw, signedCoefficient, sizeLaw } from "../library-law";

interface AbeggStevensLarsonOptions extends GeometryOptions {
  /** dL/dt at size zero. */
  readonly rate: Coefficient;
  /** Per unit of length. */
  readonly gamma: Coefficient;
  /** Usually below 1. At 1 the growth is linear in length, and the moments close. */
  readonly order: number;
}

/** The Abegg-Stevens-Larson law: the length L grows at `rate` (1 + `gamma` L)^`order` (Qamar 2011, eq. 27). */
export function abeggStevensLarsonGrowth(options: AbeggStevensLarsonOptions): LibrarySizeLaw {
  const geometry = new Geometry(options, ["rate", "gamma", "order"]);
  const speed = fill("rate*(1 + gamma*L)^order", {
    rate: signedCoefficient(options.rate, "rate"),
    gamma: coefficient(options.gamma, "gamma"),
    order: requireFinite(options.order, ["order"]),
    L: geometry.length("x"),
  });
  return sizeLaw(geometry.growth(speed), { coordinate: geometry.coordinate });
}
