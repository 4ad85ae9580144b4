import { massOf, sizeOf } from "../population/population";
import type { Instant } from "../run/instant";
import { bookGrowth, FIRST_STATE, GROWN, HeadTolerance, stateColumns, writeStateRates } from "../run/ledger";
import { OnsetWatch } from "../run/onset";
import { AtomPairs } from "./atom-pairs";
import { CellPairs } from "./cell-pairs";
import { totalMass } from "./cubics";
import { TOP_NOISE } from "./extent";
import { Field, NO_WIDTH } from "./field";
import type { Mesh } from "./mesh";
import type { Plan } from "./plan";
import { NO_PARTICLES, Scales } from "./scales";
import { Sources } from "./sources";
import { Speeds, Transport } from "./transport";

/** The population balance on a mesh, as ordinary differential equations. */
export class MeshEquations {
  field!: Field;
  readonly speeds?: Speeds;
  /** The work done so far, in units of about a nanosecond. Unlike a clock, it is the same on every machine. */
  work = 0;
  /** Where the next step begins, and whether the vessel is empty there. */
  start = { t: 0, isEmpty: false };
  /** Whether the particles' errors were ignored in the last step tried. */
  excused = false;

  private sources!: Sources;
  private transport?: Transport;
  private scales!: Scales;
  private importance: number[] = [];
  /** The error that a step may make in the number of each cell, and then of each atom, however empty. */
  private numberErrors: number[] = [];
  private readonly pairs?: { cells: CellPairs; atoms: AtomPairs };
  private readonly headTolerance: HeadTolerance;
  private readonly onset: OnsetWatch;
  /** The latest time at which the step being tried has evaluated the rates. */
  private reach = 0;
  /** The largest number and size in any step tried from an empty vessel. */
  private tried = { number: 0, size: 0 };

  constructor(
    private readonly plan: Plan,
    private readonly now: Instant,
  ) {
    const { growth, aggregation, massPower } = plan.model;
    this.speeds = growth && new Speeds(growth);
    this.pairs = aggregation && {
      cells: new CellPairs(aggregation, massPower),
      atoms: new AtomPairs(aggregation, massPower, !growth),
    };
    this.headTolerance = new HeadTolerance(plan.model, plan.stepAccuracy);
    this.onset = new OnsetWatch(plan.model);
  }

  /** Takes up and loads another mesh. Returns its state vector, with the ledger, states and mass of `head`. */
  adopt(t: number, mesh: Mesh, head: Float64Array): Float64Array {
    const { model } = this.plan;
    this.field = new Field(model, mesh);
    this.transport = this.speeds && new Transport(this.field, this.speeds, model.massPower);
    this.sources = new Sources(this.plan, this.field, this.transport);
    this.tried = { number: 0, size: 0 };
    const y = this.field.pack(head);
    this.load(t, y);
    this.rescale(mesh);
    return y;
  }

  /** Judges errors from now on against `mesh`, which has the cells and atoms of the adopted one. */
  rescale(mesh: Mesh): void {
    const { model, accuracy, stepAccuracy } = this.plan;
    const scales = new Scales(mesh, this.plan, this.now);
    this.scales = scales;
    const topRegion = this.pairs ? mesh.cells[mesh.cells.length - 1].upper / sizeOf(3, model.massPower) : Infinity;
    const { cells, atoms } = mesh;
    const count = cells.length + atoms.length;
    // Even if every pair were left out for the whole run, at the rate that allows it, the error would be small.
    const perRate = (30 * model.end * count * count) / accuracy;
    this.numberErrors = [];
    this.importance = [];
    for (let i = 0; i < count; i++) {
      const isCell = i < cells.length;
      const upper = isCell ? cells[i].upper : atoms[i - cells.length].size;
      const error = 0.1 * stepAccuracy * scales.shapeUnit(isCell ? cells[i].lower : upper, upper);
      const unit = scales.tailUnit(upper);
      this.numberErrors.push(isCell && upper > topRegion ? Math.min(error, TOP_NOISE * accuracy * unit) : error);
      for (let points = isCell ? 4 : 1; this.pairs && points > 0; points--) this.importance.push(perRate / unit);
    }
  }

  /** The states, and the cells on pinned edges if growth varies with size: there it may be singular. */
  stiffColumns(): number[] {
    const { field, plan } = this;
    const columns = stateColumns(plan.model);
    for (const [i, { pinned }] of plan.model.growth?.dependsOnSize ? field.mesh.cells.entries() : []) {
      if (pinned) columns.push(...[0, 1, 2, 3].map((k) => field.momentsAt + 4 * i + k));
    }
    return columns;
  }

