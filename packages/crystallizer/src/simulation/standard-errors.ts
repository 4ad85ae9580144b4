// The standard errors of a random method, in the vessel's terms.
import type { Snapshot, Solution, StandardErrors } from "@ostwald/pbe-solvers";
import { VesselView } from "../vessel/contents";
import { perUnitOf, rowsOf } from "./results";
import type { VesselErrors, VesselErrorValues } from "./simulation";
import type { Batch } from "./to-problem";

/** Each state's error is carried through on its own, and the effects are added as if they went the same way. */
function errorsAt(
  batch: Batch,
  view: VesselView,
  row: Snapshot,
  error: Snapshot,
): VesselErrorValues<number> & { moments: Float64Array } {
  const { c, S, fill } = view.ofRow(row.t, row.states, row.moments);
  const found = {
    c: 0,
    S: 0,
    crystalMass: batch.balance.amount * batch.balance.massFactor * error.moments[3],
    moments: error.moments.map((moment) => moment / fill),
  };
  for (const [name, value] of Object.entries(row.states)) {
    const shifted = view.ofRow(row.t, { ...row.states, [name]: value + error.states[name] }, row.moments);
    found.c += Math.abs(shifted.c - c);
    found.S += Math.abs(shifted.S - S);
  }
  return found;
}

export function vesselErrors(batch: Batch, { final, history }: Solution, errors: StandardErrors): VesselErrors {
  const view = new VesselView(batch);
  const errorRows = rowsOf(errors.history);
  const rows = rowsOf(history).map((row, i) => errorsAt(batch, view, row, errorRows[i]));
  const [c, S, crystalMass] = (["c", "S", "crystalMass"] as const).map((name) =>
    Float64Array.from(rows, (row) => row[name]),
  );
  const moments = errors.history.moments.map((_, order) => Float64Array.from(rows, (row) => row.moments[order]));
  const { fill } = view.ofRow(final.t, final.states, final.moments);
  return {
    ...errors,
    final: errorsAt(batch, view, final, errors.final),
    history: { c, S, crystalMass, moments },
    distribution: perUnitOf(errors.distribution ?? null, fill) ?? undefined,
  };
}
