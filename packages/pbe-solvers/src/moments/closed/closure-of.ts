import type { Expression, FieldPath } from "@ostwald/numerics";
import { polynomialTerms, visit } from "@ostwald/numerics/internal";
import { lawsOf } from "../../problem/breakpoints";
import { MOMENT_NAMES } from "../../problem/law";
import type { CompiledLaw, Model } from "../../problem/model";
import { knownMomentCount } from "../stages/start";

const REPORTED = 6;

/** How the moment equations of a model close. */
export interface ExactClosure {
  readonly closed: true;
  /** The moments to follow, from m0 on. */
  readonly count: number;
  /** How many of them the laws and the mass depend on. */
  readonly coupled: number;
  /** Whether the kernel has terms in 1, in x + y, and in x y. */
  readonly kernelTerms: readonly [boolean, boolean, boolean];
}

export interface OpenMoments {
  readonly closed: false;
  readonly reason: string;
  readonly path: FieldPath;
}

/**
 * Whether the equations of m0 to m5, and of any higher moments that laws use, close exactly. It goes by the formulas.
 * What a bare function without a size asks of the distribution shows only in the run, which then throws `not-closed`.
 */
export function closureOf(model: Model): ExactClosure | OpenMoments {
  const { growth, removal, breakage, aggregation } = model;
  const open = (reason: string, ...path: string[]): OpenMoments => ({ closed: false, reason, path });
  if (removal?.dependsOnSize) return open("the rate depends on size", "removal");
  if (breakage?.rate.dependsOnSize) return open("the rate depends on size", "breakage", "rate");
  if (breakage?.pieces.some(({ offset }) => offset !== 0)) {
    return open("the fragments are not in proportion to their parent", "breakage", "daughters");
  }
  if (aggregation && model.massPower !== 1) return open("lengths do not add when particles merge", "aggregation");
  if (growth && !linearDegrees(growth)) return open("it is not a formula of the form a + b x", "growth");
  if (model.dispersion && !dispersionCloses(model, model.dispersion)) {
    return open("it is not of the form b x + c x^2, nor a constant that acts on seeds alone", "dispersion");
  }
  const degrees = aggregation ? linearDegrees(aggregation) : [];
  if (!degrees) return open("it is not a formula of the form a + b (x + y) + c x y", "aggregation");

  let used = 0;
  let integrates = false;
  const note = (node: Expression): void => {
    if (node.kind === "name") used = Math.max(used, MOMENT_NAMES.indexOf(node.name) + 1);
    // Integrals of polynomials have become moments by now.
    else if (node.kind === "call" && node.name === "integral") integrates = true;
  };
  const laws = lawsOf(model);
  const bare = laws.some(({ expression }) => !expression);
  for (const { expression } of laws) if (expression && expression.kind !== "number") visit(expression, note);
  if (integrates) return open("a law has an integral of something other than a polynomial");
  // Moments that were not given cannot be reported, but the equations need only those of mass and below.
  const needed = Math.max(used, model.massPower + 1, degrees.includes(2) ? 3 : 0);
  const count = Math.max(needed, Math.min(REPORTED, knownMomentCount(model)));
  return {
    closed: true,
    count,
    coupled: bare ? count : Math.max(needed, 4),
    kernelTerms: [degrees.includes(0), degrees.includes(1), degrees.includes(2)],
  };
}

/** Dispersion adds D(0) n(0) to the rate of m1. Either D vanishes at zero, or the run must show that n does. */
function dispersionCloses({ nucleation, breakage, initial, feed }: Model, law: CompiledLaw): boolean {
  if (!law.dependsOnSize) return !(nucleation || breakage || initial.knownMoments || feed?.population.knownMoments);
  const terms = law.expression && polynomialTerms(law.expression, ["x"]);
  return terms?.every(({ powers }) => powers[0] === 1 || powers[0] === 2) ?? false;
}

/** The degree of each term of a law that is at most linear in each size. */
function linearDegrees({ dependsOnSize, expression }: CompiledLaw): number[] | undefined {
  if (!dependsOnSize) return [0];
  const terms = expression && polynomialTerms(expression, ["x", "y"]);
  if (!terms?.every(({ powers }) => powers[0] <= 1 && powers[1] <= 1)) return undefined;
  return terms.map(({ powers }) => powers[0] + powers[1]);
}
