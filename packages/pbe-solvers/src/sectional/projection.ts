import { gaussLegendre } from "@ostwald/numerics/internal";
import { massOf, PANEL_POINTS, type Population } from "../population/population";
import type { Grid } from "./grid";
import { scale } from "./vectors";

/** Particles beyond the ends of a grid. */
export interface Outside {
  numberBelow: number;
  massBelow: number;
  numberAbove: number;
  massAbove: number;
}

function nothingOutside(): Outside {
  return { numberBelow: 0, massBelow: 0, numberAbove: 0, massAbove: 0 };
}

/** Collects particles in the cells 0 to `cells` - 1 of a grid, and then puts them on the pivots with their number and mass. */
export class Projection {
  readonly outside: Outside = nothingOutside();
  /** The true number in each cell. */
  readonly numbers: Float64Array;
  private readonly masses: Float64Array;

  constructor(
    private readonly grid: Grid,
    private readonly cells: number = grid.cells,
  ) {
    this.numbers = new Float64Array(cells);
    this.masses = new Float64Array(cells);
  }

  addParticles(size: number, number: number): void {
    this.collect(this.grid.cellOf(size), number, number * massOf(size, this.grid.massPower));
  }

  /** Adds a population whose sizes are all multiplied by `stretch`. */
  addPopulation({ atoms, panels, density }: Population, stretch = 1): void {
    const { edges, massPower, cells } = this.grid;
    for (let i = 0; i < atoms.sizes.length; i++) this.addParticles(stretch * atoms.sizes[i], atoms.numbers[i]);
    const rules = [gaussLegendre(3), gaussLegendre(6), gaussLegendre(PANEL_POINTS)];
    let cell = -1;
    for (let panel = 1; panel < panels.length; panel++) {
      const width = panels[panel] - panels[panel - 1];
      for (let lower = panels[panel - 1]; lower < panels[panel]; ) {
        while (cell < cells && edges[cell + 1] / stretch <= lower) cell++;
        const upper = cell < cells ? Math.min(edges[cell + 1] / stretch, panels[panel]) : panels[panel];
        const half = (upper - lower) / 2;
        // A small part of a panel needs few points for the same accuracy.
        const { nodes, weights } = rules[half < width / 400 ? 0 : half < width / 16 ? 1 : 2];
        let number = 0;
        let mass = 0;
        for (let q = 0; q < nodes.length; q++) {
          const size = lower + half * (1 + nodes[q]);
          const part = half * weights[q] * density(size);
          number += part;
          mass += part * massOf(stretch * size, massPower);
        }
        this.collect(cell, number, mass);
        lower = upper;
      }
    }
  }

  /** The counts. `totalMass` is what they and `outside` must weigh together, which corrects the quadrature. */
  counts(totalMass: number): Float64Array {
    const { numbers, masses, cells, outside } = this;
    const { pivots } = this.grid;
    const counts = new Float64Array(cells);
    let inside = 0;
    for (let i = 0; i < cells; i++) {
      if (numbers[i] === 0) continue;
      inside += masses[i];
      const excess = masses[i] - numbers[i] * pivots[i];
      const neighbour = excess > 0 ? i + 1 : i - 1;
      const movable = neighbour >= 0 && neighbour < cells && Math.abs(excess) > 1e-14 * masses[i];
      const moved = movable ? Math.min(excess / (pivots[neighbour] - pivots[i]), numbers[i]) : 0;
      counts[i] += numbers[i] - moved;
      if (movable) counts[neighbour] += moved;
    }
    const correction = totalMass / (inside + outside.massBelow + outside.massAbove) || 0;
    outside.massBelow *= correction;
    outside.massAbove *= correction;
    matchMass(this.grid, counts, inside * correction);
    return counts;
  }

  private collect(cell: number, number: number, mass: number): void {
    const { outside } = this;
    if (cell < 0) {
      outside.numberBelow += number;
      outside.massBelow += mass;
    } else if (cell >= this.cells) {
      outside.numberAbove += number;
      outside.massAbove += mass;
    } else {
      this.numbers[cell] += number;
      this.masses[cell] += mass;
    }
  }
}

/**
 * Gives the counts of the first cells the mass `target`, by moving one share of every cell to its neighbour. Where even
 * that cannot reach it, as when all lies below the first pivot, mass is kept and number is not.
 */
export function matchMass(grid: Grid, counts: Float64Array, target: number): void {
  const { pivots } = grid;
  const gap = target - grid.mass(counts);
  if (Math.abs(gap) > 1e-13 * target) {
    const step = gap > 0 ? 1 : -1;
    // The cell at the end towards which particles move can only receive.
    const end = gap > 0 ? counts.length - 1 : 0;
    const others = counts.length - 1;
    let reach = 0;
    for (let k = 1, i = end - step; k <= others; k++, i -= step) reach += counts[i] * (pivots[i + step] - pivots[i]);
    const share = reach === 0 ? 0 : Math.min(gap / reach, 1);
    for (let k = 1, i = end - step; k <= others; k++, i -= step) {
      const moved = share * counts[i];
      counts[i + step] += moved;
      counts[i] -= moved;
    }
  }
  const mass = grid.mass(counts);
  if (mass > 0) scale(counts, target / mass);
}
