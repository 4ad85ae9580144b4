import { findRoot } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import {
  type PkaValues,
  type ResidueModel,
  type Structure,
  titrationCurve,
  toMassVirial,
  type VirialCondition,
  type VirialPoint,
  type VirialResult,
} from "@ostwald/protein-virial";
import type { Findings } from "../../findings";
import { CUBIC_ANGSTROM } from "./conditions";
import { AXES, type AxisName, virialFigures } from "./figures";

export interface Outcome {
  readonly structure: Structure;
  readonly pKa?: PkaValues;
  readonly model: ResidueModel;
  readonly result: VirialResult;
  readonly measured?: { readonly condition: VirialCondition; readonly B2: number };
}

const MASS_UNIT = "mol mL/g2";
const UNITS = { ionicStrength: "mol/m3", pH: "1", temperature: "K" } as const;
const NAMES = Object.keys(AXES) as AxisName[];
/** The range of B2, in mol mL/g², in which proteins tend to crystallize. It is a rule of thumb. */
const WINDOW = [-1e-4, -8e-4];
const TITRATION_POINTS = 141;

function inSI(condition: VirialCondition, axis: AxisName): number | null {
  return axis === "ionicStrength"
    ? Number((1000 * condition.ionicStrength).toPrecision(14))
    : (condition[axis] ?? null);
}

function nameOf({ ionicStrength, pH, temperature }: VirialCondition, axes: readonly AxisName[]): string {
  const words = {
    ionicStrength: `${show(ionicStrength)} M`,
    pH: `pH ${show(pH)}`,
    temperature: `${show(temperature - 273.15)} °C`,
  };
  return axes.map((axis) => words[axis]).join(", ");
}

function errorOf({ standardError, meshError }: VirialPoint): number {
  return Math.hypot(standardError, meshError);
}

function addSummary({ model, result }: Outcome, findings: Findings): void {
  const { points, hardCore } = result;
  const isOneCharge = points.every(({ netCharge }) => netCharge === points[0].netCharge);
  // A sweep keeps only the summary.
  if (points.length === 1) {
    findings.value("B2", points[0].B2 * CUBIC_ANGSTROM, "m3");
    findings.value("B2Error", errorOf(points[0]) * CUBIC_ANGSTROM, "m3");
    findings.value("massB2", toMassVirial(points[0].B2, model.molarMass), MASS_UNIT);
  }
  findings.value("residues", model.spheres.length, "1");
  findings.value("molarMass", model.molarMass / 1000, "kg/mol");
  findings.value("netCharge", isOneCharge ? points[0].netCharge : null, "e");
  findings.value("hardCore", hardCore * CUBIC_ANGSTROM, "m3");
  findings.value("massHardCore", toMassVirial(hardCore, model.molarMass), MASS_UNIT);
  findings.value("hardCoreError", result.hardCoreError * CUBIC_ANGSTROM, "m3");
  findings.value("dispersionScale", result.dispersionScale, "1");
  if (result.dispersionScaleError > 0) findings.value("dispersionScaleError", result.dispersionScaleError, "1");
  const errors = points.map((point) => errorOf(point) / Math.max(hardCore, Math.abs(point.B2) / 10));
  findings.value("errorEstimate", Math.max(...errors), "1");
  findings.value("status", result.status);
  findings.value("screenedPoses", result.cost.screenedPoses, "1");
  findings.value("coupledPoses", result.cost.coupledPoses, "1");
}

/** `virial` is in SI, and `coefficients` has the same values as experiments report them. */
function addCoefficients({ model, result }: Outcome, names: readonly string[], findings: Findings): void {
  const { points } = result;
  const column = (name: string, cell: (point: VirialPoint) => number | null, unit: string): void =>
    findings.column("virial", name, points.map(cell), unit);
  for (const axis of NAMES) column(axis, ({ condition }) => inSI(condition, axis), UNITS[axis]);
  column("netCharge", (point) => point.netCharge, "e");
  findings.column("coefficients", "name", names);
  for (const name of ["B2", "B2Error", "electrostatic", "dispersion", "correction"] as const) {
    const volumeOf = (point: VirialPoint): number => (name === "B2Error" ? errorOf(point) : point[name]);
    column(name, (point) => volumeOf(point) * CUBIC_ANGSTROM, "m3");
    const values = points.map((point) => toMassVirial(volumeOf(point), model.molarMass));
    findings.column("coefficients", name, values, MASS_UNIT);
  }
  for (const name of ["correctionError", "standardError", "meshError"] as const) {
    column(name, (point) => point[name] * CUBIC_ANGSTROM, "m3");
  }
  column("massB2", ({ B2 }) => toMassVirial(B2, model.molarMass), MASS_UNIT);
  column("orientations", (point) => point.orientations, "1");
  column("coupledPoses", (point) => point.coupledPoses, "1");
}

