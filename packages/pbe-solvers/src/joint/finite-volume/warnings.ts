import type { Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { percent } from "../../sectional/grid-warnings";
import { pure } from "../orders";
import type { JointModel } from "../problem/model";
import { marginalsOn } from "./axis";
import type { GridRun } from "./grid-run";
import { massBeyond } from "./place";

/** A loss is reported from this share of the tolerance on. */
const LOSS_SHARE = 0.1;
/** Cells are too wide if the mean size, or the standard deviation at the start, is less than so many of them. */
const CELLS_TO_MEAN = 4;
const CELLS_TO_DEVIATION = 0.7;
/** Of removal's rate times the time to cross a cell. At this value the moments of a continuous vessel are some 3% out. */
const MOST_REMOVED = 0.3;
/** Nuclei may enter above their own size by this share of the mean size. */
const HEAD_START = 0.01;

/** What the grid has cost the result of a run that is done. */
export function gridWarnings(model: JointModel, run: GridRun, tolerance: number): Warning[] {
  const { lost, axes, cells, forecast } = run;
  const warnings: Warning[] = [];
  const number = cells.moment([0, 0]);
  const { ledger } = run.timeline.snapshots[run.timeline.snapshots.length - 1];
  const allNumber = lost.numbers.flat().reduce((sum, part) => sum + part, number);
  const allMass = forecast.massIn(forecast.start) + massBeyond(lost) + ledger.removed;
  const marginals = marginalsOn(axes, cells.present);
  for (const [d, name] of model.coordinates.entries()) {
    const { from, to, widths } = axes[d];
    const grid = `grid[${d}]`;
    for (const side of [0, 1]) {
      const [numberShare, massShare] = [lost.numbers[d][side] / allNumber, lost.masses[d][side] / allMass || 0];
      if (!(Math.max(ledger.removed > 0 ? 0 : numberShare, massShare) > LOSS_SHARE * tolerance)) continue;
      const where = side
        ? `beyond the end of the grid at ${name} = ${show(to)}. Raise ${grid}.to, or set ${grid}.extend.`
        : `below the start of the grid at ${name} = ${show(from)}. Lower ${grid}.from.`;
      const message =
        `${show(lost.numbers[d][side])} particles, with ${percent(massShare)} of the mass ` +
        `(${show(lost.masses[d][side])} of ${model.mass.formula}), were lost ${where}`;
      warnings.push({ code: "mass-lost", message });
    }

    const coarse = (message: string): number => warnings.push({ code: "coarse-grid", message });
    const advice = `Give ${grid} more cells or a shorter range.`;
    const [seeds, first, second] = [0, 1, 2].map((order) => model.initial.moment(pure(2, d, order)));
    const deviation = Math.sqrt(Math.max(second / seeds - (first / seeds) ** 2, 0));
    const width = widths[axes[d].cellOf(first / seeds)];
    const mean = axes[d].moment(marginals[d], 1) / number;
    // What is left of a population that has all but dissolved does not count.
    const remains = number > tolerance * seeds;
    if (remains && mean < CELLS_TO_MEAN * widths[0] && from === 0) {
      coarse(`The mean of ${name} ends within ${CELLS_TO_MEAN} cells of zero, so it is not resolved. ${advice}`);
    } else if (deviation < CELLS_TO_DEVIATION * width) {
      const spread = deviation > 1e-6 * width ? `a standard deviation of ${show(deviation)}` : "one value";
      coarse(`The seeds have ${spread} in ${name}, and cells of ${show(width)} overstate their spread. ${advice}`);
    }
    const nucleus = model.nucleation?.size[d] ?? Infinity;
    if (from - nucleus > HEAD_START * mean) {
      coarse(`Nuclei of ${name} = ${show(nucleus)} enter the grid at ${show(from)}, too large. Lower ${grid}.from.`);
    }
  }
  const removedPerCell = forecast.removalRate / run.splitting.crossingRate;
  if (model.nucleation && removedPerCell > MOST_REMOVED && removedPerCell < Infinity) {
    const message =
      `Removal takes ${percent(-Math.expm1(-removedPerCell))} of the smallest particles while they cross one cell, so the ` +
      "number that survives is not resolved. Use more cells, or geometric ones.";
    warnings.push({ code: "coarse-grid", message });
  }
  return warnings;
}
