import { type FieldPath, InputError } from "@ostwald/numerics";
import {
  invalidValue,
  requireFinite,
  requireKnownKeys,
  requireNonNegative,
  requireOneOf,
  requirePositive,
  show,
} from "@ostwald/numerics/internal";
import { fitPanels } from "../population/panels";
import { continuous, massOf, momentOf, type Population, scaled, sizeOf } from "../population/population";
import { formulaOf, functionOf } from "./formula";
import { distinct, landmarksOf } from "./landmarks";
import type { Breakage } from "./model";
import type { Daughters, FragmentPiece } from "./problem";

const PATH = ["breakage", "daughters"];
const NAMED: Record<"uniform" | "symmetric", Daughters> = {
  uniform: { density: 2 },
  symmetric: { pieces: [{ count: 2, fraction: 0.5 }] },
};

/** Checks that the fragments hold their parent's mass, and puts them on the problem's coordinate. */
export function prepareDaughters(given: string | Daughters, massPower: 1 | 3): Omit<Breakage, "rate"> {
  const daughters = typeof given === "string" ? NAMED[requireOneOf(given, PATH, ["uniform", "symmetric"])] : given;
  requireKnownKeys(daughters, PATH, ["density", "pieces", "smallestParent", "coordinate"]);
  const smallestParent = requireNonNegative(daughters.smallestParent ?? 0, [...PATH, "smallestParent"]);
  if (!Array.isArray(daughters.pieces ?? [])) throw invalidValue([...PATH, "pieces"], "a list", daughters.pieces);
  const smallestMass = massOf(smallestParent, massPower);
  const pieces = (daughters.pieces ?? []).map((piece, i) => preparePiece(piece, smallestMass, [...PATH, "pieces", i]));
  const spread = daughters.density === undefined ? undefined : prepareSpread(daughters.density, massPower);

  const spreadShare = spread ? momentOf(spread.points, massPower) : 0;
  const pieceShare = pieces.reduce((sum, { count, fraction }) => sum + count * fraction, 0);
  const offset = pieces.reduce((sum, piece) => sum + piece.count * piece.offset, 0);
  if (Math.abs(spreadShare + pieceShare - 1) > (spreadShare > 0 ? 1e-6 : 1e-14)) {
    const detail =
      `the fragments hold ${show(spreadShare + pieceShare)} of their parent's mass, and must hold all of it. ` +
      "For a density, the integral of z times the density must be 1.";
    throw new InputError("mass-not-conserved", detail, PATH);
  }
  if (Math.abs(offset) > 1e-14 * smallestMass) {
    throw new InputError("mass-not-conserved", `the pieces' offsets add up to ${show(offset)}, not to zero`, PATH);
  }
  // What the quadrature of the density misses would otherwise leak from the ledger.
  return { smallestParent, pieces, spread: spread && scaled(spread, (1 - pieceShare) / spreadShare || 0) };
}

function preparePiece(piece: FragmentPiece, smallestMass: number, path: FieldPath): Required<FragmentPiece> {
  requireKnownKeys(piece, path, ["count", "fraction", "offset"]);
  const count = requirePositive(piece.count, [...path, "count"]);
  const fraction = requireNonNegative(piece.fraction, [...path, "fraction"]);
  const offset = requireFinite(piece.offset ?? 0, [...path, "offset"]);
  const least = fraction * smallestMass + offset;
  if (fraction > 1 || least < -1e-14 * smallestMass || least > smallestMass * (1 + 1e-14)) {
    const detail = "a fragment's mass must lie between zero and its parent's. Raise smallestParent.";
    throw new InputError("invalid-value", detail, path);
  }
  return { count, fraction, offset };
}

function prepareSpread(law: NonNullable<Daughters["density"]>, massPower: 1 | 3): Population {
  const formula = formulaOf(law, PATH, { names: ["z"] });
  const perShare = formula ? functionOf(formula, "z") : (law as (z: number) => number);
  const density = (size: number): number =>
    size > 0 && size < 1 ? perShare(massOf(size, massPower)) * (massPower === 1 ? 1 : 3 * size * size) : 0;
  if (formula?.kind === "number" && formula.value > 0) return continuous(density, [0, 1], [1]);

  const grid = (): Float64Array => new Float64Array(1025).map((_, i) => i / 1024);
  const { switches = [], peaks = [] } = formula ? landmarksOf(formula, "z", grid) : {};
  const sizes = (shares: number[]): number[] => shares.filter((z) => z > 0 && z < 1).map((z) => sizeOf(z, massPower));
  const seeds = distinct([0, 0.5, 1, ...sizes(switches), ...sizes(peaks)]);
  const { panels, jumps } = fitPanels(density, seeds, 0, PATH);
  return continuous(density, panels, [...jumps, ...sizes(switches), 1]);
}
