import { massOf } from "../population/population";
import type { CompiledLaw, Model } from "../problem/model";
import type { Instant } from "../run/instant";
import {
  bookGrowth,
  FIRST_STATE,
  GROWN,
  HeadTolerance,
  headLength,
  LOST,
  NUCLEATED,
  writeStateRates,
} from "../run/ledger";
import { CellParticles } from "../sectional/cell-particles";
import { CellVector, MASS, NUMBER } from "../sectional/cell-vector";
import type { Grid } from "../sectional/grid";
import { dot } from "../sectional/vectors";
import type { LimiterFunction } from "./limiters";
import { LinearProfile } from "./linear-profile";
import { Nuclei } from "./nuclei";
import { type Moved, Profile } from "./profile";
import { writeShiftScales } from "./shift-scales";

/** The unknowns after the ledger and the states: the three of `Nuclei`, then the shifts. */
const [BORN, DISTANCES, FRONT, SHIFTS] = [0, 1, 2, 3];
/** The share of the particles, in step tolerances, whose growth rate may be held constant. */
const FEW = 50;
/** A negligible share of the time so far. */
const MOMENT = 1e-6;

/**
 * Growth, nucleation and the states over one sweep, as ordinary differential equations. The counts are no unknowns: they
 * follow from those at the start by a remap. An edge's shift D obeys dD/dt = G(edge - D).
 */
export class GrowthEquations {
  readonly length: number;
  /** The place of the first edge's shift. */
  readonly firstShift: number;
  /** Whether a state supplies the mass that forms. */
  readonly coupled: boolean;
  /** Particles that set out below this size dissolved before growth resumed. */
  floor = 0;
  /** Set whenever the rates find the particles at the first edge shrinking, or growing. */
  shrinking = false;
  growing = false;

  private readonly head: number;
  private readonly stride: 0 | 1;
  private readonly start: CellVector;
  private readonly profile: Profile | LinearProfile;
  private readonly nuclei: Nuclei;
  private readonly headTolerance: HeadTolerance;
  private readonly particles: CellParticles;
  /** The counts for laws, and the unknowns from which they have yet to be made. */
  private readonly seen: Moved;
  private pending: Float64Array | undefined;
  private readonly moved: Moved;
  /** The length against which the error of each shift counts. */
  private readonly shiftScales: Float64Array;
  /** Those born in a moment at the latest rate. As nucleation sets in, no error can be small against fewer. */
  private fewNuclei = 0;
  /** The nucleation rate over the growth rate of the nuclei, at the latest evaluation. */
  private birthDensity = 0;
  private startTime = 0;
  private startNumber = 0;
  private startMass = 0;
  /** The sum of the widths of the cells of all particles. */
  private startWidths = 0;
  /** Below these sizes the growth rate is held constant, for nuclei and for edges. NaN until a sweep has found them. */
  private smallestNucleus = 0;
  private smallestOrigin = 0;

  constructor(
    private readonly model: Model,
    private readonly grid: Grid,
    private readonly now: Instant,
    limiter: LimiterFunction,
    private readonly tolerance: number,
  ) {
    this.head = headLength(model);
    this.firstShift = this.head + SHIFTS;
    this.stride = model.growth?.dependsOnSize ? 1 : 0;
    this.length = this.firstShift + 1 + this.stride * grid.cells;
    this.shiftScales = new Float64Array(this.length - this.firstShift);
    this.coupled = model.states.some((state) => state.perMassFormed !== 0);
    this.start = new CellVector(model, grid);
    const shifts = { first: this.firstShift, stride: this.stride };
    this.profile = new (limiter.unlimited ? LinearProfile : Profile)(grid, limiter, shifts);
    this.nuclei = new Nuclei(grid, model.nucleation?.size ?? 0, model.growth !== undefined);
    this.headTolerance = new HeadTolerance(model, tolerance);
    this.seen = { counts: new Float64Array(grid.cells), below: 0, above: 0 };
    this.moved = { ...this.seen };
    this.particles = new CellParticles(grid, () => {
      if (this.pending) this.move(this.pending, this.floor, this.seen);
      this.pending = undefined;
      return this.seen.counts;
    });
  }

  get startsEmpty(): boolean {
    return this.startNumber === 0;
  }

