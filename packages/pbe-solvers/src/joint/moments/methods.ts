import { InputError } from "@ostwald/numerics";
import { invalidValue, requireInteger, requireKnownKeys, requireOneOf } from "@ostwald/numerics/internal";
import type { Method, MethodResult, MethodSettings } from "../../method";
import { perCoordinate } from "../orders";
import type { JointModel } from "../problem/model";
import { conditionalClosure } from "./closures";
import { solveConditional, solveDirect, solveExtended } from "./runs";

const PATH = ["method", "nodes"];

export interface CqmomOptions {
  /** The nodes in each coordinate, from 1 to 5: one number for all, or a list. Default 3 in the first, 2 in the others. */
  nodes?: number | readonly number[];
}

export interface EcqmomOptions {
  /** The kernels in each coordinate, from 1 to 3: one number for both, or a list. Default [3, 1]. */
  nodes?: number | readonly number[];
  /** Default `gamma`. */
  kernel?: "gamma" | "lognormal";
  /** The quadrature nodes on each kernel in each coordinate, from one more than `nodes` to 12. Default 4. */
  secondaryNodes?: number;
}

type JointRun = (model: JointModel, settings: MethodSettings) => MethodResult;

/** The conditional quadrature method of moments, in two or three coordinates. Put first the one that matters most. */
export function cqmom(options: CqmomOptions = {}): Method {
  requireKnownKeys(options, ["method"], ["nodes"]);
  const countsOf = nodeCounts("cqmom", options.nodes, 5, [
    [3, 2],
    [3, 2, 2],
  ]);
  return {
    ...jointMethod("cqmom", "qmom", (model, settings) => solveConditional(model, settings, countsOf(model))),
    jointClosure: (model) => conditionalClosure(model, countsOf(model)),
  };
}

/** The extended conditional quadrature method of moments, in two coordinates: CQMOM with smooth kernels for nodes. */
export function ecqmom(options: EcqmomOptions = {}): Method {
  requireKnownKeys(options, ["method"], ["nodes", "kernel", "secondaryNodes"]);
  const countsOf = nodeCounts("ecqmom", options.nodes, 3, [[3, 1]]);
  const kernel = requireOneOf(options.kernel ?? "gamma", ["method", "kernel"], ["gamma", "lognormal"]);
  const least = Math.max(...[options.nodes ?? 3].flat()) + 1;
  const secondaryNodes = requireInteger(options.secondaryNodes ?? 4, ["method", "secondaryNodes"], least, 12);
  return jointMethod("ecqmom", "eqmom", (model, settings) =>
    solveExtended(model, settings, countsOf(model), kernel, secondaryNodes),
  );
}

/** What `dqmom` does in two or three coordinates. */
export function directRun({ nodes, ...others }: CqmomOptions): JointRun {
  return (model, settings) => {
    const [stray] = Object.entries(others).find(([, value]) => value !== undefined) ?? [];
    if (stray)
      throw new InputError("unsupported", "this option is for one coordinate. Leave it out.", ["method", stray]);
    return solveDirect(
      model,
      settings,
      nodeCounts("dqmom", nodes, 4, [
        [2, 2],
        [2, 2, 2],
      ])(model),
    );
  };
}

function jointMethod(name: string, counterpart: string, runJoint: JointRun): Method {
  const run = (): never => {
    throw new InputError("unsupported", `${name} takes several coordinates. For one, use ${counterpart} or auto.`, [
      "method",
    ]);
  };
  return { name, run, runJoint };
}

/** Checks `nodes`, and gives them for a model. `defaults` are for two coordinates, three, and as many as the method takes. */
function nodeCounts(
  name: string,
  nodes: CqmomOptions["nodes"],
  most: number,
  defaults: number[][],
): (model: JointModel) => number[] {
  if (Array.isArray(nodes)) for (const [d, count] of nodes.entries()) requireInteger(count, [...PATH, d], 1, most);
  else if (typeof nodes === "number") requireInteger(nodes, PATH, 1, most);
  else if (nodes !== undefined) throw invalidValue(PATH, "a number, or a list with one for each coordinate", nodes);
  return ({ coordinates }) => {
    const { length } = coordinates;
    if (length > defaults.length + 1) {
      const others = length === 3 ? "Use cqmom or dqmom." : "Only auto takes more, where the moment equations close.";
      throw new InputError(
        "unsupported",
        `${name} takes up to ${defaults.length + 1} coordinates, got ${length}. ${others}`,
        ["method"],
      );
    }
    if (typeof nodes === "object") return perCoordinate(nodes, length, PATH, (count) => count);
    return defaults[length - 2].map((count) => nodes ?? count);
  };
}
