import type { Expression } from "@ostwald/numerics";
import { visit } from "@ostwald/numerics/internal";
import { lawsOf } from "../problem/breakpoints";
import type { CompiledLaw, Model, SizeFunction } from "../problem/model";
import type { Conditions } from "../problem/problem";

/** The f of each `integral(f)` in a law's formula. Polynomials are not among them, having become moments. */
function integrandsIn({ expression }: CompiledLaw): Expression[] {
  const found: Expression[] = [];
  if (expression) {
    visit(expression, (node) => {
      if (node.kind === "call" && node.name === "integral") found.push(node.args[0]);
    });
  }
  return found;
}

export function integrandFormulas(model: Model): Expression[] {
  return lawsOf(model).flatMap(integrandsIn);
}

/** The laws that integrate over the distribution, or that may, being bare functions. */
export function integratingLaws(model: Model): CompiledLaw[] {
  return lawsOf(model).filter((law) => !law.expression || integrandsIn(law).length > 0);
}

/** A moment above those that a cell keeps, as a law that integrates. */
export function momentLaw(order: number): CompiledLaw {
  const at = (now: Conditions): SizeFunction => {
    const moment = now.integral((x) => x ** order);
    return () => moment;
  };
  return { at, unchecked: at, dependsOnSize: false };
}

/** A function that a law integrates, and the integral of its magnitude. */
export interface Integrand {
  readonly at: SizeFunction;
  readonly total: number;
}

/** What these laws integrate at one time, found by watching them. */
export function integrandsAt(laws: readonly CompiledLaw[], now: Conditions, size: number): Integrand[] {
  const found: Integrand[] = [];
  if (laws.length === 0) return found;
  const watched: Conditions = {
    t: now.t,
    states: now.states,
    moment: (order) => now.moment(order),
    delayed: (name) => now.delayed(name),
    integral(f: (x: number) => number): number {
      found.push({ at: f, total: now.integral((x) => Math.abs(f(x))) });
      return now.integral(f);
    },
  };
  for (const law of laws) {
    law.unchecked(watched)(size, size);
    // A law keeps the conditions that it was last given, and the integrands may read them.
    law.unchecked(now);
  }
  return found;
}
