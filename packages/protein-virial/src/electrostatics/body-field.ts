import type { Pose } from "../body";
import type { SolvedBody } from "./solved-body";

/** Plain data: point charges and dipoles in uniform electrolyte that have the isolated body's field outside it. */
export interface BodyField {
  readonly kappa: number;
}

export declare function bodyField(solved: SolvedBody): BodyField;

/** The pair energy without mutual polarization, in kJ/mol, in some tens of microseconds. */
export declare function screenedPairEnergy(first: BodyField, second: BodyField, pose: Pose): number;
