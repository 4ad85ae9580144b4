import type { FieldPath } from "@ostwald/numerics";
import { requireKnownKeys, requireOneOf } from "@ostwald/numerics/internal";
import type { Face } from "../face/face";
import { faceNames, type SurfaceMaterial } from "./material";

/** A face on its own, or a named face of a material, which brings its solubility, clock, lattice and range. */
export type Surface = Face | { readonly material: SurfaceMaterial; readonly face: string };

/** The face, its material, and the path by which errors know it. */
export function resolveSurface(surface: Surface): { face: Face; material: SurfaceMaterial; path: FieldPath } {
  if (typeof surface !== "object" || surface === null || !("material" in surface)) {
    return { face: surface, material: { faces: { face: surface } }, path: ["face"] };
  }
  requireKnownKeys(surface, [], ["material", "face"]);
  const { material } = surface;
  const name = requireOneOf(surface.face, ["face"], faceNames(material));
  return { face: material.faces[name], material, path: ["material", "faces", name] };
}