/** B2 in the order of the axis, with the curve that each value belongs to. */
function addCurves({ model, result }: Outcome, axis: AxisName, groups: readonly string[], findings: Findings): void {
  const rows = result.points
    .map(({ condition, B2 }, k) => ({ series: groups[k], x: inSI(condition, axis) ?? 0, B2 }))
    .sort((a, b) => a.x - b.x);
  findings.column(
    "curves",
    "series",
    rows.map(({ series }) => series),
  );
  findings.column(
    "curves",
    axis,
    rows.map(({ x }) => x),
    UNITS[axis],
  );
  findings.column(
    "curves",
    "B2",
    rows.map(({ B2 }) => toMassVirial(B2, model.molarMass)),
    MASS_UNIT,
  );
}

function addMeanForce(points: readonly VirialPoint[], names: readonly string[], findings: Findings): void {
  const curves = points.map(({ meanForce }) => meanForce).filter((_, k) => names.indexOf(names[k]) === k);
  const distinct = [...new Set(names)];
  findings.column(
    "meanForce",
    "condition",
    curves.flatMap(({ energy }, k) => Array.from(energy, () => distinct[k])),
  );
  findings.column(
    "meanForce",
    "separation",
    curves.flatMap(({ separation }) => Array.from(separation, (r) => r * 1e-10)),
    "m",
  );
  findings.column(
    "meanForce",
    "energy",
    curves.flatMap(({ energy }) => Array.from(energy)),
    "1",
  );
}

function addTitration({ structure, pKa }: Outcome, findings: Findings): void {
  const pH = Array.from({ length: TITRATION_POINTS }, (_, k) => (14 * k) / (TITRATION_POINTS - 1));
  const charges = titrationCurve(structure, pH, { pKa });
  findings.column("titration", "pH", pH, "1");
  findings.column("titration", "netCharge", charges, "e");
  const chargeAt = (value: number): number => titrationCurve(structure, [value], { pKa })[0];
  const changesSign = charges[0] * charges[TITRATION_POINTS - 1] < 0;
  findings.value("isoelectricPoint", changesSign ? findRoot(chargeAt, 0, 14, { absoluteTolerance: 1e-6 }) : null, "1");
}

/** The outline of the window, over the values of the axis. */
function addWindow(values: readonly number[], axis: AxisName, findings: Findings): void {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const margin = least < most ? 0 : axis === "ionicStrength" ? least / 2 : 1;
  const [left, right] = [least - margin, most + margin];
  findings.column("window", "condition", [left, right, right, left, left], UNITS[axis]);
  findings.column(
    "window",
    "B2",
    [0, 0, 1, 1, 0].map((edge) => WINDOW[edge]),
    MASS_UNIT,
  );
}

export function describeVirial(outcome: Outcome, findings: Findings): void {
  const { result, measured, model } = outcome;
  const conditions = result.points.map(({ condition }) => condition);
  const countOf = (axis: AxisName): number => new Set(conditions.map((condition) => condition[axis])).size;
  const varied = NAMES.filter((name) => countOf(name) > 1);
  const [axis = "ionicStrength", ...others] = [...varied].sort((a, b) => countOf(b) - countOf(a));
  const names = conditions.map((condition) => nameOf(condition, varied.length > 0 ? varied : [axis]));
  const groups = conditions.map((condition) => nameOf(condition, others) || "model");
  const titrates = conditions[0].pH !== undefined;
  addSummary(outcome, findings);
  addCoefficients(outcome, names, findings);
  addCurves(outcome, axis, groups, findings);
  addMeanForce(result.points, names, findings);
  if (titrates) addTitration(outcome, findings);
  if (measured) {
    for (const name of NAMES) findings.column("measured", name, [inSI(measured.condition, name)], UNITS[name]);
    findings.column("measured", "B2", [toMassVirial(measured.B2, model.molarMass)], MASS_UNIT);
  }
  const drawn = measured ? [...conditions, measured.condition] : conditions;
  addWindow(
    drawn.map((condition) => inSI(condition, axis) ?? 0),
    axis,
    findings,
  );
  findings.figures = virialFigures(axis, [...new Set(names)], titrates, measured !== undefined);
  findings.warnings.push(...result.warnings.map(({ message }) => message));
}
