// Energies on finer and finer meshes. Their error falls as one over the number of panels, which gives both an
// extrapolated value and a measure of its error.

/** Errors are relative to the energy, or to this many kJ/mol if that is more: an energy may pass through zero. */
const SMALL_ENERGY = 0.01;

export class Ladder {
  private readonly panels: number[] = [];
  private readonly energies: number[] = [];
  private readonly estimates: number[] = [];
  private readonly repeats: number;

  /** An error estimate holds only once so many meshes in a row have borne it out. */
  constructor(repeats: number) {
    this.repeats = repeats;
  }

  /** `doubt` is an error that the energy may have however well the meshes agree. */
  add(panels: number, energy: number, doubt: number = 0): void {
    this.panels.push(panels);
    this.energies.push(energy);
    this.estimates.push(this.estimate(doubt));
  }

  get value(): number {
    return this.extrapolated(this.energies.length - 1);
  }

  /** Relative. */
  get errorEstimate(): number {
    return this.estimates.length === 0 ? Infinity : Math.max(...this.estimates.slice(-this.repeats));
  }

  /** It takes three meshes, since two may agree by chance. */
  private estimate(doubt: number): number {
    const last = this.energies.length - 1;
    if (last < 2) return Infinity;
    const step = Math.abs(this.correction(last));
    // Without trust in the extrapolation, the error is that of the finest mesh, as either pair of meshes predicts it.
    const plain = Math.max(step, (Math.abs(this.correction(last - 1)) * this.panels[last - 1]) / this.panels[last]);
    // If two extrapolations agree, the law holds, and most of that error is gone.
    const regular = Math.max(step / 2, Math.abs(this.extrapolated(last) - this.extrapolated(last - 1)));
    return Math.max(Math.min(plain, regular), doubt) / Math.max(Math.abs(this.value), SMALL_ENERGY);
  }

  private correction(level: number): number {
    const { panels, energies } = this;
    if (level === 0) return 0;
    // A mesh that its sharp features hold at nearly the same size would magnify noise.
    return (energies[level] - energies[level - 1]) / Math.max(panels[level] / panels[level - 1] - 1, 0.4);
  }

  private extrapolated(level: number): number {
    return this.energies[level] + this.correction(level);
  }
}
