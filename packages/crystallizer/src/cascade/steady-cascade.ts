// Vessels in series at rest. Nothing flows back, so each is solved in turn, and the eigenvalues of the whole are those of its stages.
import { ComputationError, InputError } from "@ostwald/numerics";
import { invalidValue, partOfRun } from "@ostwald/numerics/internal";
import { auto, type Method, type SteadyOptions, type SteadyState } from "@ostwald/pbe-solvers";
import type { Crystallizer } from "../crystallizer";
import {
  type SteadyCrystallizer,
  type SteadyRun,
  type SteadyVessel,
  settleVessel,
  steadyBatch,
} from "../simulation/steady-vessel";
import type { Batch } from "../simulation/to-problem";
import { DISSOLVED } from "../vessel/state-names";
import type { Inlet } from "../vessel/streams";
import { columnDifference } from "./difference";
import { joined } from "./joined";
import { checkVessels, forStage, vesselsOf } from "./stages";

/** Each pass through the stages has this share of the tolerance of the one before. */
const TIGHTER = 0.2;
const MOST_PASSES = 4;
const LEAST_TOLERANCE = 1e-12;

interface Cascade {
  readonly given: Crystallizer;
  readonly vessels: readonly Crystallizer[];
}

interface Handover {
  readonly inlet: Inlet;
  readonly parcel: SteadyState["outflow"];
  /** The parcels that leave per unit time, each counted for one m3 or kg. */
  readonly rate: number;
  /** How many of the moments are finite. */
  readonly orders: number;
}

function batchOf(vessel: Crystallizer, tolerance: number | undefined, upstream?: Inlet): Batch {
  return steadyBatch({ ...vessel, time: "steady" }, tolerance, upstream);
}

function handoverOf({ balance, streams }: Batch, { vessel, found, view }: SteadyRun): Handover {
  const { flow, moments } = vessel.product;
  if (flow === null) {
    const detail =
      "a flow with an integral or a delay cannot be handed to the next stage at rest. Run the cascade in time.";
    throw new InputError("unsupported", detail, ["product"]);
  }
  if (!(flow > 0)) {
    const detail = "there is no steady state: no liquid leaves for the next stage. Feed more, or evaporate less.";
    throw new ComputationError("no-steady-state", detail, ["product"]);
  }
  const inlet: Inlet = {
    path: ["stages"],
    switches: [],
    flow: { kind: "number", value: flow },
    dissolved: found.states[DISSOLVED] / view.fill,
    loading: balance.massFactor * moments[3],
    antisolvent: streams.initialAntisolvent === undefined ? undefined : view.antisolvent,
    temperature: vessel.T ?? undefined,
  };
  return { inlet, parcel: moments[0] > 0 ? found.outflow : undefined, rate: flow / view.fill, orders: moments.length };
}

/** The stage with the gap in its ledger, and without the moments that are infinite in its feed. */
function audited(stage: SteadyVessel, orders: number | undefined): SteadyVessel {
  const { fed, withdrawnDissolved, withdrawnCrystals } = stage.soluteFlows;
  const gap =
    fed && withdrawnDissolved !== null && withdrawnCrystals !== null
      ? Math.abs((withdrawnDissolved + withdrawnCrystals) / fed - 1)
      : 0;
  const product = { ...stage.product, moments: stage.product.moments.slice(0, orders) };
  return {
    ...stage,
    moments: stage.moments.slice(0, orders),
    product,
    balanceError: Math.max(stage.balanceError, gap),
  };
}

function settleStages({ given, vessels }: Cascade, method: Method, options: SteadyOptions): SteadyVessel[] {
  let before: Handover | undefined;
  return vessels.map((vessel, i) =>
    forStage(given, i, () => {
      const batch = batchOf(vessel, options.tolerance, before?.inlet);
      const feed = before?.parcel && { rate: before.rate / batch.balance.amount, parcel: before.parcel };
      const handsOver = i < vessels.length - 1;
      const control = partOfRun(options, i / vessels.length, (i + 1) / vessels.length);
      const run = settleVessel(batch, method, { ...options, ...control }, { feed, handsOver });
      const stage = audited(run.vessel, before?.orders);
      if (handsOver) before = handoverOf(batch, { ...run, vessel: stage });
      return stage;
    }),
  );
}

