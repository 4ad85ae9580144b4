import type { Expression } from "@ostwald/numerics";
import type { Population } from "../population/population";
import type { Conditions, FragmentPiece } from "./problem";

/** Takes 0 for the sizes that a law does not have. */
export type SizeFunction = (x: number, y: number) => number;

/** A law in the one form that methods use. */
export interface CompiledLaw {
  /**
   * Works out whatever does not depend on size, and returns the rest, valid until the next call. A value that is not
   * finite, or negative where that has no meaning, makes the returned function throw an error that names the law.
   */
  at(now: Conditions): SizeFunction;
  /** The same without the check of values, for sizes at which a law may be singular, such as zero. */
  unchecked(now: Conditions): SizeFunction;
  /** False only if the law is known to be the same for all sizes. */
  readonly dependsOnSize: boolean;
  /** The formula, if the law was not given as a bare function. Its `delayed` calls have become the names of `delays`. */
  readonly expression?: Expression;
}

export interface Breakage {
  /** Zero up to `smallestParent`. */
  readonly rate: CompiledLaw;
  readonly smallestParent: number;
  /** The continuous part of the fragments of a parent of size 1. Those of another parent are in proportion. */
  readonly spread?: Population;
  readonly pieces: readonly Required<FragmentPiece>[];
}

export interface Feed {
  readonly rate: CompiledLaw;
  /** With a `course`, only the widest of its populations: good for choosing scales, but not what enters. */
  readonly population: Population;
  readonly course?: { readonly times: Float64Array; readonly populations: readonly Population[] };
}

export interface ModelState {
  readonly name: string;
  readonly initial: number;
  readonly rate?: CompiledLaw;
  readonly perMassFormed: number;
}

export interface Delay {
  readonly name: string;
  readonly of: CompiledLaw;
  /** Above zero. */
  readonly lag: number;
}

/** A checked problem, as a method receives it. A process that is absent, or whose rate is the constant 0, is left out. */
export interface Model {
  /** Mass is x to this power. */
  readonly massPower: 1 | 3;
  readonly initial: Population;
  readonly growth?: CompiledLaw;
  /** Only a method that declares it in `alsoSolves` is given a model with this. */
  readonly dispersion?: CompiledLaw;
  readonly nucleation?: { readonly rate: CompiledLaw; readonly size: number };
  readonly aggregation?: CompiledLaw;
  readonly breakage?: Breakage;
  readonly removal?: CompiledLaw;
  readonly feed?: Feed;
  readonly outflow?: CompiledLaw;
  readonly states: readonly ModelState[];
  readonly delays: readonly Delay[];
  readonly stopWhen?: CompiledLaw;
  readonly end: number;
  /** Ascending and distinct, from 0 to `end`, both included. */
  readonly outputs: Float64Array;
  /** Ascending times at which a step must end, because a law jumps, has a corner or changes quickly; `end` is the last. */
  readonly breakpoints: Float64Array;
}
