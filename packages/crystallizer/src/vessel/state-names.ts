// The states of a vessel's population balance. Like its particles, each is the amount in the whole vessel divided by the
// volume or solvent at the start. Balances in such amounts are linear, so every method keeps them to round-off.

/** kg of solute in solution, which is conserved whatever the measure. */
export const DISSOLVED = "dissolved";
/** The volume or solvent. It is a state only if the level varies, and 1 otherwise. */
export const FILL = "fill";
export const ANTISOLVENT = "antisolventHeld";
/** The fill times the kelvin above a reference. */
export const HEAT = "heat";
/** kg of solute in a fines loop with dead time. */
export const PIPE = "pipe";

/** Totals since the start, on which no rate depends. */
export type Total =
  | "liquidFed"
  | "liquidWithdrawn"
  | "liquidEvaporated"
  | "dissolvedFed"
  | "dissolvedWithdrawn"
  | "antisolventWithdrawn"
  | "finesTaken";

/** The vessel counts as dry at this fill. */
export const DRY = 1e-4;
/** A trial step may pass the point of running dry, and must not divide by zero there. */
export const LEAST_FILL: number = DRY / 2;
