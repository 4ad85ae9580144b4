import { brightnessOf, type Camera } from "../drawing/camera";
import { colourAt, SIGNED } from "../drawing/colours";
import type { Draw } from "../drawing/stage";
import type { ProteinSurface } from "./protein-worker";

/** The potential, in kT/e, at which the colours end. */
export const COLOUR_REACH = 3;
/** A corner's numbers: its x, y and nearness in pixels, and its red, green and blue. */
const CORNER = 6;
/** The side of the picture that is filled pixel by pixel, and then scaled down to smooth its edges. */
const PIXELS = 640;

/** The middle of the vertices' box, and the radius of a sphere around them from there. */
function boundsOf(vertices: Float64Array): { middle: number[]; radius: number } {
  const middle = [0, 1, 2].map((axis) => {
    let [least, most] = [Infinity, -Infinity];
    for (let at = axis; at < vertices.length; at += 3) {
      least = Math.min(least, vertices[at]);
      most = Math.max(most, vertices[at]);
    }
    return (least + most) / 2;
  });
  let radius = 0;
  for (let at = 0; at < vertices.length; at += 3) {
    const distance = Math.hypot(vertices[at] - middle[0], vertices[at + 1] - middle[1], vertices[at + 2] - middle[2]);
    radius = Math.max(radius, distance);
  }
  return { middle, radius };
}

function cornersOf({ vertices, normals, potential }: ProteinSurface, camera: Camera, side: number): Float32Array {
  const { middle, radius } = boundsOf(vertices);
  const scale = (0.49 * side) / radius;
  const corners = new Float32Array(CORNER * potential.length);
  for (let i = 0, at = 0; i < potential.length; i++, at += 3) {
    const place = camera(vertices[at] - middle[0], vertices[at + 1] - middle[1], vertices[at + 2] - middle[2]);
    const brightness = brightnessOf(camera(normals[at], normals[at + 1], normals[at + 2]));
    const colour = colourAt(SIGNED, 0.5 + potential[i] / (2 * COLOUR_REACH));
    for (let k = 0; k < 3; k++) {
      corners[CORNER * i + k] = side / 2 + scale * place[k];
      corners[CORNER * i + 3 + k] = brightness * colour[k];
    }
  }
  return corners;
}

/** Gouraud shading with a depth buffer, since a canvas has no way to blend the colours of three corners. */
function fill({ data, width: side }: ImageData, nearest: Float32Array, v: Float32Array, triangles: Uint32Array): void {
  for (let at = 0; at < triangles.length; at += 3) {
    const a = CORNER * triangles[at];
    const b = CORNER * triangles[at + 1];
    const c = CORNER * triangles[at + 2];
    const bx = v[b] - v[a];
    const by = v[b + 1] - v[a + 1];
    const cx = v[c] - v[a];
    const cy = v[c + 1] - v[a + 1];
    const area = bx * cy - cx * by;
    // With y down the screen, a triangle that faces the viewer has a negative area.
    if (area >= 0) continue;
    const left = Math.ceil(Math.min(v[a], v[b], v[c]));
    const right = Math.max(v[a], v[b], v[c]);
    const bottom = Math.max(v[a + 1], v[b + 1], v[c + 1]);
    for (let y = Math.ceil(Math.min(v[a + 1], v[b + 1], v[c + 1])); y <= bottom; y++) {
      for (let x = left; x <= right; x++) {
        const ofB = ((x - v[a]) * cy - (y - v[a + 1]) * cx) / area;
        const ofC = ((y - v[a + 1]) * bx - (x - v[a]) * by) / area;
        const ofA = 1 - ofB - ofC;
        if (ofA < -1e-6 || ofB < -1e-6 || ofC < -1e-6) continue;
        const pixel = y * side + x;
        const nearness = ofA * v[a + 2] + ofB * v[b + 2] + ofC * v[c + 2];
        if (nearness <= nearest[pixel]) continue;
        nearest[pixel] = nearness;
        for (let k = 3; k < CORNER; k++) data[4 * pixel + k - 3] = ofA * v[a + k] + ofB * v[b + k] + ofC * v[c + k];
        data[4 * pixel + 3] = 255;
      }
    }
  }
}

const sheet = new OffscreenCanvas(PIXELS, PIXELS);
const image = new ImageData(PIXELS, PIXELS);
const nearest = new Float32Array(PIXELS ** 2);

export function drawSurface(surface: ProteinSurface, camera: Camera): Draw {
  return (pen, width, height) => {
    image.data.fill(0);
    fill(image, nearest.fill(0), cornersOf(surface, camera, PIXELS), surface.triangles);
    sheet.getContext("2d")?.putImageData(image, 0, 0);
    const side = Math.min(width, height);
    pen.drawImage(sheet, (width - side) / 2, (height - side) / 2, side, side);
  };
}
