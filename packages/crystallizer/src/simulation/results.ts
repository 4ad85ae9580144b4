// A solved population balance in the vessel's terms: particles per unit of what it holds at the time, masses for all of it.
import type { History, SizeClasses, Snapshot, Solution } from "@ostwald/pbe-solvers";
import { VesselView } from "../vessel/contents";
import { DISSOLVED, FILL, PIPE, type Total } from "../vessel/state-names";
import type { LiquidLedger, MassLedger, Simulation, VesselHistory, VesselSnapshot } from "./simulation";
import type { Batch } from "./to-problem";

export function rowsOf({ t, states, moments, ledger }: History): Snapshot[] {
  const at = <Name extends string>(columns: Record<Name, Float64Array>, row: number): Record<Name, number> => {
    const values = {} as Record<Name, number>;
    for (const name in columns) values[name] = columns[name][row];
    return values;
  };
  return Array.from(t, (time, row) => ({
    t: time,
    states: at(states, row),
    moments: Float64Array.from(moments, (column) => column[row]),
    ledger: at(ledger, row),
  }));
}

export function totalOf({ states }: Snapshot, name: Total): number {
  return states[name] ?? 0;
}

function massLedger({ balance: { amount, massFactor }, streams }: Batch, row: Snapshot): MassLedger {
  const { states, moments, ledger } = row;
  const masses: MassLedger = {
    dissolved: amount * states[DISSOLVED],
    crystals: amount * massFactor * moments[3],
    lost: amount * massFactor * ledger.lost,
  };
  if (PIPE in states) masses.pipe = amount * states[PIPE];
  if (streams.inlets.length > 0) masses.fed = amount * (totalOf(row, "dissolvedFed") + massFactor * ledger.fed);
  if (streams.product) {
    masses.withdrawnDissolved = amount * totalOf(row, "dissolvedWithdrawn");
    masses.withdrawnCrystals = amount * (massFactor * ledger.removed - totalOf(row, "finesTaken"));
  }
  return masses;
}

function snapshotOf(batch: Batch, view: VesselView, row: Snapshot): VesselSnapshot {
  const { balance, streams, energy } = batch;
  const { t, kelvin, c, csat, S, fill, antisolvent } = view.ofRow(row.t, row.states, row.moments);
  const moments = streams.levelVaries ? row.moments.map((moment) => moment / fill) : row.moments;
  const T = Number.isNaN(kelvin) ? null : kelvin;
  const snapshot: VesselSnapshot = { t, T, c, csat, S, moments, ledger: massLedger(batch, row) };
  if (energy) snapshot.jacket = energy.programme.at(t);
  if (streams.initialAntisolvent !== undefined) snapshot.antisolvent = antisolvent;
  if (streams.all.length > 0) {
    snapshot.liquid = {
      held: balance.amount * (row.states[FILL] ?? 1),
      fed: balance.amount * totalOf(row, "liquidFed"),
      withdrawn: balance.amount * totalOf(row, "liquidWithdrawn"),
      evaporated: balance.amount * totalOf(row, "liquidEvaporated"),
    };
  }
  return snapshot;
}

function historyOf(rows: readonly VesselSnapshot[], sample: VesselSnapshot): VesselHistory {
  const column = (read: (row: VesselSnapshot) => number | null | undefined): Float64Array =>
    Float64Array.from(rows, (row) => read(row) as number);
  const columns = (key: "ledger" | "liquid"): unknown =>
    Object.fromEntries(Object.keys(sample[key] ?? {}).map((name) => [name, column((row) => Object(row[key])[name])]));
  return {
    t: column((row) => row.t),
    T: sample.T === null ? null : column((row) => row.T),
    c: column((row) => row.c),
    csat: column((row) => row.csat),
    S: column((row) => row.S),
    ...("jacket" in sample && { jacket: column((row) => row.jacket) }),
    ...("antisolvent" in sample && { antisolvent: column((row) => row.antisolvent) }),
    moments: Array.from(sample.moments, (_, order) => column((row) => row.moments[order])),
    ledger: columns("ledger") as MassLedger<Float64Array>,
    ...(sample.liquid && { liquid: columns("liquid") as LiquidLedger<Float64Array> }),
  };
}

/** The solute that a ledger accounts for: in the vessel, or gone from it. */
function accountedFor(ledger: MassLedger): number {
  const { dissolved, crystals, lost, pipe = 0, withdrawnDissolved = 0, withdrawnCrystals = 0 } = ledger;
  return dissolved + crystals + lost + pipe + withdrawnDissolved + withdrawnCrystals;
}

/** The largest gap in the ledgers of solute and of liquid, relative to all that had entered by then. */
function ledgerGap(initial: VesselSnapshot, rows: readonly VesselSnapshot[]): number {
  const share = (found: number, entered: number): number => (entered > 0 ? Math.abs(found / entered - 1) : 0);
  let gap = 0;
  for (const { ledger, liquid } of rows) {
    gap = Math.max(gap, share(accountedFor(ledger), accountedFor(initial.ledger) + (ledger.fed ?? 0)));
    if (!liquid || !initial.liquid) continue;
    gap = Math.max(gap, share(liquid.held + liquid.withdrawn + liquid.evaporated, initial.liquid.held + liquid.fed));
  }
  return gap;
}

export function perUnitOf(classes: SizeClasses | null, fill: number): SizeClasses | null {
  if (!classes || fill === 1) return classes;
  return {
    ...classes,
    count: classes.count.map((count) => count / fill),
    mass: classes.mass.map((mass) => mass / fill),
  };
}

/** `rows` are those of the solution's history that the result is to have. */
export function simulationOf(batch: Batch, solution: Solution, rows: readonly Snapshot[]): Simulation {
  const view = new VesselView(batch);
  const history = rows.map((row) => snapshotOf(batch, view, row));
  const [initial, final] = [solution.initial, solution.final].map((row) => snapshotOf(batch, view, row));
  const { outflowDistribution: _, standardErrors: _errors, ...common } = solution;
  return {
    ...common,
    basis: batch.balance.basis,
    initial,
    final,
    history: historyOf(history, final),
    distribution: perUnitOf(solution.distribution, view.fill),
    balanceError: Math.max(solution.balanceError, ledgerGap(initial, [...history, final])),
  };
}