  load(t: number, y: Float64Array): void {
    this.field.unpack(y);
    this.now.set(t, this.field, y, FIRST_STATE);
  }

  /**
   * Loads `y` after closing its mass balance. On moving edges the mass is not linear in the state, so a step keeps it only
   * to the step's own accuracy; the difference is booked as growth. A process that leaked would still show in the ledger.
   */
  settle(t: number, y: Float64Array): void {
    const { field } = this;
    field.unpack(y);
    if (this.transport) {
      const mass = field.mass();
      bookGrowth(this.plan.model, y, mass - y[field.massAt]);
      y[field.massAt] = mass;
    }
    this.now.set(t, field, y, FIRST_STATE);
  }

  readonly rates = (t: number, y: Float64Array, dydt: Float64Array): void => {
    const { field, now, sources, pairs } = this;
    const { model } = this.plan;
    const { births, atPoints } = sources;
    if (t > this.reach) this.reach = t;
    this.load(t, y);
    dydt.fill(0);
    this.speeds?.update(now);
    sources.evaluate(now, dydt);
    pairs?.cells.add(now, field, this.importance, births, atPoints);
    pairs?.atoms.add(now, field, this.importance, births, atPoints);
    sources.gather();

    let massRate = totalMass(births, model.massPower);
    for (let i = 0, point = 4 * field.cellCount; i < field.atomCount; i++, point++) {
      dydt[field.atomNumbersAt + i] = atPoints[point];
      massRate += atPoints[point] * massOf(field.sizes[point], model.massPower);
    }
    dydt[GROWN] = this.transport?.evaluate(births.moments, dydt) ?? 0;
    dydt[field.massAt] = massRate + dydt[GROWN];
    for (let i = 0; i < field.cellCount; i++) {
      const width = field.edges[i + 1] - field.edges[i];
      for (let k = 0, power = 1; k < 4; k++, power *= width)
        dydt[field.momentsAt + 4 * i + k] += births.moments[4 * i + k] * power;
    }
    writeStateRates(model, now, dydt);

    const pairCost = pairs
      ? (model.aggregation?.dependsOnSize ? 300 : 150) * pairs.cells.pairs + 5 * pairs.atoms.pairs
      : 0;
    this.work +=
      2000 +
      100 * field.sizes.length +
      pairCost +
      (this.plan.fragments ? 15 * field.sizes.length * field.cellCount : 0);
  };

  readonly allowedError = (before: Float64Array, after: Float64Array, allowed: Float64Array): void => {
    const { field, scales, numberErrors } = this;
    const tolerance = this.plan.stepAccuracy;
    const larger = (at: number): number => Math.max(Math.abs(before[at]), Math.abs(after[at]));
    this.headTolerance.write(before, after, allowed);
    allowed[field.massAt] = Infinity;
    const { t: from, isEmpty } = this.start;
    this.excused = this.onset.excuses(from, this.reach - from, isEmpty, before, after);
    this.reach = 0;
    if (this.excused) {
      allowed.fill(Infinity, field.massAt);
      return;
    }

    // Particles that first appear like a fractional power of time have the same relative error in a step of any length.
    // The longer steps that were tried first give them a scale.
    if (scales.number <= NO_PARTICLES) {
      for (let at = field.momentsAt; at < field.edgesAt; at += at < field.atomNumbersAt ? 4 : 1) {
        if (larger(at) < Infinity) this.tried.number = Math.max(this.tried.number, larger(at));
      }
    }
    const floor = 1e-4 * this.tried.number;
    for (let i = 0; i < field.atomCount; i++) {
      allowed[field.atomNumbersAt + i] =
        tolerance * (larger(field.atomNumbersAt + i) + floor) + numberErrors[field.cellCount + i];
    }
    for (let i = 0; i < field.cellCount; i++) {
      const at = field.momentsAt + 4 * i;
      const edge = field.edgesAt + i;
      const { lower, upper } = field.mesh.cells[i];
      const width = Math.max(upper - lower, this.transport ? after[edge + 1] - after[edge] : 0);
      const scale = width > NO_WIDTH * upper ? width : Infinity;
      let error = tolerance * (larger(at) + floor) + numberErrors[i];
      for (let k = 0; k < 4; k++, error *= scale) allowed[at + k] = error;
    }
    if (!this.transport) return;
    for (let at = field.edgesAt; at < field.length; at++) {
      const size = larger(at);
      if (before[at] === 0 && size < Infinity) this.tried.size = Math.max(this.tried.size, size);
      const least = Math.max(0.01 * size, 1e-3 * scales.mean, scales.leastSize, 1e-4 * this.tried.size, 1e-60);
      allowed[at] = tolerance * Math.max(Math.min(size, 3 * scales.deviation || size), least);
    }
  };
}
