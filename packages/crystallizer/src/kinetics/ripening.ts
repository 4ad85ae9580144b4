// Gibbs-Thomson: a crystal of size x is in equilibrium with csat exp(capillaryLength / x).
import { type Expression, InputError } from "@ostwald/numerics";
import { requireKnownKeys, requirePositive, substitute } from "@ostwald/numerics/internal";
import type { Ripening } from "../crystallizer";
import { formula } from "../formula";
import type { Interior, Law } from "./law";
import type { PhaseChange } from "./rates";

/** Keeps the solubility of the smallest crystal, and so its rate of dissolving, within reason. */
const LEAST_SIZE_PER_LENGTH = 0.1;

/** The net growth law, with each crystal seeing its own `csat` and `S`. */
export function withRipening(net: Law | undefined, ripening: Ripening, laws: PhaseChange): Law {
  requireKnownKeys(ripening, ["ripening"], ["capillaryLength", "smallestSize"]);
  const length = requirePositive(ripening.capillaryLength, ["ripening", "capillaryLength"]);
  const smallest = requirePositive(ripening.smallestSize ?? length, ["ripening", "smallestSize"]);
  if (smallest < LEAST_SIZE_PER_LENGTH * length) {
    const detail = "must be at least a tenth of the capillaryLength, where the solubility is already 22,000-fold";
    throw new InputError("invalid-value", detail, ["ripening", "smallestSize"]);
  }
  if (!net || !laws.growth || !laws.dissolution) {
    const detail =
      "large crystals grow while small ones dissolve, so give both kinetics.growth and kinetics.dissolution";
    throw new InputError("missing-value", detail, ["ripening"]);
  }
  if (laws.nucleation?.size === 0) {
    const detail =
      "with ripening, nuclei of size zero would dissolve at once. Give { rate, size }, with a size above the " +
      "critical one, capillaryLength / ln(S).";
    throw new InputError("missing-value", detail, ["kinetics", "nucleation"]);
  }
  if (typeof net === "function") return withOwnSolubility(net, length, smallest);
  const x = formula("max(x, smallest)", { smallest });
  const own = new Map<string, Expression>([
    ["x", x],
    ["csat", formula("csat*exp(length/x)", { length, x })],
    ["S", formula("S*exp(-length/x)", { length, x })],
  ]);
  return substitute(net, (node) => {
    // Integrals and past values describe the vessel, not this crystal.
    if (node.kind === "call" && (node.name === "integral" || node.name === "delayed")) return node;
    return node.kind === "name" ? own.get(node.name) : undefined;
  });
}

function withOwnSolubility(net: Exclude<Law, Expression>, length: number, smallest: number): Law {
  let own: { csat: number; S: number } & Interior;
  let bulk: Interior | undefined;
  return (size, _y, now) => {
    if (now !== bulk) own = Object.create(now);
    bulk = now;
    const x = Math.max(size, smallest);
    own.csat = now.csat * Math.exp(length / x);
    own.S = now.c / own.csat;
    return net(x, 0, own);
  };
}
