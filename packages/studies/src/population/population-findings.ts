import type { SizeClasses, Solution } from "@ostwald/pbe-solvers";
import type { Findings } from "../findings";
import type { UnitSystem } from "../quantity/unit-system";
import type { Cell } from "../result";
import type { Coordinate } from "./coordinate";

const REPORTED_MOMENTS = 6;

/** The keys of the summary that `addSizes` and `addQuality` write, beside the moments. */
export const RESULT_NAMES: readonly string[] = "t d10 d50 d90 d32 d43 method status errorEstimate balanceError".split(
  " ",
);

type Solved = Omit<Solution, "initial" | "final" | "history" | "standardErrors"> & {
  readonly final: { readonly t: number; readonly moments: Float64Array };
  readonly history: { readonly moments: readonly Float64Array[] };
};

/** What a steady state has too. */
type Particles = Pick<Solved, "distribution"> &
  Partial<Pick<Solved, "history" | "initialDistribution">> & { readonly final: { readonly moments: Float64Array } };

/** Below these shares of the peaks of m0 and m3, what a grid still holds is the noise of its time steps. */
const NOISE = { 0: 1e-9, 3: 1e-15 };

/** For each row of a history, whether the particles have gone, so that they have no sizes. */
function goneRows(moments: readonly Float64Array[]): boolean[] {
  const [few, light] = ([0, 3] as const).map((order) => {
    let peak = 0;
    return Array.from(moments[order] ?? [], (moment) => {
      peak = Math.max(peak, moment);
      return moment < NOISE[order] * peak;
    });
  });
  return few.map((isFew, row) => isFew && light[row]);
}

function sphereDiameter(volume: number): number {
  return Math.cbrt((6 / Math.PI) * volume);
}

/** d32 and d43 of spheres, which are fractional moments of volume and so come from the classes. */
function meanDiameters({ count, mass }: SizeClasses): [d32: number, d43: number] {
  let [second, third, fourth] = [0, 0, 0];
  for (const [i, number] of count.entries()) {
    if (!(number > 0 && mass[i] > 0)) continue;
    const diameter = sphereDiameter(mass[i] / number);
    second += mass[i] / diameter;
    third += mass[i];
    fourth += mass[i] * diameter;
  }
  return [third / second, fourth / third];
}

export function volumeFractions(masses: Float64Array): Float64Array {
  const total = masses.reduce((sum, mass) => sum + mass, 0);
  return masses.map((mass) => (total > 0 ? mass / total : 0));
}

export function addClasses(
  findings: Findings,
  table: string,
  classes: SizeClasses,
  sizeUnit: string | undefined,
  countUnit: string | undefined,
): void {
  for (const edge of ["lower", "upper"] as const) findings.column(table, edge, classes[edge], sizeUnit);
  findings.column(table, "count", classes.count, countUnit);
  findings.column(table, "volumeFraction", volumeFractions(classes.mass), "1");
}

/** Writes how a run ended, and how far to trust it. */
export function addQuality(
  findings: Findings,
  solved: Omit<Solved, "final" | "history" | "distribution" | "initialDistribution"> & {
    readonly final: { readonly t: number };
  },
  timeUnit: string | undefined,
): void {
  const { final, status, method, errorEstimate, balanceError, warnings } = solved;
  findings.value("t", final.t, timeUnit);
  findings.value("status", status);
  findings.value("method", method);
  findings.value("errorEstimate", errorEstimate, "1");
  findings.value("balanceError", balanceError, "1");
  for (const [name, figure] of Object.entries(solved.diagnostics)) findings.value(name, figure, "1");
  findings.warnings.push(...warnings.map(({ message }) => message));
}

/** Writes the parts of a result that are the same for every population balance. */
export class PopulationFindings<Given extends Particles = Solved> {
  constructor(
    private readonly findings: Findings,
    private readonly solved: Given,
    private readonly coordinate: Coordinate,
    private readonly units: UnitSystem,
  ) {}

  private get lengthPower(): number {
    return this.coordinate === "length" ? 1 : 3;
  }

  addMoments(): void {
    const { final, history } = this.solved;
    for (let order = 0; order < REPORTED_MOMENTS; order++) {
      const unit = this.units.momentUnit(order * this.lengthPower);
      this.findings.value(`m${order}`, final.moments[order] ?? null, unit);
      if (!history) continue;
      const unknown = (): Cell[] => Array.from(history.moments[0], () => null);
      this.findings.column("history", `m${order}`, history.moments[order] ?? unknown(), unit);
    }
  }

  /** All are lengths: for a volume coordinate, the diameters of spheres. */
  addSizes(): void {
    const { distribution, final } = this.solved;
    const unit = this.units.lengthIsSI ? "m" : undefined;
    const isLength = this.coordinate === "length";
    const gone = goneRows(this.solved.history?.moments ?? []);
    const isEmpty = gone.at(-1) && this.solved.history?.moments[0].at(-1) === final.moments[0];
    for (const name of ["d10", "d50", "d90"] as const) {
      const size = (isEmpty ? null : distribution?.massPercentiles?.[name]) ?? Number.NaN;
      this.findings.value(name, isLength ? size : sphereDiameter(size), unit);
    }
    const [, , m2, m3, m4] = final.moments;
    const [d32, d43] = isLength ? [m3 / m2, m4 / m3] : distribution ? meanDiameters(distribution) : [null, null];
    this.findings.value("d32", isEmpty ? null : d32, unit);
    this.findings.value("d43", isEmpty ? null : d43, unit);
    if (!isLength || !this.solved.history) return;
    const { moments } = this.solved.history;
    for (const order of [3, 4]) {
      const means = moments[0].map((_, row) =>
        gone[row] ? Number.NaN : moments[order]?.[row] / moments[order - 1]?.[row],
      );
      this.findings.column("history", `d${order}${order - 1}`, means, unit);
    }
  }

  addDistributions(): void {
    const sizeUnit = this.coordinate === "length" ? "m" : "m3";
    for (const table of ["initialDistribution", "distribution"] as const) {
      const classes = this.solved[table];
      if (!classes) continue;
      addClasses(this.findings, table, classes, this.units.lengthIsSI ? sizeUnit : undefined, this.units.momentUnit(0));
    }
  }

  addQuality(this: PopulationFindings<Solved>): void {
    addQuality(this.findings, this.solved, this.units.timeIsSI ? "s" : undefined);
  }
}
