import { requireKnownKeys } from "@ostwald/numerics/internal";
import { type Coefficient, coefficient, kernelLaw, type LibraryKernel } from "../library-law";

/** k, whatever the sizes. Qamar 2011, eq. 33, gives the exact moments for an exponential start. */
export function constantKernel(options: { readonly k: Coefficient }): LibraryKernel {
  requireKnownKeys(options, [], ["k"]);
  return kernelLaw(coefficient(options.k, "k"), {});
}
