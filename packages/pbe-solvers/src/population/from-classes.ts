import { InputError } from "@ostwald/numerics";
import { invalidValue, requireKnownKeys, requireNonNegative, requireOneOf, show } from "@ostwald/numerics/internal";
import type { MeasuredClasses } from "./distribution";
import { continuous, type Population } from "./population";
import type { Setting } from "./resolve";
import { lastAtMost } from "./search";

const BASES = ["number", "length", "area", "volume"] as const;

export function fromClasses(classes: MeasuredClasses, { massPower, path, warnings }: Setting): Population {
  requireKnownKeys(classes, path, ["edges", "amounts", "basis"]);
  const basis = requireOneOf(classes.basis, [...path, "basis"], BASES);
  const edges = Float64Array.from(classes.edges ?? [], (edge, i) => requireNonNegative(edge, [...path, "edges", i]));
  const amounts = Float64Array.from(classes.amounts ?? [], (a, i) => requireNonNegative(a, [...path, "amounts", i]));
  if (edges.length !== amounts.length + 1) {
    throw invalidValue([...path, "edges"], `${amounts.length + 1} edges for ${amounts.length} amounts`, edges.length);
  }
  const unordered = edges.findIndex((edge, i) => i > 0 && edge <= edges[i - 1]);
  if (unordered >= 0) {
    throw invalidValue([...path, "edges", unordered], `a size above ${show(edges[unordered - 1])}`, edges[unordered]);
  }
  const first = amounts.findIndex((amount) => amount > 0);
  const last = amounts.findLastIndex((amount) => amount > 0);
  if (first < 0) throw new InputError("blank-distribution", "every class is empty: the measurement is blank", path);

  /** The amount is the integral of x^power n. */
  const power = (BASES.indexOf(basis) * massPower) / 3;
  if (edges[first] === 0 && power > 0) {
    const message =
      `The first class starts at size zero, where an even spread by ${basis} would mean infinitely many particles. ` +
      `Its ${basis} is kept and its particles are spread evenly by number, so m0 and the small sizes are a guess.`;
    warnings.push({ code: "open-first-class", message });
  }
  const density = (x: number): number => {
    if (x < edges[first] || x >= edges[last + 1]) return 0;
    const i = Math.max(lastAtMost(edges, x, last), first);
    if (edges[i] === 0) return (amounts[i] * (power + 1)) / edges[1] ** (power + 1);
    return amounts[i] / (Math.log1p((edges[i + 1] - edges[i]) / edges[i]) * x ** (power + 1));
  };
  const panels = [edges[first]];
  for (let i = first; i <= last; i++) {
    const ratio = edges[i] > 0 && amounts[i] > 0 ? edges[i + 1] / edges[i] : 1;
    const parts = Math.ceil(Math.log2(ratio));
    for (let part = 1; part < parts; part++) panels.push(edges[i] * ratio ** (part / parts));
    panels.push(edges[i + 1]);
  }
  return continuous(density, panels, edges.subarray(first, last + 2));
}
