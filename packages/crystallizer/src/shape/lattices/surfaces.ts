import { type LatticeState, SurfaceLattice, type SurfaceMaterial, surfaceRates } from "@ostwald/kmc-growth";
import { InputError, Random } from "@ostwald/numerics";
import { requirePositive } from "@ostwald/numerics/internal";
import type { Plant } from "../plant/plant";
import type { GrownFace, LatticeTask } from "./task";

/** Steps whose conditions differ by less, in kelvin and as a share of c, are run as one at their mean. */
const SAME_TEMPERATURE = 0.05;
const SAME_CONCENTRATION = 0.005;
/**
 * A lattice that loses layers must win them back before its crystal grows, so that noise averages out. It owes no more
 * than this, since the crystal itself does not dissolve.
 */
const MOST_OWED = 10;

interface Spell {
  seconds: number;
  T: number;
  c: number;
}

interface CrystalSurface {
  readonly states: readonly LatticeState[];
  readonly owed: readonly number[];
}

/**
 * A lattice for each face of each weighted crystal. The plant runs ahead on its tables; the lattices then go through the
 * same conditions, and what they grow replaces what the tables gave.
 */
export class Surfaces {
  events = 0;
  private readonly material: SurfaceMaterial;
  private readonly thickness: number;
  private readonly flat: LatticeState[];
  private spells: Spell[] = [];
  private surfaces: CrystalSurface[] = [];
  /** The crystals that were there at the last exchange. Nuclei get their lattices at the first one after their birth. */
  private members = 0;
  /** Stream 0 is the noise's. */
  private streams = 0;

  constructor(
    private readonly plant: Plant,
    lattice: number,
    private readonly seed: number,
  ) {
    const { names, material } = plant.setup.substance;
    const { surface } = material;
    const missing = names.find((name) => !surface?.faces?.[name]);
    if (!surface || missing) {
      const detail = `live lattices need the surface kinetics of every face, and ${missing} has none`;
      throw new InputError("missing-value", detail, ["material", "surface"]);
    }
    this.material = surface;
    this.thickness = requirePositive(surface.layerThickness, ["material", "surface", "layerThickness"]);
    const still = { adsorption: 0, sticking: 1, desorption: [0, 0, 0, 0, 0], migration: [0, 0, 0, 0, 0] };
    this.flat = names.map(() => new SurfaceLattice(still, { lattice, clock: surface.clock }).save());
    plant.watcher = (seconds, T, c): void => this.note(seconds, T, c);
    this.assign();
  }

  /** After crystals have merged: each keeps the surfaces that it inherited, and a second heir gets its own random numbers. */
  assign(): void {
    const { population } = this.plant;
    const taken = new Set([-1]);
    this.surfaces = population.surfaces.map((index, i) => {
      const inherited = this.surfaces[index] ?? { states: this.flat, owed: this.flat.map(() => 0) };
      const isShared = taken.has(index);
      taken.add(index);
      population.surfaces[i] = i;
      if (!isShared) return inherited;
      const states = inherited.states.map((state) => {
        const random = new Random(this.seed, ++this.streams);
        return { ...state, hazard: random.exponential(), random: random.save() };
      });
      return { ...inherited, states };
    });
    this.members = population.length;
    this.spells = [];
  }

  tasks(): LatticeTask[] {
    const { offsets, population, setup } = this.plant;
    const { substance } = setup;
    const stepsOf = (offset: number): LatticeTask["steps"] =>
      this.spells.flatMap(({ seconds, T, c }) => {
        const concentration = substance.felt(T, c, offset);
        const conditions = { temperature: T, concentration, saturationRatio: concentration / substance.solubility(T) };
        if (conditions.saturationRatio <= 1) return [];
        return [{ seconds, rates: substance.names.map((name) => surfaceRates(this.material.faces[name], conditions)) }];
      });
    const steps = Array.from(offsets, stepsOf);
    return this.surfaces.map(({ states }, i) => ({ states, steps: steps[population.groups[i]] }));
  }

  apply(results: readonly GrownFace[][]): void {
    const { sizes, pending, groups, faces } = this.plant.population;
    for (let i = 0; i < this.members; i++) {
      const before = this.surfaces[i];
      const owed = results[i].map(({ state, layers }, f) => {
        const net = layers - before.owed[f];
        sizes[i * faces + f] += Math.max(net, 0) * this.thickness - pending[groups[i] * faces + f];
        this.events += state.events - before.states[f].events;
        return Math.min(Math.max(-net, 0), MOST_OWED);
      });
      this.surfaces[i] = { states: results[i].map(({ state }) => state), owed };
    }
    this.plant.rebalance();
  }

  private note(seconds: number, T: number, c: number): void {
    const last = this.spells.at(-1);
    if (!last || Math.abs(T - last.T) > SAME_TEMPERATURE || Math.abs(c / last.c - 1) > SAME_CONCENTRATION) {
      this.spells.push({ seconds, T, c });
      return;
    }
    last.seconds += seconds;
    last.T += ((T - last.T) * seconds) / last.seconds;
    last.c += ((c - last.c) * seconds) / last.seconds;
  }
}