  /** Starts from `state`, and writes the unknowns to `y`. */
  begin(t: number, state: CellVector, y: Float64Array): void {
    const { grid, start } = this;
    start.all.set(state.all);
    this.profile.fit(start.counts);
    if (this.birthDensity > 0 && this.profile instanceof Profile)
      this.profile.addStep(this.nuclei.origin, this.birthDensity);
    this.startTime = t;
    this.startNumber = grid.moment(start.counts, 0);
    this.startMass = grid.mass(start.counts);
    this.startWidths = dot(start.counts, grid.widths);
    if (this.stride) writeShiftScales(grid, start.counts, this.shiftScales);
    else this.shiftScales[0] = 0.01 * (this.startWidths / this.startNumber || grid.widths[0]);
    this.floor = grid.from;
    this.smallestOrigin = Number.NaN;
    y.fill(0);
    for (let i = 0; i < this.head; i++) y[i] = start.all[i];
  }

  rates(t: number, y: Float64Array, dydt: Float64Array): void {
    const { model, now, head, nuclei } = this;
    const { growth, nucleation, massPower } = model;
    this.pending = y;
    now.set(t, this.particles, y, FIRST_STATE);
    dydt.fill(0);
    if (nucleation) {
      dydt[head + BORN] = nucleation.rate.at(now)(0, 0);
      this.fewNuclei = dydt[head + BORN] * MOMENT * Math.max(t, 1e-3 * model.end);
      dydt[NUCLEATED] = dydt[head + BORN] * (growth ? massOf(nucleation.size, massPower) : nuclei.entryMass);
    }
    if (growth) {
      this.writeSpeeds(growth, y, dydt);
      this.birthDensity = dydt[head + BORN] / dydt[head + FRONT];
      // Where no state waits for it, `read` books the growth afterwards.
      if (this.coupled)
        dydt[GROWN] = this.profile.massRate(y, dydt, this.floor) + this.nucleiMassRate(t, y, dydt) - dydt[NUCLEATED];
    }
    writeStateRates(model, now, dydt);
  }

  allowedError(before: Float64Array, after: Float64Array, allowed: Float64Array): void {
    const { head, tolerance } = this;
    const { widths } = this.grid;
    this.headTolerance.write(before, after, allowed);
    const born = Math.abs(after[head + BORN]) + this.fewNuclei;
    const typicalWidth = this.startWidths / this.startNumber || 0;
    const length = Math.max(Math.abs(after[head + FRONT]), typicalWidth, widths[0]);
    allowed[head + BORN] = tolerance * (born + 0.01 * this.startNumber);
    allowed[head + DISTANCES] = 10 * tolerance * (this.startNumber + born) * length;
    allowed[head + FRONT] = tolerance * length;
    for (let k = this.firstShift; k < after.length; k++) {
      allowed[k] = tolerance * Math.max(Math.abs(after[k]), this.shiftScales[k - this.firstShift]);
    }
  }

  /** The distance that all particles together have moved, over the sum of the widths of their cells. */
  courantNumber(y: Float64Array): number {
    const { grid, head, firstShift, nuclei } = this;
    let distance = this.startNumber * Math.abs(y[firstShift]);
    if (this.stride) {
      const { counts } = this.start;
      distance = 0;
      for (let i = 0; i < grid.cells; i++) {
        // An origin far below the grid says nothing of how far these particles went.
        const shift = Math.min(y[firstShift + i] + y[firstShift + i + 1], 4 * (grid.edges[i + 1] - grid.from));
        distance += (counts[i] * Math.abs(shift)) / 2;
      }
    }
    const born = Math.max(y[head + BORN], 0);
    const reach = nuclei.reach(born, y[head + DISTANCES], y[head + FRONT]);
    const width = grid.widths[Math.min(grid.cellOf(nuclei.origin + reach / 2), grid.cells - 1)];
    return (distance + born * reach) / (this.startWidths + born * width) || 0;
  }

