import type { Random } from "@ostwald/numerics";
import type { BodyField } from "../electrostatics/body-field";
import type { Orientation } from "./orientations";
import type { System } from "./plan";
import { type RadialRule, radialRule } from "./radial-rule";
import type { ChosenPose, Screened } from "./tasks";

export interface Estimate {
  readonly value: number;
  readonly error: number;
}

/** Screened orientations of one of the independent sets. */
export interface Block extends Screened {
  readonly set: number;
  readonly orientations: readonly Orientation[];
}

/** A pose drawn for the coupled problem. Energies are in kT. */
export interface Draw extends ChosenPose {
  /** Its volume in the integral over its chance of being drawn, in Å³. */
  readonly volume: number;
  readonly electrostatic: number;
  readonly dispersion: number;
}

/** In Å. Mutual polarization falls off as exp(-2κx) / (1 + x / this)³, roughly, at a distance x beyond contact. */
const POLARIZATION_RANGE = 12;
/** The share of the screening energy by which it is taken to be in doubt, beside a polarization of 1 kT at contact. */
const FIELD_DOUBT = 0.03;

export function meanAndError(values: ArrayLike<number>): Estimate {
  const list = Array.from(values);
  const value = list.reduce((sum, each) => sum + each, 0) / list.length;
  const squares = list.reduce((sum, each) => sum + (each - value) ** 2, 0);
  return { value, error: Math.sqrt(squares / (list.length * (list.length - 1))) };
}

/** All that has been sampled of one system. The energies are kept apart, so B2 at any dispersion scale is cheap. */
export class Samples {
  readonly system: System;
  readonly rule: RadialRule;
  readonly blocks: Block[] = [];
  readonly coupled: (Draw & { readonly difference: number })[] = [];
  field?: BodyField;
  /** Of the mesh that solved them. */
  panels = 0;
  /** The first coupled poses again, on another mesh. */
  other?: { readonly differences: readonly number[]; readonly panels: number };

  constructor(system: System) {
    this.system = system;
    this.rule = radialRule(system.medium?.kappa ?? Infinity);
  }

  get orientations(): number {
    return this.blocks.reduce((sum, { contacts }) => sum + contacts.length, 0);
  }

  /** The soft part of B2 by the screening energies: 2π ⟨∫ (1 - exp(-W)) R² dR⟩ from contact outwards. */
  screened(scale: number): Estimate {
    const sums = new Float64Array(1 + Math.max(...this.blocks.map(({ set }) => set)));
    this.visit((block, node, volume) => {
      sums[block.set] -= sums.length * volume * Math.expm1(-block.electrostatic[node] - scale * block.dispersion[node]);
    });
    return meanAndError(sums);
  }

  /** What the coupled energies add to that. The error is that of independent draws, which strata only improve on. */
  correction(scale: number): Estimate {
    if (this.coupled.length === 0) return { value: 0, error: 0 };
    return meanAndError(
      this.coupled.map(
        ({ volume, electrostatic, dispersion, difference }) =>
          -volume * Math.exp(-electrostatic - scale * dispersion) * Math.expm1(-difference),
      ),
    );
  }

  /** The error that the mesh leaves in B2, if it falls as one over the panels. What the poses leave open counts too. */
  meshError(scale: number): number {
    if (!this.other) return 0;
    const { value, error } = meanAndError(
      this.other.differences.map((other, k) => {
        const { volume, electrostatic, dispersion, difference } = this.coupled[k];
        return volume * Math.exp(-electrostatic - scale * dispersion - difference) * Math.expm1(difference - other);
      }),
    );
    // Sharp features can hold two meshes at nearly the same size, which would magnify noise.
    return Math.hypot(value, error) / Math.max(Math.abs(this.panels / this.other.panels - 1), 0.4);
  }

  /** The form of mutual polarization against the distance beyond contact. */
  polarization(offset: number): number {
    return Math.exp(-2 * (this.system.medium?.kappa ?? 0) * offset) / (1 + offset / POLARIZATION_RANGE) ** 3;
  }

  /** Poses with chances in proportion to their likely share of the correction, in even strata of the distance. */
  draw(count: number, scale: number, random: Random): Draw[] {
    const { offsets } = this.rule;
    const forms = offsets.map((offset) => this.polarization(offset));
    const chanceOf = (block: Block, node: number, volume: number): number =>
      volume *
      Math.exp(-block.electrostatic[node] - scale * block.dispersion[node]) *
      (forms[node % offsets.length] + FIELD_DOUBT * Math.abs(block.electrostatic[node]));
    let total = 0;
    this.visit((block, node, volume) => {
      total += chanceOf(block, node, volume);
    });
    const marks = Array.from({ length: count }, (_, k) => (total * (k + random.uniform())) / count);
    const draws: Draw[] = [];
    let passed = 0;
    this.visit((block, node, volume, separation) => {
      const chance = chanceOf(block, node, volume);
      for (passed += chance; passed > marks[draws.length]; ) {
        draws.push({
          orientation: block.orientations[Math.floor(node / offsets.length)],
          separation,
          volume: (volume * total) / chance,
          electrostatic: block.electrostatic[node],
          dispersion: block.dispersion[node],
        });
      }
    });
    return draws;
  }

  /** Every screened pose with its volume in the integral, the nearest to contact first. */
  visit(action: (block: Block, node: number, volume: number, separation: number) => void): void {
    const { offsets, weights } = this.rule;
    const share = (2 * Math.PI) / this.orientations;
    for (let k = 0; k < offsets.length; k++) {
      for (const block of this.blocks) {
        for (let i = 0; i < block.contacts.length; i++) {
          const separation = block.contacts[i] + offsets[k];
          action(block, i * offsets.length + k, share * weights[k] * separation * separation, separation);
        }
      }
    }
  }
}
