import { ComputationError, type Warning } from "@ostwald/numerics";
import { requireFinite, requireNonNegative, requirePositive, show } from "@ostwald/numerics/internal";
import type { TemperatureProgramme } from "../../crystallizer";
import { temperatureOf } from "../../vessel/temperature";
import type { Setup } from "../run/setup";
import { Actuator } from "./actuator";
import type { Named, Policy, ShapeMeasurement } from "./controller";
import { Targets } from "./targets";

/** A jacket that is followed as it is given, with a warning if it breaks the limits. */
export function openLoop(jacket: number | TemperatureProgramme, key: string, { end, sample, limits }: Setup): Policy {
  const { at, corners } = temperatureOf(jacket, end, ["controller", key]);
  const [lowest, highest] = limits.jacket ?? [0, Infinity];
  const warnings: Warning[] = [];
  const warn = (what: string): number =>
    warnings.push({ code: "outside-limits", message: `the jacket ${what}. It was followed as given.` });
  const outside = corners.find(([, T]) => T < lowest - 1e-9 || T > highest + 1e-9);
  if (outside) warn(`is at ${show(outside[1])} K, outside its limits of ${show(lowest)} to ${show(highest)} K`);
  const fastest = (limits.jacketRate ?? Infinity) * (1 + 1e-9);
  const steep = corners.find(
    ([t, T], i) => i > 0 && Math.abs(T - corners[i - 1][1]) > fastest * (t - corners[i - 1][0]),
  );
  if (steep) warn(`changes faster than its limit of ${show(fastest)} K/s before t = ${show(steep[0])} s`);
  return { jacket: ({ t }) => at(Math.min(t + sample / 2, end)), scheduled: at, verdict: () => ({ warnings }) };
}

export function constantSupersaturation(given: Named<"constant-supersaturation">, setup: Setup): Policy {
  const { substance, sample } = setup;
  const actuator = new Actuator(setup);
  const targets = new Targets(substance, actuator);
  const first = substance.sigma(setup.temperature, setup.concentration);
  const sigma = requireFinite(given.supersaturation ?? first, ["controller", "supersaturation"]);
  const gain = requireNonNegative(given.gain ?? 0, ["controller", "gain"]);
  return {
    jacket: (now) => actuator.steer(now, targets.forSigma(sigma, now.c, now.T), gain, sample),
    verdict({ c, T }) {
      const nearest = substance.sigma(targets.forSigma(sigma, c, T), c);
      if (Math.abs(nearest - sigma) < 1e-3) return { warnings: [] };
      const message = `by the end, the jacket's limits keep sigma at ${show(nearest)}, not at ${show(sigma)}.`;
      return { warnings: [{ code: "set-point-missed", message }] };
    },
  };
}

export function constantRatio(given: Named<"constant-ratio">, setup: Setup): Policy {
  const actuator = new Actuator(setup);
  const targets = new Targets(setup.substance, actuator);
  const ratio = requirePositive(given.aspectRatio, ["controller", "aspectRatio"]);
  const gain = requireNonNegative(given.gain ?? 2, ["controller", "gain"]);
  return {
    jacket: (now) => actuator.steer(now, targets.forRatio(ratio, now.c, now.T), gain, setup.sample),
    verdict: ({ c }, meanAspect) => ({ warnings: targets.missed(ratio, meanAspect, c) }),
  };
}

export function callersPolicy(wanted: (now: ShapeMeasurement) => number, setup: Setup): Policy {
  const actuator = new Actuator(setup);
  return {
    jacket(now) {
      const T = wanted(now);
      if (Number.isFinite(T)) return actuator.toward(now.jacket, T, setup.sample);
      throw new ComputationError("not-finite", `gave ${show(T)} at t = ${show(now.t)} s, not a temperature`, [
        "controller",
      ]);
    },
  };
}
