import type { Expression, FieldPath } from "@ostwald/numerics";
import { freeNames, substitute } from "@ostwald/numerics/internal";
import type { Conditions } from "@ostwald/pbe-solvers";
import { formula, withNames } from "../formula";
import { asFunction, combine, type Law, MOMENTS } from "../kinetics/law";
import { type Contents, missingName, VesselView } from "../vessel/contents";
import { ANTISOLVENT, DISSOLVED, FILL, HEAT, LEAST_FILL } from "../vessel/state-names";
import { ZERO_CELSIUS } from "../vessel/temperature";

type SolverFunction = (x: number, y: number, now: Conditions) => number;

/**
 * Puts laws into the solver's terms: t and the states. Laws see particles per unit of what the vessel holds now, and the
 * solver counts them per unit of what it held at the start.
 */
export class Translator {
  /** Whether the solver got a function, in which it cannot see corners in time. */
  madeFunction = false;
  private readonly names: Record<string, Expression | undefined>;

  constructor(private readonly contents: Contents) {
    const { balance, streams, temperature, energy, solubility } = contents;
    const fill = formula(streams.levelVaries ? `max(${FILL}, ${LEAST_FILL})` : "1");
    const perUnit = (name: string): Expression => formula(streams.levelVaries ? `${name}/by` : name, { by: fill });
    const T = energy ? formula("zero + held", { zero: energy.reference, held: perUnit(HEAT) }) : temperature?.formula;
    const TC = T && formula("T - zero", { T, zero: ZERO_CELSIUS });
    const antisolvent = streams.initialAntisolvent === undefined ? undefined : perUnit(ANTISOLVENT);
    const c = withNames(balance.formula, { [DISSOLVED]: perUnit(DISSOLVED) });
    const csat = solubility.formula && withNames(solubility.formula, { T, antisolvent });
    this.names = { T, TC, c, csat, S: csat && formula("c/csat", { c, csat }), antisolvent, [FILL]: fill };
    this.names[balance.basis === "m3" ? "volume" : "solvent"] = formula("amount*by", {
      amount: balance.amount,
      by: fill,
    });
    if (streams.levelVaries) for (const name of MOMENTS) this.names[name] = perUnit(name);
  }

  /** A rate per unit of the contents times the fill, or a kernel over it. */
  byFill(law: Law, operator: "*" | "/", path: FieldPath): Law {
    return this.contents.streams.levelVaries ? combine(`law${operator}${FILL}`, { law }, path) : law;
  }

  pair(law: Law, path: FieldPath): Expression | SolverFunction {
    if (typeof law !== "function") {
      const tree = this.tree(law);
      const left = freeNames(tree);
      const missing = ["T", "TC", "antisolvent", "volume", "solvent"].find((name) => left.has(name));
      if (missing) throw missingName(missing, path.join("."));
      if (!left.has("S") && !left.has("csat")) return tree;
    }
    this.madeFunction = true;
    const evaluate = asFunction(law, path);
    const view = new VesselView(this.contents);
    return (x, y, now) => evaluate(x, y, view.of(now));
  }

  size(law: Law, path: FieldPath): Expression | ((x: number, now: Conditions) => number) {
    const general = this.pair(law, path);
    return typeof general === "function" ? (x, now) => general(x, 0, now) : general;
  }

  scalar(law: Law, path: FieldPath): Expression | ((now: Conditions) => number) {
    const general = this.pair(law, path);
    return typeof general === "function" ? (now) => general(0, 0, now) : general;
  }

  private tree(law: Expression): Expression {
    if (!this.contents.streams.levelVaries) return withNames(law, this.names);
    return substitute(law, (node) => {
      if (node.kind === "name") return withNames(node, this.names);
      if (node.kind !== "call" || node.name !== "integral") return undefined;
      const whole = { ...node, args: [this.tree(node.args[0])] };
      return formula("whole/by", { whole, by: this.names[FILL] as Expression });
    });
  }
}
