import { describe, expect, test } from "vitest";
import { codeOf, errorOf, expectClose, seededRandom } from "../../numerics/test/support";
import { atomicModel, formatMesh, meshSurface } from "../src";
import { excludedRegion } from "../src/surface/mesh";
import { structureOf, withFiles } from "./structure-files";

const ball = (radius, ...centre) => ({ centre, radius });

/** Closed and oriented: every directed edge occurs once, and so does its reverse. Gives the Euler characteristic. */
function expectClosed({ triangles, vertices }) {
  const edges = new Set();
  for (const [at, from] of triangles.entries()) edges.add(`${from} ${triangles[at % 3 === 2 ? at - 2 : at + 1]}`);
  expect(edges.size).toBe(triangles.length);
  expect([...edges].every((edge) => edges.has(edge.split(" ").reverse().join(" ")))).toBe(true);
  return vertices.length / 3 - triangles.length / 6;
}

describe("the solvent-excluded surface", () => {
  test("of one sphere is that sphere, with outward normals", () => {
    const mesh = meshSurface({ spheres: [ball(5, 1, 2, 3)] }, { density: 2 });
    expect(expectClosed(mesh)).toBe(2);
    expectClose(mesh.area, 100 * Math.PI, 1e-4);
    expectClose(mesh.volume, (500 * Math.PI) / 3, 1e-4);
    for (const [at, part] of mesh.normals.entries()) expectClose(5 * part, mesh.vertices[at] - 1 - (at % 3), 0, 1e-12);
  });

  test("of two spheres has the area of two caps and a saddle, with an error that falls", () => {
    const [radius, half, probe] = [3, 2.5, 1.4];
    const sine = half / (radius + probe);
    const ring = Math.sqrt((radius + probe) ** 2 - half ** 2);
    const exact = 4 * Math.PI * (radius ** 2 * (1 + sine) + probe * (ring * Math.asin(sine) - probe * sine));
    const spheres = [ball(radius, 0, 0, -half), ball(radius, 0, 0, half)];
    const [coarse, fine] = [1, 6].map((density) => Math.abs(meshSurface({ spheres }, { density }).area / exact - 1));
    expect(fine).toBeLessThan(Math.min(1e-4, coarse / 6));
  });

  test("without a probe is the union of the spheres", () => {
    const mesh = meshSurface({ spheres: [ball(3, 0, 0, -2), ball(3, 0, 0, 2)] }, { density: 4, probeRadius: 0 });
    expectClose(mesh.volume, 2 * (36 * Math.PI - (Math.PI * 8) / 3), 2e-3);
  });

  test("keeps separate pieces and holes, and ignores hidden spheres", () => {
    const apart = [ball(3, 0, 0, 0), ball(3, 0, 0, 0), ball(1, 1, 0, 0), ball(0, 5, 5, 5), ball(2, 12, 0, 0)];
    const pieces = meshSurface({ spheres: apart }, { density: 2 });
    expect(expectClosed(pieces)).toBe(4);
    expectClose(pieces.area, 4 * Math.PI * 13, 2e-3);
    const ring = Array.from({ length: 10 }, (_, k) =>
      ball(2.5, 6 * Math.cos((k * Math.PI) / 5), 6 * Math.sin((k * Math.PI) / 5), 0),
    );
    expect(expectClosed(meshSurface({ spheres: ring }))).toBe(0);
  });

  test("fills a buried cavity", () => {
    const shell = meshSurface({ spheres: [ball(7, 0, 0, 0)] }, { density: 0.13 }).vertices;
    const spheres = Array.from({ length: shell.length / 3 }, (_, i) => ball(3, ...shell.subarray(3 * i, 3 * i + 3)));
    const [hollow, solid] = [spheres, [...spheres, ball(6, 0, 0, 0)]].map((all) =>
      meshSurface({ spheres: all }, { density: 0.5 }),
    );
    expect(expectClosed(hollow)).toBe(2);
    expectClose(hollow.volume, solid.volume, 2e-3);
  });

  test("of random clusters is closed, and its vertices lie on the surface", () => {
    const random = seededRandom(3);
    for (const density of [0.2, 0.5, 1, 2]) {
      const spheres = Array.from({ length: 12 }, () =>
        ball(1.5 + 2 * random(), 12 * random(), 12 * random(), 12 * random()),
      );
      const mesh = meshSurface({ spheres }, { density });
      expect(Math.abs(expectClosed(mesh) % 2)).toBe(0);
      expect(mesh.volume).toBeGreaterThan(0);
      const region = excludedRegion(spheres);
      for (let at = 0; at < mesh.vertices.length; at += 3) {
        expect(Math.abs(region.depth(mesh.vertices[at], mesh.vertices[at + 1], mesh.vertices[at + 2]))).toBeLessThan(
          0.01,
        );
      }
    }
  });

  withFiles("of BPTI has the volume counted on a grid, at the density asked for", () => {
    const body = atomicModel(structureOf("bpti-residue-spheres.pqr", { format: "pqr" }));
    const mesh = meshSurface(body, { density: 0.7 });
    expect(expectClosed(mesh)).toBe(2);
    expectClose(mesh.volume, 7240, 0.02);
    expectClose(mesh.triangles.length / 3 / mesh.area, 0.7, 0.1);
  });

  test("refuses bad input and sizes past the limits", () => {
    const spheres = [ball(30, 0, 0, 0)];
    expect(errorOf(() => meshSurface({ spheres }, { density: 100 }))).toMatchObject({
      code: "too-large",
      path: ["density"],
    });
    expect(codeOf(() => meshSurface({ spheres: [ball(2, 0, 0, 0), ball(2, 900, 900, 900)] }))).toBe("too-large");
    expect(codeOf(() => meshSurface({ spheres: new Array(50_001).fill(spheres[0]) }))).toBe("too-large");
    expect(errorOf(() => meshSurface({ spheres: [] })).path).toEqual(["spheres"]);
    expect(errorOf(() => meshSurface({ spheres: [ball(3e-10, 0, 0, 0)] })).message).toMatch(/radii in Å/);
    expect(errorOf(() => meshSurface({ spheres: [ball(3, 0, Number.NaN, 0)] })).path).toEqual([
      "spheres",
      0,
      "centre",
      1,
    ]);
    expect(errorOf(() => meshSurface({ spheres }, { density: 0 })).path).toEqual(["density"]);
    expect(codeOf(() => meshSurface({ spheres }, { probe: 1 }))).toBe("unknown-key");
  });
});

