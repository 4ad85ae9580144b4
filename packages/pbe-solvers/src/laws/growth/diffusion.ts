import { Geometry, type GeometryOptions } from "../geometry";
import { type Coefficient, fill, type LibrarySizeLaw, signedCoefficient, sizeLaw } from "../library-law";

/** Growth that diffusion limits: the length L grows at k / L (Kariwala, eq. 23), and so L² at 2k. Negative k dissolves. */
export function diffusionGrowth(options: GeometryOptions & { readonly k: Coefficient }): LibrarySizeLaw {
  const geometry = new Geometry(options, ["k"]);
  const { coordinate } = geometry;
  const parts = { k: signedCoefficient(options.k, "k"), L: geometry.length("x") };
  // The volume's rate has L cancelled, so that it has a value at size zero.
  const expression =
    coordinate === "length" ? fill("k/L", parts) : fill("3*kv*k*L", { ...parts, kv: geometry.shapeFactor });
  return sizeLaw(expression, { coordinate });
}
