// The balances of solute, liquid, antisolvent and heat, as laws in the vessel's own names.
import type { FieldPath } from "@ostwald/numerics";
import { combine, type Law, total } from "../kinetics/law";
import type { Contents } from "./contents";
import type { LoopTerms } from "./fines-loop";
import { ANTISOLVENT, DISSOLVED, FILL, HEAT, PIPE, type Total } from "./state-names";
import type { Inlet, Stream } from "./streams";

export interface VesselState {
  readonly initial: number;
  readonly rate?: Law;
  readonly perMassFormed?: number;
}

export interface Balances {
  readonly states: Readonly<Record<string, VesselState>>;
  readonly totals: Readonly<Partial<Record<Total, VesselState>>>;
}

const PATH: FieldPath = ["vessel"];

function net(gains: readonly (Law | undefined)[], losses: readonly (Law | undefined)[]): Law | undefined {
  const [gain, loss] = [total(gains, PATH), total(losses, PATH)];
  return loss ? combine("gain - loss", { gain: gain ?? 0, loss }, PATH) : gain;
}

export function balancesOf({ balance, streams, energy }: Contents, loop: LoopTerms): Balances {
  const { inlets, evaporation, product, levelVaries, initialAntisolvent } = streams;
  const { amount, massFactor, initialDissolved } = balance;
  /** What a stream carries per unit time, if each unit of it holds `content`. */
  const carried = (stream: Stream | undefined, content: Law | number = 1): Law | undefined =>
    stream && combine("flow*content/amount", { flow: stream.flow, content, amount }, stream.path);
  const fed = (content: (inlet: Inlet) => Law | number): Law | undefined =>
    total(
      inlets.map((inlet) => carried(inlet, content(inlet))),
      PATH,
    );
  const perUnit = (state: string): Law => combine(`${state}/${FILL}`, {}, PATH);

  const rates: Record<Total, Law | undefined> = {
    liquidFed: fed(() => 1),
    liquidWithdrawn: carried(product),
    liquidEvaporated: carried(evaporation),
    dissolvedFed: fed((inlet) => inlet.dissolved),
    dissolvedWithdrawn: carried(product, perUnit(DISSOLVED)),
    antisolventWithdrawn: initialAntisolvent === undefined ? undefined : carried(product, perUnit(ANTISOLVENT)),
    // The solver books all removal as one.
    finesTaken: product && loop.fines,
  };
  const states: Record<string, VesselState> = {
    [DISSOLVED]: {
      initial: initialDissolved,
      rate: net([rates.dissolvedFed, loop.gain], [rates.dissolvedWithdrawn]),
      perMassFormed: -massFactor,
    },
  };
  if (loop.pipe) states[PIPE] = loop.pipe;
  if (levelVaries) {
    states[FILL] = { initial: 1, rate: net([rates.liquidFed], [rates.liquidWithdrawn, rates.liquidEvaporated]) };
  }
  if (initialAntisolvent !== undefined) {
    const losses = [rates.antisolventWithdrawn, carried(evaporation, evaporation?.antisolvent)];
    states[ANTISOLVENT] = { initial: initialAntisolvent, rate: net([fed((inlet) => inlet.antisolvent ?? 0)], losses) };
  }
  if (energy) {
    const { reference, heatCapacity } = energy;
    const jacket = energy.programme.formula;
    const wall = combine("share*(jacket - T)", { share: energy.UA / (heatCapacity * amount), jacket }, PATH);
    const brought = fed(({ temperature = reference }) =>
      combine("feed - reference", { feed: temperature, reference }, PATH),
    );
    const vapour = combine(
      "held + latent",
      { held: perUnit(HEAT), latent: energy.heatOfEvaporation / heatCapacity },
      PATH,
    );
    states[HEAT] = {
      initial: energy.initial - reference,
      rate: net([wall, brought], [carried(product, perUnit(HEAT)), carried(evaporation, vapour)]),
      perMassFormed: (energy.heatOfCrystallization * massFactor) / heatCapacity,
    };
  }
  const totals = Object.entries(rates).flatMap(([name, rate]) => (rate ? [[name, { initial: 0, rate }]] : []));
  return { states, totals: Object.fromEntries(totals) };
}
