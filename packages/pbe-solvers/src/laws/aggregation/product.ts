import { Geometry, type GeometryOptions } from "../geometry";
import { type Coefficient, coefficient, fill, kernelLaw, type LibraryKernel } from "../library-law";

/** k u v for the volumes u and v. It gels at t = 1 / (k ∫ v² n) (Qamar 2011, eqs. 35 and 36). */
export function productKernel(options: GeometryOptions & { readonly k: Coefficient }): LibraryKernel {
  const geometry = new Geometry(options, ["k"]);
  const parts = { k: coefficient(options.k, "k"), u: geometry.volume("x"), v: geometry.volume("y") };
  return kernelLaw(fill("k*u*v", parts), { coordinate: geometry.coordinate });
}
