import { ComputationError, type RunControl } from "@ostwald/numerics";
import { checkpoint, partOfRun } from "@ostwald/numerics/internal";
import {
  type ErrorParts,
  type Method,
  type Problem,
  type Reference,
  type Solution,
  solve,
  solveReference,
} from "@ostwald/pbe-solvers";
import type { Findings } from "../findings";
import type { Figure } from "../report/figure";
import { type Trial, tryMethod, warmTime, within } from "./trial";

/** A study that is known to be sound, with every method that a study can name. */
export interface Contest {
  readonly problem: Problem;
  readonly tolerance: number;
  readonly distribution: boolean;
  readonly methods: readonly { readonly name: string; make(): Method }[];
}

interface Row {
  readonly name: string;
  readonly trial: Trial;
  readonly errors?: ErrorParts;
}

export interface Comparison {
  readonly rows: readonly Row[];
  readonly tolerance: number;
  /** That of the reference. */
  readonly uncertainty: ErrorParts;
}

/** The reference gets so many times a method's time limit for each attempt. */
const REFERENCE_TIME = 3;
const REFERENCE_SHARE = 0.4;

/** A hundred times tighter than the study, or as near to that as time allows. */
function tightReference(
  { problem, tolerance, distribution }: Contest,
  timeLimit: number,
  control: RunControl,
): Reference {
  const attempt = (gain: number, signal: RunControl["signal"]): Reference =>
    solveReference(problem, { ...control, signal, distribution, tolerance: Math.max(tolerance / gain, 1e-12) });
  for (const gain of [100, 10]) {
    try {
      const reference = within(REFERENCE_TIME * timeLimit, control, (signal) => attempt(gain, signal));
      if (reference) return reference;
    } catch (error) {
      if (!(error instanceof ComputationError)) throw error;
    }
  }
  return attempt(1, control.signal);
}

export function compareMethods(contest: Contest, timeLimit: number, control: RunControl): Comparison {
  const { problem, tolerance, distribution } = contest;
  const reference = tightReference(contest, timeLimit, partOfRun(control, 0, REFERENCE_SHARE));
  const { uncertainty } = reference;
  const entrants = contest.methods.flatMap((method) => {
    const entrant = { ...method, distribution };
    // Spared the distribution, auto does the same job as the moment methods.
    const spared = { ...method, name: "auto, moments only", distribution: false };
    return method.name === "auto" && uncertainty.counts !== null ? [entrant, spared] : [entrant];
  });
  const report = (done: number): void =>
    checkpoint(control, REFERENCE_SHARE + ((1 - REFERENCE_SHARE) * done) / (2 * entrants.length));
  const tried = entrants.map(({ name, make, distribution }, i) => {
    report(i);
    const run = (signal: RunControl["signal"]): Solution => solve(problem, make(), { tolerance, distribution, signal });
    return { name, run, first: tryMethod(run, timeLimit, control) };
  });
  // Timing waits until all have run, lest the first method pay for warming the code that they share.
  const rows = tried.map(({ name, run, first }, i): Row => {
    report(entrants.length + i);
    if (first.status !== "solved") return { name, trial: first };
    const trial = { ...first, seconds: warmTime(() => run(control.signal), first.seconds) };
    // As with `verify`, an error includes that of the reference, and so never flatters.
    const { moments, counts } = reference.differenceOf(trial.solution);
    const errors = {
      moments: moments + uncertainty.moments,
      counts: counts === null ? null : counts + (uncertainty.counts ?? 0),
    };
    return { name, trial, errors };
  });
  checkpoint(control, 1);
  return { rows, tolerance, uncertainty };
}

export function describeComparison({ rows: all, tolerance, uncertainty }: Comparison, findings: Findings): void {
  const rows = all
    .flatMap(({ name, trial, errors }) => (trial.status === "solved" && errors ? [{ name, ...trial, ...errors }] : []))
    .sort((a, b) => a.seconds - b.seconds);
  findings.value("tolerance", tolerance, "1");
  findings.value("referenceMomentError", uncertainty.moments, "1");
  findings.value("fastestForMoments", rows.find(({ moments }) => moments <= tolerance)?.name ?? "none");
  if (uncertainty.counts !== null) {
    const fastest = rows.find(({ moments, counts }) => counts !== null && Math.max(moments, counts) <= tolerance);
    findings.value("referenceCountError", uncertainty.counts, "1");
    findings.value("fastestForDistribution", fastest?.name ?? "none");
  }
  if (Math.max(uncertainty.moments, uncertainty.counts ?? 0) > tolerance / 4) {
    findings.warnings.push("The reference is not much tighter than the tolerance, so small errors are overstated.");
  }

  findings.column(
    "methods",
    "name",
    rows.map(({ name }) => name),
  );
  findings.column(
    "methods",
    "time",
    rows.map(({ seconds }) => seconds),
    "s",
  );
  findings.column(
    "methods",
    "momentError",
    rows.map(({ moments }) => moments),
    "1",
  );
  findings.column(
    "methods",
    "countError",
    rows.map(({ counts }) => counts),
    "1",
  );
  findings.column(
    "methods",
    "balanceError",
    rows.map(({ solution }) => solution.balanceError),
    "1",
  );
  findings.column(
    "methods",
    "steps",
    rows.map(({ solution }) => solution.cost.steps),
    "1",
  );
  findings.column(
    "methods",
    "warnings",
    rows.map(({ solution }) => [...new Set(solution.warnings.map(({ code }) => code))].join(", ")),
  );

  const others = all.flatMap(({ name, trial }) => (trial.status === "solved" ? [] : [{ name, ...trial }]));
  for (const key of ["name", "status", "reason"] as const)
    findings.column(
      "unsolved",
      key,
      others.map((row) => row[key]),
    );

  findings.figures = [figure("Moments and states", "largest relative error", "momentError")];
  if (rows.some(({ counts }) => counts !== null))
    findings.figures.push(figure("Size distribution", "L1 error of the counts", "countError"));
}

function figure(title: string, label: string, y: string): Figure {
  return {
    title,
    x: { label: "time taken", log: true },
    y: { label, log: true },
    series: [{ mark: "points", table: "methods", x: "time", y, groupBy: "name", named: true }],
  };
}
