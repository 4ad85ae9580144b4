import { Geometry, type GeometryOptions } from "../geometry";
import { type Coefficient, coefficient, fill, kernelLaw, type LibraryKernel } from "../library-law";

/** k (u + v) for the volumes u and v. Qamar 2011, eq. 34, gives the exact solution for an exponential start. */
export function sumKernel(options: GeometryOptions & { readonly k: Coefficient }): LibraryKernel {
  const geometry = new Geometry(options, ["k"]);
  const parts = { k: coefficient(options.k, "k"), u: geometry.volume("x"), v: geometry.volume("y") };
  return kernelLaw(fill("k*(u + v)", parts), { coordinate: geometry.coordinate });
}
