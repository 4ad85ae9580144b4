import { ComputationError, InputError } from "@ostwald/numerics";
import { compileOnPoints, invalidValue, show } from "@ostwald/numerics/internal";
import { readFormula } from "../../formula";
import type { ShapeMaterial } from "./material";

const PATH = ["material", "volume"];
/** The relative step of the central difference along the growth. */
const STEP = 1e-5;

/** The volume of a crystal from the sizes of its faces. */
export class Geometry {
  readonly volume: (sizes: Float64Array) => number;
  private readonly trial: Float64Array;

  constructor(
    given: ShapeMaterial["volume"],
    private readonly names: readonly string[],
  ) {
    if (typeof given === "function") this.volume = given;
    else {
      const variables = names.map((name) => `h${name}`);
      const tree = readFormula(given, { names: variables, path: PATH });
      const compiled = compileOnPoints(tree, variables, []).bind(new Float64Array(0));
      this.volume = (sizes) => compiled(sizes, sizes);
    }
    this.trial = new Float64Array(names.length);
    const [small, large] = [1e-5, 2e-5].map((size) => this.volume(this.trial.fill(size)));
    if (!(small > 0 && small < Infinity)) throw invalidValue(PATH, "a positive volume for faces of equal size", small);
    if (Math.abs(large / small - 8) > 1e-6) {
      const detail = `doubling every size must multiply the volume by 8, but multiplies it by ${show(large / small)}. Each term needs three lengths.`;
      throw new InputError("invalid-value", detail, PATH);
    }
  }

  /** dV/dt of one crystal. */
  volumeRate(sizes: Float64Array, growth: Float64Array): number {
    const { trial } = this;
    let fastest = 0;
    for (let f = 0; f < trial.length; f++) fastest = Math.max(fastest, growth[f] / sizes[f]);
    if (fastest === 0) return 0;
    const time = STEP / fastest;
    for (let f = 0; f < trial.length; f++) trial[f] = sizes[f] + time * growth[f];
    const ahead = this.volume(trial);
    for (let f = 0; f < trial.length; f++) trial[f] = sizes[f] - time * growth[f];
    return (ahead - this.volume(trial)) / (2 * time);
  }

  impossible(sizes: Float64Array): ComputationError {
    const where = this.names.map((name, f) => `h${name} = ${show(sizes[f])} m`).join(", ");
    const detail = `gave ${show(this.volume(sizes))} for ${where}. The crystal has left the shapes that the formula covers; check the growth of its faces.`;
    return new ComputationError("invalid-volume", detail, PATH);
  }
}
