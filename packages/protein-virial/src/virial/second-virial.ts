import { ComputationError, type Warning } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { Body } from "../body";
import type { Structure } from "../structure/structure";
import { fitScale, isFitted, noFit } from "./fit-scale";
import { meanForce } from "./mean-force";
import { netChargeOf, type Plan, planVirial } from "./plan";
import { Sampler } from "./sampler";
import type { Estimate, Samples } from "./samples";
import type { VirialCondition, VirialOptions, VirialPoint, VirialResult } from "./types";

const MOST_ORIENTATIONS = 32_768;
const FIRST_POSES = 32;
const MOST_POSES = 512;
/** From this many on, more orientations cost more than more coupled poses do. */
const MANY_ORIENTATIONS = 4096;

/** Where one system's B2 stands. */
interface Standing {
  readonly samples: Samples;
  readonly B2: number;
  readonly screened: Estimate;
  readonly correction: Estimate;
  readonly error: number;
  /** The part of the error that more samples would lower. */
  readonly reducible: number;
  readonly allowed: number;
}

function virialAt(samples: Samples, core: Estimate, scale: number): number {
  return core.value + samples.screened(scale).value + samples.correction(scale).value;
}

function standingOf(samples: Samples, core: Estimate, scale: number, plan: Plan): Standing {
  const [screened, correction] = [samples.screened(scale), samples.correction(scale)];
  const B2 = core.value + screened.value + correction.value;
  const error = Math.hypot(core.error, screened.error, correction.error);
  if (!Number.isFinite(B2 + error)) {
    const detail = "the attraction is so strong that B2 overflows. Lower the dispersion scale, or add salt.";
    throw new ComputationError("not-finite", detail, ["dispersionScale"]);
  }
  const reducible = plan.fixed ? Math.hypot(core.error, correction.error) : error;
  const allowed = plan.tolerance * Math.max(core.value, Math.abs(B2) / 10);
  return { samples, B2, screened, correction, error, reducible, allowed };
}

/** The screening average may take a share of the allowed error, and the correction gets the rest. */
function wantsOrientations({ samples: { orientations }, screened, allowed }: Standing): boolean {
  const share = orientations < MANY_ORIENTATIONS ? 0.5 : 0.8;
  return screened.error > share * allowed && orientations < MOST_ORIENTATIONS;
}

/** How many more coupled poses should bring the error within bounds. */
function posesWanted({ samples, correction, reducible, allowed }: Standing): number {
  const done = samples.coupled.length;
  if (!samples.field) return 0;
  if (done === 0) return FIRST_POSES;
  // If the screening average has used up the allowance, the correction need only stay well below its error.
  const others = reducible ** 2 - correction.error ** 2;
  const room = others < 0.8 * allowed ** 2 ? allowed ** 2 - others : others / 4;
  if (correction.error ** 2 <= room) return 0;
  const needed = Math.ceil(done * ((1.2 * correction.error ** 2) / room - 1));
  return Math.min(Math.max(needed, FIRST_POSES / 4), 3 * done, MOST_POSES - done);
}

async function refine(sampler: Sampler, plan: Plan, core: Estimate): Promise<{ scale: number; standings: Standing[] }> {
  const { all } = sampler;
  const wanted = plan.scale;
  await sampler.solveFields();
  await sampler.screen(all);
  for (;;) {
    const scale =
      typeof wanted === "number" ? wanted : fitScale((at) => virialAt(all[wanted.index], core, at), wanted.B2);
    if (typeof wanted !== "number" && !isFitted(scale)) {
      const own = all[wanted.index];
      const mayMend = plan.corrects && own.field && own.coupled.length === 0 && scale === 0;
      if (!mayMend) throw noFit(scale, virialAt(own, core, scale), wanted.B2);
      await sampler.couple([{ samples: own, count: FIRST_POSES }], scale);
      continue;
    }
    const standings = all.map((samples) => standingOf(samples, core, scale, plan));
    const rough = plan.fixed ? [] : standings.filter(wantsOrientations);
    const uncorrected = standings
      .map((standing) => ({ samples: standing.samples, count: plan.corrects ? posesWanted(standing) : 0 }))
      .filter(({ count }) => count > 0);
    if (rough.length > 0) await sampler.screen(rough.map(({ samples }) => samples));
    else if (uncorrected.length > 0) await sampler.couple(uncorrected, scale);
    else return { scale, standings };
  }
}

