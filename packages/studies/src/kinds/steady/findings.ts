import type { Branch, JointBranch, JointSteadyState, SteadyState } from "@ostwald/pbe-solvers";
import type { Findings } from "../../findings";
import type { Coordinate } from "../../population/coordinate";
import { describeSteadyParticles } from "../../population/steady-particles";
import type { UnitSystem } from "../../quantity/unit-system";
import type { Curve, Figure } from "../../report/figure";
import type { Axes } from "../population-balance/joint/axes";
import { type Column, momentColumns } from "../population-balance/joint/moment-columns";

/** The names that a steady result adds to those of a run in time. */
export const STEADY_NAMES: readonly string[] =
  "stability eigenvalueReal eigenvalueImaginary eigenvalueError hopf period name".split(" ");

export type AnyState = SteadyState | JointSteadyState;
export type AnyBranch = Branch | JointBranch;

/** Either may be missing from a study that failed. */
export interface Steady {
  readonly state?: AnyState;
  readonly branch?: AnyBranch;
}

export interface Terms {
  readonly coordinate: Coordinate | Axes;
  readonly units: UnitSystem;
  readonly parameter?: { readonly name: string; readonly unit?: string };
  /** Of a state. */
  unitOf(name: string): string | undefined;
  /** Writes what the kind's own solver adds to a steady state. */
  addOwn?(findings: Findings, state: SteadyState): void;
}

type Row = Pick<AnyBranch["points"][number], "parameter" | "moments" | "states">;

const BRANCH_MOMENTS = 4;
const KIND_NAMES = { hopf: "Hopf point", fold: "Fold", "branch-point": "Branch point" } as const;

export function stabilityOf({ real }: SteadyState["eigenvalue"]): string {
  return real < 0 ? "stable" : "unstable";
}

/** What is told of the particles in each row. In several coordinates the moments go by name, and else by order. */
function particleColumns(rows: readonly Pick<Row, "moments">[], { coordinate, units }: Terms): Column[] {
  const moment = (key: string | number): number[] => rows.map(({ moments }) => Reflect.get(moments, key));
  if (typeof coordinate === "object") return momentColumns(coordinate, Object.keys(rows[0].moments), moment);
  const columns = Array.from({ length: BRANCH_MOMENTS }, (_, order) => ({
    name: `m${order}`,
    values: moment(order),
    unit: units.momentUnit(coordinate === "length" ? order : 3 * order),
  }));
  if (coordinate !== "length") return columns;
  const third = moment(3);
  const d43 = moment(4).map((fourth, row) => fourth / third[row]);
  return [...columns, { name: "d43", values: d43, unit: units.lengthIsSI ? "m" : undefined }];
}

function addState(findings: Findings, state: AnyState, terms: Terms): void {
  const { coordinate, units, unitOf, addOwn } = terms;
  const rateUnit = units.timeIsSI ? "1/s" : undefined;
  if (typeof coordinate === "string" && "distribution" in state)
    describeSteadyParticles(findings, state, coordinate, units);
  else for (const { name, values, unit } of particleColumns([state], terms)) findings.value(name, values[0], unit);
  for (const [name, value] of Object.entries(state.states)) findings.value(name, value, unitOf(name));
  if ("distribution" in state) addOwn?.(findings, state);
  findings.value("stability", stabilityOf(state.eigenvalue));
  findings.value("eigenvalueReal", state.eigenvalue.real, rateUnit);
  findings.value("eigenvalueImaginary", state.eigenvalue.imaginary, rateUnit);
  findings.value("eigenvalueError", state.eigenvalueError, rateUnit);
}

function addBranch(findings: Findings, { points, bifurcations }: AnyBranch, terms: Terms): void {
  const { units, unitOf, parameter = { name: "parameter" } } = terms;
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
    for (const { name, values, unit } of particleColumns(rows, terms))
      findings.column(
        table,
        name,
        values.map((value) => value ?? null),
        unit,
      );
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

function particleCurves(coordinate: Terms["coordinate"]): string[][] {
  if (coordinate === "length")
    return [
      ["m0", "Number of particles"],
      ["m3", "Third moment"],
      ["d43", "Mean size"],
    ];
  if (coordinate === "volume")
    return [
      ["m0", "Number of particles"],
      ["m1", "Volume of particles"],
    ];
  const { names } = coordinate;
  return [
    [`m${"0".repeat(names.length)}`, "Number of particles"],
    ...names.map((name) => [`${name}Mean`, `Mean ${name}`]),
  ];
}

function branchFigures({ points, bifurcations }: AnyBranch, { coordinate, parameter }: Terms): Figure[] {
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
    ...particleCurves(coordinate).map(([y, title]) => along(y, title)),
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
  findings.value("status", "completed");
  findings.value("method", parts[0].method);
  findings.value("errorEstimate", Math.max(...estimates), "1");
  findings.value("balanceError", Math.max(...parts.map(({ balanceError }) => balanceError)), "1");
  if ("massFormula" in parts[0]) findings.value("ledgerOf", parts[0].massFormula);
  const own = state?.warnings.map(({ message }) => message) ?? [];
  const others = branch?.warnings.map(({ message }) => message).filter((message) => !own.includes(message)) ?? [];
  findings.warnings.push(...own, ...others.map((message) => `Along the branch: ${message}`));
}
