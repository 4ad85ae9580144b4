import { invalidValue, requireOneOf } from "@ostwald/numerics/internal";
import type { SurfaceMesh } from "./mesh";

export type MeshFormat = "ply" | "obj" | "vtk";

type ViewedMesh = Pick<SurfaceMesh, "vertices" | "normals" | "triangles"> & { readonly potential?: Float64Array };

/** Full colour stands for this potential: 2 kT/e at 25 °C, in kJ/(mol e). */
const FULL_COLOUR = 4.958;

const short = (value: number): number => Number(value.toPrecision(7));

function triples(values: ArrayLike<number>, write: (value: number) => string | number = short): string[] {
  return Array.from({ length: values.length / 3 }, (_, i) => [0, 1, 2].map((k) => write(values[3 * i + k])).join(" "));
}

/** Red for negative, white for zero and blue for positive. */
function colourOf(potential: number): string {
  const pale = Math.round(255 * Math.max(0, 1 - Math.abs(potential) / FULL_COLOUR));
  return potential < 0 ? `255 ${pale} ${pale}` : `${pale} ${pale} 255`;
}

const WRITERS: Record<MeshFormat, (mesh: ViewedMesh) => (string | string[])[]> = {
  ply: ({ vertices, normals, triangles, potential }) => {
    const directions = triples(normals);
    const extra = (i: number): string => (potential ? ` ${short(potential[i])} ${colourOf(potential[i])}` : "");
    return [
      ["ply", "format ascii 1.0", `element vertex ${vertices.length / 3}`],
      ["x", "y", "z", "nx", "ny", "nz"].map((name) => `property float ${name}`),
      potential ? ["float potential", "uchar red", "uchar green", "uchar blue"].map((name) => `property ${name}`) : [],
      [`element face ${triangles.length / 3}`, "property list uchar int vertex_indices", "end_header"],
      triples(vertices).map((place, i) => `${place} ${directions[i]}${extra(i)}`),
      triples(triangles).map((corners) => `3 ${corners}`),
    ];
  },
  obj: ({ vertices, normals, triangles }) => [
    triples(vertices).map((place) => `v ${place}`),
    triples(normals).map((direction) => `vn ${direction}`),
    triples(triangles, (vertex) => `${vertex + 1}//${vertex + 1}`).map((corners) => `f ${corners}`),
  ],
  vtk: ({ vertices, normals, triangles, potential }) => [
    ["# vtk DataFile Version 3.0", "Solvent-excluded surface, in angstrom", "ASCII", "DATASET POLYDATA"],
    `POINTS ${vertices.length / 3} float`,
    triples(vertices),
    `POLYGONS ${triangles.length / 3} ${(4 * triangles.length) / 3}`,
    triples(triangles).map((corners) => `3 ${corners}`),
    [`POINT_DATA ${vertices.length / 3}`, "NORMALS normals float"],
    triples(normals),
    potential
      ? ["SCALARS potential float 1", "LOOKUP_TABLE default", ...Array.from(potential, (value) => `${short(value)}`)]
      : [],
  ],
};

/** The text of a file for a viewer. PLY and VTK also hold the potential, if the mesh has one. */
export function formatMesh(mesh: ViewedMesh, format: MeshFormat): string {
  if (!mesh?.vertices?.length || !mesh.triangles?.length || mesh.normals?.length !== mesh.vertices.length) {
    throw invalidValue(["mesh"], "a mesh from meshSurface, or the surface of a solution", mesh);
  }
  return `${WRITERS[requireOneOf(format, ["format"], ["ply", "obj", "vtk"])](mesh).flat().join("\n")}\n`;
}