/** The largest relative difference of m0 to m3, in the vessel and in its product, and of the states. */
function stageDifference(stage: SteadyVessel, reference: SteadyVessel): number {
  const [values, exact] = [stage, reference].map(({ moments, product, states }) => [
    ...moments.subarray(0, 4),
    ...product.moments.subarray(0, 4),
    ...Object.values(states),
  ]);
  return Math.max(...exact.map((value, i) => columnDifference([values[i]], [value])));
}

/** A later stage may magnify the errors of an earlier one, which shows in how two passes at different tolerances differ. */
function byAuto(cascade: Cascade, options: SteadyOptions): SteadyVessel[] {
  const { tolerance = 1e-3 } = options;
  const run = (pass: number, own: number): SteadyVessel[] => {
    const control = partOfRun(options, 1 - 0.5 ** pass, 1 - 0.5 ** (pass + 1));
    return settleStages(cascade, auto(), { ...options, ...control, tolerance: own });
  };
  // Any looser tolerance gives the same cells, and two passes would then agree whatever their error.
  let own = Math.min(tolerance, 1e-3);
  let lastError = Infinity;
  for (let pass = 1, coarse = run(0, tolerance); ; pass++) {
    own = Math.max(TIGHTER * own, LEAST_TOLERANCE);
    const fine = run(pass, own);
    let inherited = 0;
    const stages = fine.map((stage, i) => {
      inherited = Math.max(inherited, stage.errorEstimate ?? 0);
      return { ...stage, errorEstimate: inherited + stageDifference(coarse[i], stage) };
    });
    const error = Math.max(...stages.map(({ errorEstimate }) => errorEstimate));
    const isStuck = inherited > tolerance || error > 0.7 * lastError || own === LEAST_TOLERANCE;
    if (error <= tolerance || isStuck || pass + 1 === MOST_PASSES) return stages;
    [coarse, lastError] = [fine, error];
  }
}

/** A stage cannot be verified alone, since its feed has the method's error too. */
function byNamedMethod(cascade: Cascade, method: Method, options: SteadyOptions): SteadyVessel[] {
  if (options.verify !== true) return settleStages(cascade, method, options);
  const stages = settleStages(cascade, method, { ...options, ...partOfRun(options, 0, 0.3), verify: false });
  const reference = byAuto(cascade, { ...options, ...partOfRun(options, 0.3, 1), distribution: false });
  return stages.map((stage, i) => {
    const { eigenvalue, eigenvalueError, errorEstimate } = reference[i];
    const distance = Math.hypot(
      stage.eigenvalue.real - eigenvalue.real,
      stage.eigenvalue.imaginary - eigenvalue.imaginary,
    );
    return {
      ...stage,
      eigenvalueError: distance + Number(eigenvalueError),
      errorEstimate: stageDifference(stage, reference[i]) + Number(errorEstimate),
    };
  });
}

/** That of the least stable stage. Within their errors, another may be less stable still. */
function leadingEigenvalue(stages: readonly SteadyVessel[]): Pick<SteadyVessel, "eigenvalue" | "eigenvalueError"> {
  const { eigenvalue, eigenvalueError } = stages.reduce((a, b) => (b.eigenvalue.real > a.eigenvalue.real ? b : a));
  const reaches = stages.map((stage) => stage.eigenvalue.real - eigenvalue.real + Number(stage.eigenvalueError));
  return { eigenvalue, eigenvalueError: eigenvalueError === null ? null : Math.max(...reaches) };
}

export function steadyCascade(
  crystallizer: SteadyCrystallizer,
  method: Method = auto(),
  options: SteadyOptions = {},
): SteadyVessel {
  const { time = "steady" } = crystallizer;
  if (time !== "steady") throw invalidValue(["time"], '"steady" or no value', time);
  const given: Crystallizer = { ...crystallizer, time: { end: 1 } };
  const cascade = { given, vessels: vesselsOf(given) };
  checkVessels(given, cascade.vessels, (vessel, upstream) => batchOf(vessel, options.tolerance, upstream));
  const isAuto = method?.name === "auto";
  if (!isAuto && !method?.steady) {
    throw new InputError("unsupported", "the steady state of a cascade is found by auto or by a form of qmom", [
      "method",
    ]);
  }
  const stages = isAuto ? byAuto(cascade, options) : byNamedMethod(cascade, method, options);
  options.onProgress?.(1);
  const tolerance = isAuto || options.verify ? (options.tolerance ?? 1e-3) : undefined;
  return { ...joined(stages, tolerance), ...leadingEigenvalue(stages) };
}
