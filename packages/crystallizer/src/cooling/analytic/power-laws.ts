import type { Expression } from "@ostwald/numerics";
import { compileExpression, constantValue, freeNames } from "@ostwald/numerics/internal";
import type { VesselConditions } from "../../crystallizer";
import { formula } from "../../formula";
import { phaseChange } from "../../kinetics/rates";
import type { Task } from "../task";

/** G = growthConstant (S - 1)^growthOrder sizeFactor(x), and B = birthConstant (S - 1)^birthOrder m3^momentPower. */
export interface PowerLaws {
  readonly growthConstant: number;
  readonly growthOrder: number;
  /** 1 at size zero. */
  sizeFactor(x: number): number;
  /** The same, unless it was given as a function. */
  readonly sizeFormula?: Expression;
  readonly birthConstant: number;
  readonly birthOrder: number;
  readonly momentPower: number;
}

/** ofSize (S - 1)^drive m3^moment, where `ofSize` is a formula in x alone. */
interface Product {
  readonly ofSize: Expression;
  readonly drive: number;
  readonly moment: number;
}

const ONE = formula("1");

function isName(node: Expression, name: string): boolean {
  return node.kind === "name" && node.name === name;
}

function asProduct(node: Expression): Product | undefined {
  const hasCall = (name: string): boolean => !freeNames(node, ["integral", "delayed"]).has(name);
  if ([...freeNames(node)].every((name) => name === "x" && !hasCall(name)))
    return { ofSize: node, drive: 0, moment: 0 };
  if (isName(node, "m3")) return { ofSize: ONE, drive: 0, moment: 1 };
  if (node.kind !== "binary") return undefined;
  if (node.operator === "-" && isName(node.left, "S") && constantValue(node.right) === 1) {
    return { ofSize: ONE, drive: 1, moment: 0 };
  }
  const a = "*/^".includes(node.operator) ? asProduct(node.left) : undefined;
  if (!a) return undefined;
  if (node.operator === "^") {
    const power = constantValue(node.right);
    if (power === undefined) return undefined;
    return { ofSize: formula("a^power", { a: a.ofSize, power }), drive: a.drive * power, moment: a.moment * power };
  }
  const b = asProduct(node.right);
  const sign = node.operator === "*" ? 1 : -1;
  return (
    b && {
      ofSize: formula(`a${node.operator}b`, { a: a.ofSize, b: b.ofSize }),
      drive: a.drive + sign * b.drive,
      moment: a.moment + sign * b.moment,
    }
  );
}

/** The function in x alone, unless it looks at the conditions. */
function ofSizeAlone(law: (x: number, now: VesselConditions) => number): ((x: number) => number) | undefined {
  let looked = false;
  const now = new Proxy({} as VesselConditions, {
    get(_, key): unknown {
      looked = true;
      return key === "moment" || key === "integral" ? (): number => 1 : 1;
    },
  });
  for (let x = 1e-9; x < 1; x *= 10) law(x, now);
  return looked ? undefined : (x) => law(x, now);
}

function growthOf({ crystallizer: { kinetics } }: Task): Omit<PowerLaws, `birth${string}` | "momentPower"> | undefined {
  const { powerLaw, sizeFactor } = Object(kinetics.growth);
  const isOpaque = typeof sizeFactor === "function" && !("expression" in sizeFactor);
  const law = phaseChange(isOpaque ? { growth: { powerLaw } } : kinetics).growth;
  const product = typeof law === "object" ? asProduct(law) : undefined;
  const further = isOpaque ? ofSizeAlone(sizeFactor) : (): number => 1;
  if (!product || !further || product.moment !== 0 || !(product.drive > 0)) return undefined;
  const ofSize = compileExpression(product.ofSize, ["x"]).bind(new Float64Array(0));
  const growthConstant = ofSize(0, 0) * further(0);
  if (!(growthConstant > 0 && growthConstant < Infinity)) return undefined;
  return {
    growthConstant,
    growthOrder: product.drive,
    sizeFactor: (x) => (ofSize(x, 0) * further(x)) / growthConstant,
    sizeFormula: isOpaque ? undefined : formula("f/atZero", { f: product.ofSize, atZero: growthConstant }),
  };
}

/** The kinetics in the form that the analytic route needs, or else what stands in its way. */
export function powerLawsOf(task: Task): PowerLaws | string {
  const { batch, model, hasJacket } = task.vessel;
  if (task.objective !== "least-nucleated-mass" || task.demands[0].name !== "seedMass") {
    return "it finds the least nucleated mass for a target.seedMass, and nothing else";
  }
  if (hasJacket || batch.streams.all.length > 0 || batch.hasLoop) return "it is for a closed batch without a jacket";
  if (model.aggregation || model.breakage || model.dispersion || task.crystallizer.ripening) {
    return "it knows no aggregation, breakage, dispersion or ripening";
  }
  const growth = growthOf(task);
  if (!growth) return "the growth rate must be k (S - 1)^g times a factor in x that is positive at size zero";
  const rate = batch.nucleation?.rate;
  const births = typeof rate === "object" ? asProduct(rate) : undefined;
  const birthConstant = births && constantValue(births.ofSize);
  if (!births || !birthConstant || births.moment < 0 || batch.nucleation?.size !== 0) {
    return "nuclei must be born at size zero, at the rate k (S - 1)^b times a power of m3";
  }
  if (births.drive <= growth.growthOrder) return "the order of nucleation must be above that of growth";
  return { ...growth, birthConstant, birthOrder: births.drive, momentPower: births.moment };
}
