import type { RunControl } from "@ostwald/numerics";
import { type GridPlan, runOnPlan } from "../finite-volume/run-on-plan";
import { Unsplit } from "../finite-volume/unsplit";
import type { Method } from "../method";
import type { Model } from "../problem/model";
import { requireDistributions } from "../sectional/cell-vector";
import type { ClassRules } from "../sectional/equations/class-equations";

/** The stiff integrator may need the whole Jacobian. */
export const MAX_CLASSES = 4000;

/** What makes a method of classes. With these, `ClassEquations` gives its ordinary differential equations. */
export interface ClassForm {
  rules(model: Model): ClassRules;
  plan(model: Model, tolerance: number, control: RunControl): GridPlan;
}

const FORMS = new WeakMap<Method, ClassForm>();

/** The grid and the rules of `hounslow`, `cellAverage` or `fixedPivot`; `undefined` for any other method. */
export function classFormOf(method: Method): ClassForm | undefined {
  return FORMS.get(method);
}

export function classMethod(name: string, form: ClassForm): Method {
  const method: Method = {
    name,
    alsoSolves: ["dispersion"],
    run(model, settings) {
      requireDistributions(model, name);
      const rules = form.rules(model);
      // A flux that draws on the class downwind can take more from the one upwind than it holds.
      const signed = typeof rules.edges !== "function" && rules.edges.growing[1] > 0 && !rules.clipped;
      return runOnPlan(
        model,
        form.plan(model, settings.tolerance, settings),
        { signed, scheme: (setting, initial) => new Unsplit(setting, initial, rules) },
        settings,
      );
    },
  };
  FORMS.set(method, form);
  return method;
}
