import { type Expression, type FieldPath, InputError } from "@ostwald/numerics";
import {
  BUILTIN_NAMES,
  compileOnPoints,
  invalidValue,
  polynomialTerms,
  show,
  substitute,
} from "@ostwald/numerics/internal";
import { compileLaw, type Dialect, LAW_FUNCTIONS, type LawRole, type Scope } from "../../problem/law";
import type { CompiledLaw } from "../../problem/model";
import type { JointInstant } from "../instant";
import { namedMoments, nameOf } from "../orders";
import type { PointLaw } from "./model";
import type { Point } from "./problem";

const MOST_COORDINATES = 8;
const FUNCTIONS = { ...LAW_FUNCTIONS, partner: 1 };

export function checkCoordinates(names: readonly string[]): void {
  if (names.length < 2 || names.length > MOST_COORDINATES) {
    throw invalidValue(["coordinate"], `length, volume, or a list of 2 to ${MOST_COORDINATES} names`, names.length);
  }
  const taken = ["t", ...Object.keys(FUNCTIONS), ...BUILTIN_NAMES];
  for (const [d, name] of names.entries()) {
    const path = ["coordinate", d];
    if (typeof name !== "string" || !/^[A-Za-z]\w*$/.test(name)) throw invalidValue(path, "a name such as L1", name);
    if (taken.includes(name) || namedMoments(names.length).has(name)) {
      throw new InputError("reserved-name", `the name ${show(name)} is taken. Choose another.`, path);
    }
    taken.push(name);
  }
}

/** The language of laws in the named coordinates. */
export function dialectOf(coordinates: readonly string[]): Dialect {
  const moments = namedMoments(coordinates.length);
  const partners = coordinates.map((name) => `partner(${name})`);
  const sizes = [coordinates, partners] as const;
  const ofPartner = (formula: Expression, path: FieldPath): Expression =>
    substitute(formula, (node): Expression | undefined => {
      if (node.kind === "name" && coordinates.includes(node.name))
        return { kind: "name", name: `partner(${node.name})` };
      if (node.kind !== "call") return undefined;
      if (node.name === "partner") throw new InputError("invalid-value", "partner(...) cannot hold another", path);
      return node.name === "integral" ? node : undefined;
    });
  return {
    sizes,
    vocabulary: { names: [...coordinates, "t", ...moments.keys()], functions: FUNCTIONS },
    rewrite: (formula, { path }) =>
      substitute(formula, (node) =>
        node.kind === "call" && node.name === "partner" ? ofPartner(node.args[0], path) : undefined,
      ),
    compile: (expression) => compileOnPoints(expression, coordinates, partners) as never,
    momentName: (powers) => (moments.has(nameOf(powers)) ? nameOf(powers) : undefined),
    momentReader(name) {
      const orders = moments.get(name);
      return orders && ((now): number => (now as JointInstant).cross(orders));
    },
    view: (now) => (now as JointInstant).view,
    describe: (point, side) =>
      sizes[side].map((name, d) => `${name} = ${show((point as unknown as Point)[d])}`).join(", "),
  };
}

/** Gives a law that was compiled in that language its true type, and its terms if it is a polynomial. */
export function pointLaw(law: CompiledLaw, path: FieldPath, scope: Scope): PointLaw {
  const [own, partner] = (scope.dialect as Dialect).sizes;
  const role: LawRole = { sizes: 0, path, signed: true };
  const terms = (law.expression && polynomialTerms(law.expression, [...own, ...partner]))?.map((term) => ({
    own: term.powers.slice(0, own.length),
    partner: term.powers.slice(own.length),
    coefficient: law.dependsOnSize ? compileLaw(term.coefficient, role, scope) : law,
  }));
  return { ...(law as unknown as PointLaw), terms };
}