  /** Writes the vessel's state for the unknowns `y`. Returns the growth that `y` had not booked, and that `out` has. */
  read(y: Float64Array, floor: number, out: CellVector): number {
    const { grid, start, moved, model } = this;
    moved.counts = out.counts;
    this.move(y, floor, moved);
    for (let i = 0; i < this.head; i++) out.all[i] = y[i];
    const massBelow = moved.below * massOf(grid.from, grid.massPower);
    const lost = massBelow + moved.above * massOf(grid.to, grid.massPower);
    out.all[LOST] = start.all[LOST] + lost;
    // Particles that reach size zero have dissolved, and are not lost.
    out.below[NUMBER] = start.below[NUMBER] + (grid.from > 0 ? moved.below : 0);
    out.below[MASS] = start.below[MASS] + massBelow;
    if (!model.growth) return 0;
    const grown = grid.mass(out.counts) + lost - this.startMass - (y[NUCLEATED] - start.all[NUCLEATED]);
    const remainder = grown - (y[GROWN] - start.all[GROWN]);
    bookGrowth(model, out.all, remainder);
    // The same again, without the round-off of a booking far larger than the change.
    out.all[GROWN] = start.all[GROWN] + grown;
    return remainder;
  }

  private move(y: Float64Array, floor: number, out: Moved): void {
    const { head } = this;
    this.profile.remap(y, floor, out);
    this.nuclei.place(y[head + BORN], y[head + DISTANCES], y[head + FRONT], out);
  }

  private writeSpeeds(growth: CompiledLaw, y: Float64Array, dydt: Float64Array): void {
    const { head, firstShift, now } = this;
    const { edges, cells, to } = this.grid;
    const born = y[head + BORN];
    if (this.stride === 0) {
      const speed = growth.at(now)(0, 0);
      dydt[firstShift] = dydt[head + FRONT] = speed;
      dydt[head + DISTANCES] = born * speed;
    } else {
      if (Number.isNaN(this.smallestOrigin)) this.findSmallestSizes(growth);
      const { smallestOrigin, smallestNucleus } = this;
      const speed = growth.at(now);
      for (let edge = 0; edge <= cells; edge++) {
        dydt[firstShift + edge] = speed(clamp(edges[edge] - y[firstShift + edge], smallestOrigin, to), 0);
      }
      if (this.model.nucleation) {
        const { origin } = this.nuclei;
        const mean = born > 0 ? y[head + DISTANCES] / born : 0;
        dydt[head + FRONT] = speed(clamp(origin + y[head + FRONT], smallestNucleus, to), 0);
        dydt[head + DISTANCES] = born * speed(clamp(origin + mean, smallestNucleus, to), 0);
      }
    }
    this.shrinking ||= dydt[firstShift] < 0;
    this.growing ||= dydt[firstShift] > 0;
  }

  /**
   * Holding the rate where next to no particles are spares the steps that a singularity at zero would take, and lets a rate
   * that vanishes as a root carry particles to and from zero in a finite time. One in proportion to size must not.
   */
  private findSmallestSizes(growth: CompiledLaw): void {
    const { from, widths, edges, cells } = this.grid;
    const { counts } = this.start;
    let first = 0;
    for (let left = FEW * this.tolerance * this.startNumber; first < cells - 1 && counts[first] < left; first++) {
      left -= counts[first];
    }
    const inside = from || widths[0] / 4;
    const speed = growth.unchecked(this.now);
    const proportional = from === 0 && Math.abs(speed(1e-9 * inside, 0)) < 1e-8 * Math.abs(speed(inside, 0));
    this.smallestNucleus = proportional ? 1e-12 * inside : inside;
    this.smallestOrigin = proportional ? 1e-12 * inside : Math.max(inside, edges[first] / 2);
  }

  /** By a difference over a millionth of the sweep so far. `read` settles what that misses. */
  private nucleiMassRate(t: number, y: Float64Array, dydt: Float64Array): number {
    const { head, nuclei } = this;
    const [born, distances, front] = [head + BORN, head + DISTANCES, head + FRONT];
    const dt = 1e-6 * (t - this.startTime);
    if (!(y[born] > 0 && dt > 0)) return dydt[born] * nuclei.entryMass;
    const later = nuclei.place(
      y[born] + dt * dydt[born],
      y[distances] + dt * dydt[distances],
      y[front] + dt * dydt[front],
    );
    return (later - nuclei.place(y[born], y[distances], y[front])) / dt;
  }
}

function clamp(value: number, least: number, most: number): number {
  return Math.min(Math.max(value, least), most);
}
