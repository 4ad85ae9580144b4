import type { Body } from "../body";
import type { Medium } from "./medium";

export interface BodyOptions {
  /** Panels per Å². 0.25 suits the pair energies of a residue model. */
  readonly density: number;
  /** In Å. Default 1.4. */
  readonly probeRadius?: number;
  /** `dense` factors the operator, which takes seconds but makes every later pose cheap. */
  readonly method: "dense" | "direct" | "multipole";
}

/** One isolated body with its mesh, operator and solution. Not plain data: keep it in the thread that made it. */
export interface SolvedBody {
  /** In kJ/mol. */
  readonly solvationEnergy: number;
}

export declare function solveBody(body: Body, medium: Medium, options: BodyOptions): SolvedBody;
