// The Monte Carlo method in studies: its options, and its standard errors in a result.
import { monteCarlo, type StandardErrors } from "@ostwald/pbe-solvers";
import type { Findings } from "../findings";
import { PURE } from "../quantity/dimension";
import { constant } from "../schema/value";
import type { Coordinate } from "./coordinate";
import { at, entry, type MethodEntry } from "./method-entry";

export const MONTE_CARLO: MethodEntry = entry(
  "monte-carlo",
  "Weighted particles, with standard errors.",
  {
    particles: constant("About how many weighted particles each replica keeps.").default(1000),
    replicas: constant("Independent runs, whose scatter gives the standard errors.").default(16),
    seed: constant("The same seed gives the same result.").default(1),
  },
  (data, { scope }) =>
    monteCarlo({
      particles: scope.number(data.particles, at("particles"), PURE),
      replicas: scope.number(data.replicas, at("replicas"), PURE),
      seed: scope.number(data.seed, at("seed"), PURE),
    }),
);

/** Puts each error after the value that it belongs to, as `m0Error` after `m0`, and in its unit. */
export function addErrors(
  findings: Findings,
  values: Readonly<Record<string, number | undefined>>,
  history: Readonly<Record<string, ArrayLike<number>>>,
): void {
  const { summary, tables, units } = findings;
  for (const [name, cell] of Object.entries(summary)) {
    delete summary[name];
    summary[name] = cell;
    const error = Object.hasOwn(values, name) ? values[name] : undefined;
    if (error !== undefined) findings.value(`${name}Error`, cell === null ? null : error, units.summary[name]);
  }
  for (const [name, errors] of Object.entries(history)) {
    if (Object.hasOwn(tables.history, name)) findings.column("history", `${name}Error`, errors, units.history[name]);
  }
}

function byOrder<Value>(moments: ArrayLike<Value>): Record<string, Value> {
  return Object.fromEntries(Array.from(moments, (moment, order) => [`m${order}`, moment]));
}

/** The errors of the moments, the sizes and the class counts, in one coordinate. */
export function addPopulationErrors(
  findings: Findings,
  errors: Omit<StandardErrors, "final" | "history"> & {
    readonly final: { readonly moments: Float64Array };
    readonly history: { readonly moments: readonly Float64Array[] };
  },
  coordinate: Coordinate,
): void {
  const { final, history, distribution, meanSizes, stopTime } = errors;
  const sizes = Object.entries(distribution?.massPercentiles ?? {}).map(([name, error]) => {
    // Percentiles of volume are reported as the diameters of spheres.
    const diameter = Number(findings.summary[name]);
    return [name, coordinate === "length" ? error : error / ((Math.PI / 2) * diameter ** 2)];
  });
  const values = { ...byOrder(final.moments), ...Object.fromEntries(sizes), ...meanSizes, t: stopTime || undefined };
  addErrors(findings, values, byOrder(history.moments));
  if (distribution)
    findings.column("distribution", "countError", distribution.count, findings.units.distribution.count);
}