test("a mesh is written for viewers", () => {
  const mesh = meshSurface({ spheres: [ball(2, 0, 0, 0)] });
  const potential = new Float64Array(42).fill(-10, 0, 1);
  const [header, rest] = formatMesh({ ...mesh, potential }, "ply").split("end_header\n");
  const rows = rest
    .trim()
    .split("\n")
    .map((line) => line.split(" ").map(Number));
  expect(header).toMatch(/element vertex 42\n(property .*\n){10}element face 80\n/);
  expect(rows).toHaveLength(122);
  expect(rows[0].slice(6)).toEqual([-10, 255, 0, 0]);
  expectClose(Math.hypot(...rows[41].slice(0, 3)), 2, 1e-6);
  expect(rows[42]).toEqual([3, ...mesh.triangles.subarray(0, 3)]);
  expect(formatMesh(mesh, "obj")).toContain(
    `\nf ${[...mesh.triangles.subarray(0, 3)].map((k) => `${k + 1}//${k + 1}`).join(" ")}\n`,
  );
  expect(formatMesh({ ...mesh, potential }, "vtk")).toMatch(
    /POLYGONS 80 320\n.*LOOKUP_TABLE default\n-10\n(0\n){41}$/s,
  );
  expect(errorOf(() => formatMesh(mesh, "png")).path).toEqual(["format"]);
});
