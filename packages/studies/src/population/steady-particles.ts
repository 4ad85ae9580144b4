import type { SizeClasses } from "@ostwald/pbe-solvers";
import type { Findings } from "../findings";
import type { UnitSystem } from "../quantity/unit-system";
import { populationFigures } from "../report/population-figures";
import type { Coordinate } from "./coordinate";
import { PopulationFindings } from "./population-findings";

interface SteadyParticles {
  readonly moments: ArrayLike<number | null>;
  readonly distribution: SizeClasses | null;
}

/** Writes the moments, the mean sizes and the distribution of a steady state, with its figures. */
export function describeSteadyParticles(
  findings: Findings,
  { moments, distribution }: SteadyParticles,
  coordinate: Coordinate,
  units: UnitSystem,
): void {
  const final = { moments: Float64Array.from(moments, (moment) => moment ?? Number.NaN) };
  const population = new PopulationFindings(findings, { final, distribution }, coordinate, units);
  population.addMoments();
  population.addSizes();
  population.addDistributions();
  for (const figure of populationFigures(findings.tables, coordinate)) {
    // There is no start and no end to tell apart.
    findings.figures.push({ ...figure, series: figure.series.map(({ label: _, ...series }) => series) });
  }
}
