import { type Pose, place } from "../body";
import { GAS_CONSTANT } from "../solvent/salt";
import {
  checkPair,
  type Frequency,
  frequencies,
  type PolarizableBody,
  type PolarizableSphere,
  polarizabilityAt,
  type Solvent,
} from "./spectrum";

/** The screening factor is tabled against (κr)², up to where it is below 1e-5. */
const TABLE_END = 100;
const TABLE_STEPS = 4096;
const SCREENING = Float64Array.from({ length: TABLE_STEPS + 2 }, (_, k) => {
  const x = Math.sqrt((k * TABLE_END) / TABLE_STEPS);
  return k < TABLE_STEPS ? Math.exp(-2 * x) * (1 + x * (2 + x * (5 / 3 + x * (2 / 3 + x / 6)))) : 0;
});

/** The excess polarizability, over the solvent, of the dielectric sphere that has the residue's polarizability. */
function excess({ radius, polarizability }: PolarizableSphere, { xi, permittivity }: Frequency): number {
  const filling = polarizabilityAt(polarizability, xi) / radius ** 3;
  const own = (1 + 2 * filling) / (1 - filling);
  return (radius ** 3 * (own - permittivity)) / (own + 2 * permittivity);
}

/** W/kT = -Σ [static_ij s(κr) + dynamic_ij] / r⁶ over the pairs of spheres of two bodies in one solution. */
export class PairSum {
  private readonly firstStatic: Float64Array;
  private readonly secondStatic: Float64Array;
  private readonly dynamic: Float64Array;
  private readonly stepsPerSquare: number;

  constructor(first: PolarizableBody, second: PolarizableBody, solution: Solvent) {
    const terms = frequencies(solution);
    const [a, b] = [first, second].map(({ spheres }) =>
      spheres.map((sphere) => Float64Array.from(terms, (term) => Math.sqrt(6 * term.weight) * excess(sphere, term))),
    );
    this.firstStatic = Float64Array.from(a, (values) => values[0]);
    this.secondStatic = Float64Array.from(b, (values) => values[0]);
    this.dynamic = new Float64Array(a.length * b.length);
    for (let i = 0, k = 0; i < a.length; i++) {
      for (let j = 0; j < b.length; j++, k++)
        for (let n = 1; n < terms.length; n++) this.dynamic[k] += a[i][n] * b[j][n];
    }
    this.stepsPerSquare = (terms[0].kappa ** 2 * TABLE_STEPS) / TABLE_END;
  }

  /** In kT. The centres are x, y, z in turn, and the second body's are moved by `shift` along z. */
  energy(first: Float64Array, second: Float64Array, shift: number): number {
    const { firstStatic, secondStatic, dynamic, stepsPerSquare } = this;
    const count = secondStatic.length;
    let sum = 0;
    for (let i = 0; i < firstStatic.length; i++) {
      const x = first[3 * i];
      const y = first[3 * i + 1];
      const z = first[3 * i + 2] - shift;
      const own = firstStatic[i];
      for (let j = 0, k = i * count; j < count; j++, k++) {
        const dx = second[3 * j] - x;
        const dy = second[3 * j + 1] - y;
        const dz = second[3 * j + 2] - z;
        const square = dx * dx + dy * dy + dz * dz;
        const step = square * stepsPerSquare;
        let strength = dynamic[k];
        if (step < TABLE_STEPS) {
          const below = step | 0;
          const low = SCREENING[below];
          strength += own * secondStatic[j] * (low + (step - below) * (SCREENING[below + 1] - low));
        }
        sum += strength / (square * square * square);
      }
    }
    return -sum;
  }
}

/**
 * The van der Waals energy of a pose in water, in kJ/mol, as a sum over pairs of dielectric spheres. It leaves out
 * many-body terms and higher multipoles, and so understates the attraction at contact.
 */
export function pairwiseDispersion(
  first: PolarizableBody,
  second: PolarizableBody,
  pose: Pose,
  solution: Solvent,
): number {
  checkPair(first, second, pose, solution);
  const own = Float64Array.from(first.spheres.flatMap(({ centre }) => Array.from(centre)));
  const other = Float64Array.from(second.spheres.flatMap(({ centre }) => place(pose, centre)));
  return new PairSum(first, second, solution).energy(own, other, 0) * GAS_CONSTANT * solution.temperature;
}
