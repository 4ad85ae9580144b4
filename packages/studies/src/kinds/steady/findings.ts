import type { Branch, SteadyState } from "@ostwald/pbe-solvers";
import type { Findings } from "../../findings";
import type { Coordinate } from "../../population/coordinate";
import { describeSteadyParticles } from "../../population/steady-particles";
import type { UnitSystem } from "../../quantity/unit-system";
import type { Curve, Figure } from "../../report/figure";

/** The names that a steady result adds to those of a run in time. */
export const STEADY_NAMES: readonly string[] =
  "stability eigenvalueReal eigenvalueImaginary eigenvalueError hopf period name".split(" ");

/** Either may be missing from a study that failed. */
export interface Steady {
  readonly state?: SteadyState;
  readonly branch?: Branch;
}

export interface Terms {
  readonly coordinate: Coordinate;
  readonly units: UnitSystem;
  readonly parameter?: { readonly name: string; readonly unit?: string };
  /** Of a state. */
  unitOf(name: string): string | undefined;
}

type Row = Pick<Branch["points"][number], "parameter" | "moments" | "states">;

const BRANCH_MOMENTS = 4;
const KIND_NAMES = { hopf: "Hopf point", fold: "Fold", "branch-point": "Branch point" } as const;

function stabilityOf({ real }: SteadyState["eigenvalue"]): string {
  return real < 0 ? "stable" : "unstable";
}

function addState(findings: Findings, state: SteadyState, { coordinate, units, unitOf }: Terms): void {
  const rateUnit = units.timeIsSI ? "1/s" : undefined;
  describeSteadyParticles(findings, state, coordinate, units);
  for (const [name, value] of Object.entries(state.states)) findings.value(name, value, unitOf(name));
  findings.value("stability", stabilityOf(state.eigenvalue));
  findings.value("eigenvalueReal", state.eigenvalue.real, rateUnit);
  findings.value("eigenvalueImaginary", state.eigenvalue.imaginary, rateUnit);
  findings.value("eigenvalueError", state.eigenvalueError, rateUnit);
}

function addBranch(findings: Findings, { points, bifurcations }: Branch, terms: Terms): void {
  const { coordinate, units, unitOf, parameter = { name: "parameter" } } = terms;
  const [timeUnit, rateUnit] = units.timeIsSI ? ["s", "1/s"] : [];
  const addRows = (table: string, rows: readonly Row[]): void => {
    const add = (name: string, read: (row: Row) => number | undefined, unit?: string): void =>
      findings.column(
        table,
        name,
        rows.map((row) => read(row) ?? null),
        unit,
      );
    add(parameter.name, (row) => row.parameter, parameter.unit);
    for (let order = 0; order < BRANCH_MOMENTS; order++) {
      add(`m${order}`, (row) => row.moments[order], units.momentUnit(coordinate === "length" ? order : 3 * order));
    }
    if (coordinate === "length")
      add("d43", ({ moments }) => moments[4] / moments[3], units.lengthIsSI ? "m" : undefined);
    for (const name of Object.keys(points[0].states)) add(name, (row) => row.states[name], unitOf(name));
  };
  const eigenvalues = points.map(({ eigenvalue }) => eigenvalue);
  addRows("branch", points);
  findings.column(
    "branch",
    "eigenvalueReal",
    eigenvalues.map(({ real }) => real),
    rateUnit,
  );
  findings.column(
    "branch",
    "eigenvalueImaginary",
    eigenvalues.map(({ imaginary }) => imaginary),
    rateUnit,
  );
  findings.column("branch", "stability", eigenvalues.map(stabilityOf));

  const hopfs = bifurcations.filter(({ kind }) => kind === "hopf");
  const hopf = hopfs.find(({ wasStable }) => wasStable) ?? hopfs.at(0);
  findings.value("hopf", hopf?.parameter ?? null, parameter.unit);
  findings.value("period", hopf?.period ?? null, timeUnit);
  if (bifurcations.length === 0) return;
  findings.column(
    "bifurcations",
    "name",
    bifurcations.map(({ kind }) => KIND_NAMES[kind]),
  );
  addRows("bifurcations", bifurcations);
  findings.column(
    "bifurcations",
    "period",
    bifurcations.map(({ period }) => period),
    timeUnit,
  );
}

function branchFigures({ points, bifurcations }: Branch, { coordinate, parameter }: Terms): Figure[] {
  const x = parameter?.name ?? "parameter";
  const hasUnstable = points.some(({ eigenvalue }) => eigenvalue.real >= 0);
  const along = (y: string, title: string, label: string = y): Figure => {
    const series: Curve[] = [{ mark: "line", table: "branch", x, y, ...(hasUnstable && { label: "Steady state" }) }];
    if (hasUnstable)
      series.push({ mark: "points", table: "branch", x, y, where: { stability: "unstable" }, label: "Unstable" });
    if (bifurcations.length > 0 && !y.startsWith("eigenvalue")) {
      series.push({ mark: "points", table: "bifurcations", x, y, groupBy: "name" });
    }
    return { title, x: { label: x }, y: { label }, series };
  };
  const swings = points.some(({ eigenvalue }) => eigenvalue.imaginary > 0);
  return [
    along("eigenvalueReal", "Leading eigenvalue: growth rate", "Real part"),
    ...(swings ? [along("eigenvalueImaginary", "Leading eigenvalue: frequency", "Imaginary part")] : []),
    along("m0", "Number of particles"),
    ...(coordinate === "length"
      ? [along("m3", "Third moment"), along("d43", "Mean size")]
      : [along("m1", "Volume of particles")]),
    ...Object.keys(points[0].states).map((name) => along(name, name)),
  ];
}

export function describeSteady(findings: Findings, { state, branch }: Steady, terms: Terms): void {
  if (state) addState(findings, state, terms);
  if (branch) {
    addBranch(findings, branch, terms);
    findings.figures.unshift(...branchFigures(branch, terms));
  }
  const parts = [state, branch].filter((part) => part !== undefined);
  const estimates = parts.map(({ errorEstimate }) => errorEstimate ?? Number.NaN);
  findings.value("status", "finished");
  findings.value("method", parts[0].method);
  findings.value("errorEstimate", Math.max(...estimates), "1");
  findings.value("balanceError", Math.max(...parts.map(({ balanceError }) => balanceError)), "1");
  const own = state?.warnings.map(({ message }) => message) ?? [];
  const others = branch?.warnings.map(({ message }) => message).filter((message) => !own.includes(message)) ?? [];
  findings.warnings.push(...own, ...others.map((message) => `Along the branch: ${message}`));
}
