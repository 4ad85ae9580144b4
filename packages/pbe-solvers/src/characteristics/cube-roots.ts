// On a volume coordinate, growth at a surface goes as x^(2/3) and growth by diffusion as x^(1/3). Either makes the density
// infinite towards size zero, which no mesh can follow. In the cube root of the volume, the same problem is smooth.
import type { Expression } from "@ostwald/numerics";
import { gaussLegendre, substitute } from "@ostwald/numerics/internal";
import type { Points, Population } from "../population/population";
import type { CompiledLaw, Model, SizeFunction } from "../problem/model";
import type { Conditions } from "../problem/problem";
import { growsLikeARoot } from "../problem/root-growth";
import { addSize, heightAt, type Profile } from "./cubics";
import { cube } from "./scales";

/** Lengths that stand for zero. Their cubes are still far from underflow. */
const [TINY, TINIER] = [1e-40, 1e-50];

export function suitsCubeRoots(model: Model): boolean {
  const { massPower, nucleation, feed, outflow } = model;
  const startsAtZero = nucleation?.size === 0 || [model.initial, feed?.population].some((p) => p?.atoms.sizes[0] === 0);
  return massPower === 1 && !startsAtZero && !feed?.course && !outflow && growsLikeARoot(model);
}

/** The same model with the cube root of the volume as its size. Its laws still see volumes and their moments. */
export function inCubeRoots(model: Model): Model {
  const { growth, nucleation, aggregation, breakage, removal, feed, stopWhen } = model;
  return {
    ...model,
    massPower: 3,
    initial: rootPopulation(model.initial),
    growth: growth && rootLaw(growth, rootSpeed),
    nucleation: nucleation && { rate: rootLaw(nucleation.rate), size: Math.cbrt(nucleation.size) },
    aggregation: aggregation && rootLaw(aggregation),
    breakage: breakage && {
      rate: rootLaw(breakage.rate),
      smallestParent: Math.cbrt(breakage.smallestParent),
      spread: breakage.spread && rootPopulation(breakage.spread),
      pieces: breakage.pieces,
    },
    removal: removal && rootLaw(removal),
    feed: feed && { rate: rootLaw(feed.rate), population: rootPopulation(feed.population) },
    states: model.states.map((state) => ({ ...state, rate: state.rate && rootLaw(state.rate) })),
    delays: model.delays.map((delay) => ({ ...delay, of: rootLaw(delay.of) })),
    stopWhen: stopWhen && rootLaw(stopWhen),
  };
}

function rootPopulation({ density, panels, jumps, atoms, points }: Population): Population {
  const roots = ({ sizes, numbers }: Points): Points => ({ sizes: sizes.map(Math.cbrt), numbers });
  return {
    density: (length) => 3 * length * length * density(cube(length)),
    panels: panels.map(Math.cbrt),
    jumps: jumps.map(Math.cbrt),
    atoms: roots(atoms),
    points: roots(points),
  };
}

function rootValue(law: SizeFunction, x: number, y: number): number {
  return law(cube(x), cube(y));
}

/** At zero, the limit. */
function rootSpeed(growth: SizeFunction, length: number): number {
  if (length > 0) return growth(cube(length), 0) / (3 * length * length);
  const [near, nearer] = [rootSpeed(growth, TINY), rootSpeed(growth, TINIER)];
  return Math.abs(nearer) > 2 * Math.abs(near) ? nearer * Infinity : nearer;
}

function rootLaw(law: CompiledLaw, read: typeof rootValue = rootValue): CompiledLaw {
  let now: Conditions;
  const inVolumes: Conditions = {
    get t(): number {
      return now.t;
    },
    get states(): Conditions["states"] {
      return now.states;
    },
    moment: (order) => now.moment(3 * order),
    integral: (f) => now.integral((length) => f(cube(length))),
    delayed: (name) => now.delayed(name),
  };
  const staged = (stage: CompiledLaw["at"]): CompiledLaw["at"] => {
    let bound: SizeFunction;
    const value: SizeFunction = (x, y) => read(bound, x, y);
    return (conditions: Conditions): SizeFunction => {
      now = conditions;
      bound = stage(inVolumes);
      return value;
    };
  };
  const cubed = (node: Expression): Expression | undefined =>
    node.kind === "name" && (node.name === "x" || node.name === "y")
      ? { kind: "binary", operator: "^", left: node, right: { kind: "number", value: 3 } }
      : undefined;
  // The mesh reads the formula only for where its jumps and peaks are.
  const expression = law.expression && substitute(law.expression, cubed);
  return { at: staged(law.at), unchecked: staged(law.unchecked), dependsOnSize: law.dependsOnSize, expression };
}

/** A profile in cube roots as one in volumes, on cells so narrow that a cubic serves to `accuracy` in either. */
export function cubedProfile({ edges, moments, atoms }: Profile, accuracy: number): Profile {
  const ratio = 1 + 0.5 * accuracy ** 0.25;
  const cuts = [edges[0]];
  const parents: number[] = [];
  for (let i = 0; i + 1 < edges.length; i++) {
    const [lower, upper] = [edges[i], edges[i + 1]];
    do {
      const last = cuts[cuts.length - 1];
      cuts.push(Math.min(Math.max(Math.min(last * ratio, last + (upper - lower) / 2), 1e-6 * upper), upper));
      if (cuts[cuts.length - 1] <= last) cuts[cuts.length - 1] = upper;
      parents.push(i);
    } while (cuts[cuts.length - 1] < upper);
  }
  const cubics = { edges: Float64Array.from(cuts, cube), moments: new Float64Array(4 * parents.length) };
  const { nodes, weights } = gaussLegendre(8);
  for (const [cell, i] of parents.entries()) {
    const [width, part] = [edges[i + 1] - edges[i], cuts[cell + 1] - cuts[cell]];
    if (width === 0) addSize(cubics, cell, cube(edges[i]), moments[4 * i]);
    for (let q = 0; width > 0 && q < nodes.length; q++) {
      const length = cuts[cell] + (part * (1 + nodes[q])) / 2;
      const height = heightAt(moments, 4 * i, (2 * (length - edges[i])) / width - 1);
      addSize(cubics, cell, cube(length), (height * weights[q] * part) / (2 * width));
    }
  }
  return { ...cubics, atoms: { sizes: atoms.sizes.map(cube), numbers: atoms.numbers } };
}
