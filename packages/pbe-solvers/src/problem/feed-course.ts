// A feed whose distribution changes: it is linear in time between those of a series of parcels.
import { invalidValue, requireKnownKeys } from "@ostwald/numerics/internal";
import { intervalOf, type Parcel, populationOfParcel } from "../population/parcel";
import { momentOf, type Population } from "../population/population";
import type { Feed } from "./model";
import type { Conditions, FeedCourse } from "./problem";

/** A step of the density is real if it is this share of the density, and `FAINT` of the number or of m3 per unit log size. */
const STEP = 0.02;
const FAINT = 1e-4;

/** Cubics differ a little at every edge. A steady grid keeps an edge at each jump, so only the real ones are listed. */
export function prepareParcel(parcel: Parcel): Population {
  if (!parcel.moments || !parcel.points)
    throw invalidValue(["feed", "parcel"], "the outflow of a steady state", parcel);
  const population = populationOfParcel(parcel);
  const [m0, , , m3] = parcel.moments;
  const isJump = (size: number): boolean => {
    const [below, above] = [population.density(size * (1 - 1e-12)), population.density(size)];
    const step = Math.abs(above - below);
    return step > STEP * Math.max(below, above) && step * size > FAINT * Math.min(m0, m3 / size ** 3);
  };
  return { ...population, jumps: population.jumps.filter(isJump) };
}

export function prepareCourse(course: FeedCourse, end: number): Omit<Feed, "rate"> {
  const path = ["feed", "course"];
  requireKnownKeys(course, path, ["t", "parcels"]);
  const times = Float64Array.from(course.t ?? []);
  if (
    !(
      times.length > 1 &&
      times[0] === 0 &&
      times[times.length - 1] >= end &&
      times.every((t, i) => !(i > 0) || t > times[i - 1])
    )
  ) {
    throw invalidValue([...path, "t"], "ascending times from 0 to the end of the run", course.t);
  }
  if (course.parcels?.length !== times.length || !course.parcels.every((parcel) => parcel?.moments)) {
    throw invalidValue([...path, "parcels"], "a parcel for each time, as in history.outflow", course.parcels);
  }
  const populations = course.parcels.map(populationOfParcel);
  const reach = populations.map(({ points }) => momentOf(points, 5));
  const widest = reach.reduce((best, value, i) => (value > reach[best] ? i : best), 0);
  return { population: populations[widest], course: { times, populations } };
}

export function fedPopulations({ population, course }: Feed): readonly Population[] {
  return course?.populations ?? [population];
}

/** Calls `add` with the index among `fedPopulations`, and the rate, of each that enters now. */
export function forEachFed(feed: Feed, now: Conditions, add: (index: number, rate: number) => void): void {
  const rate = feed.rate.at(now)(0, 0);
  if (!feed.course) {
    add(0, rate);
    return;
  }
  const { times } = feed.course;
  const { t } = now;
  const i = intervalOf(times, t);
  const share = Math.min((t - times[i]) / (times[i + 1] - times[i]), 1);
  add(i, rate * (1 - share));
  add(i + 1, rate * share);
}