function pointOf(condition: VirialCondition, standing: Standing, core: Estimate, scale: number): VirialPoint {
  const { samples, B2, error, correction } = standing;
  const withoutDispersion = virialAt(samples, core, 0);
  return {
    condition,
    netCharge: netChargeOf(samples.system.body),
    B2,
    standardError: error,
    meshError: samples.meshError(scale),
    electrostatic: withoutDispersion - core.value,
    dispersion: B2 - withoutDispersion,
    correction: correction.value,
    correctionError: correction.error,
    orientations: samples.orientations,
    coupledPoses: samples.coupled.length,
    meanForce: meanForce(samples, scale),
  };
}

function warningsOf(plan: Plan, short: readonly Standing[]): Warning[] {
  const warnings = [...plan.warnings];
  if (plan.systems[0].hasDispersion) {
    const fit =
      typeof plan.scale === "number"
        ? "Fit the dispersion scale to one measured value."
        : "The fitted scale matches one value only.";
    const message = `The polarizabilities, the ionization energies and the permittivity inside the protein are stand-ins: trust the trend of B2, but not its size. ${fit}`;
    warnings.push({ code: "stand-in-parameters", message });
  }
  if (plan.fixed) {
    const message = `The ${plan.fixed.length} poses of the crystal are no uniform average. The standard error shows their spread, but not their bias.`;
    warnings.push({ code: "crystal-poses", message });
  }
  if (!plan.corrects && plan.systems.some(({ medium }) => medium)) {
    const message = "Without the correction, the proteins do not polarize each other, and B2 is too low.";
    warnings.push({ code: "no-correction", message });
  }
  if (short.length > 0) {
    const worst = Math.max(...short.map(({ reducible, allowed }) => (plan.tolerance * reducible) / allowed));
    const message = `At the limit of ${MOST_ORIENTATIONS} orientations or ${MOST_POSES} coupled poses, the standard error reached ${show(Number(worst.toPrecision(2)))}, not ${show(plan.tolerance)}. Where a few strong contacts rule B2, even that may flatter.`;
    warnings.push({ code: "tolerance-not-met", message });
  }
  return warnings;
}

function meshWarnings({ tolerance, systems }: Plan, standings: readonly Standing[], scale: number): Warning[] {
  const excess = Math.max(...standings.map(({ samples, allowed }) => samples.meshError(scale) / allowed));
  if (excess <= 1) return [];
  const rounded = (value: number): string => show(Number(value.toPrecision(2)));
  const message = `The mesh leaves an error of about ${rounded(excess * tolerance)}, above the tolerance of ${show(tolerance)}, which governs only the sampling. Try a density of ${rounded(1.5 * excess * systems[0].density)}.`;
  return [{ code: "coarse-mesh", message }];
}

/**
 * The osmotic second virial coefficient of a protein, or of any rigid body, at each condition. Orientations are screened
 * with the field of the isolated body, and the coupled problem is solved on a sample of poses to correct the average.
 */
export async function secondVirial(
  protein: Structure | Body,
  conditions: readonly VirialCondition[],
  options: VirialOptions = {},
): Promise<VirialResult> {
  const plan = planVirial(protein, conditions, options);
  const sampler = new Sampler(plan, options);
  try {
    const core = await sampler.hardCore();
    const { scale, standings } = await refine(sampler, plan, core);
    await sampler.compareMeshes(FIRST_POSES);
    const short = standings.filter(({ reducible, allowed }) => reducible > allowed);
    const fitted = typeof plan.scale === "number" ? undefined : standings[plan.scale.index];
    const slope = fitted && (virialAt(fitted.samples, core, scale + 1e-4) - fitted.B2) / 1e-4;
    const points = plan.indices.map((index, k) => pointOf(conditions[k], standings[index], core, scale));
    options.onProgress?.(1);
    return {
      points,
      hardCore: core.value,
      hardCoreError: core.error,
      dispersionScale: scale,
      dispersionScaleError:
        fitted && slope ? Math.hypot(fitted.error, fitted.samples.meshError(scale)) / Math.abs(slope) : 0,
      status: short.length > 0 ? "tolerance-not-met" : "converged",
      cost: {
        screenedPoses: sampler.all.reduce((sum, { orientations, rule }) => sum + orientations * rule.offsets.length, 0),
        coupledPoses: sampler.all.reduce((sum, { coupled }) => sum + coupled.length, 0),
      },
      warnings: [...warningsOf(plan, short), ...meshWarnings(plan, standings, scale)],
    };
  } finally {
    sampler.close();
  }
}
