import { type Parcel, populationOfParcel } from "../population/parcel";
import type { SizeClasses } from "../solution";
import { classesOf } from "./classes";
import { profileOf } from "./profile-of";

/** A parcel that has cells, in the classes of `like`. */
export function classesOfParcel(parcel: Parcel, like: SizeClasses, massPower: 1 | 3): SizeClasses {
  const profile = profileOf(populationOfParcel(parcel), massPower, 1e-6);
  return classesOf(profile, Float64Array.from([like.lower[0], ...like.upper]), massPower);
}
