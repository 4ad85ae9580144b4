import { colourAt, css, RISING } from "../drawing/colours";
import type { Draw } from "../drawing/stage";

/** The layers above and below the mean at which the colours end. */
export const COLOUR_REACH = 4;
/** Over the half width of a site: its half depth on the screen, and the height of a layer. */
const DEPTH = 0.62;
const RISE = 0.8;
/** The layers that the block shows below the mean. */
const BASE = 7;
const BRIGHTNESS = { top: 1.08, left: 0.8, right: 0.58 };

type Side = keyof typeof BRIGHTNESS;

/** The columns of a square lattice, seen from a corner and painted from the back. */
export function drawFace(relief: Float64Array): Draw {
  const size = Math.sqrt(relief.length);
  const floor = Math.min(-BASE, ...relief);
  const fills = new Map<number, Record<Side, string>>();
  for (const level of new Set(relief)) {
    const colour = colourAt(RISING, 0.5 + level / (2 * COLOUR_REACH));
    const { top, left, right } = BRIGHTNESS;
    fills.set(level, { top: css(colour, top), left: css(colour, left), right: css(colour, right) });
  }
  return (pen, width, height) => {
    const half = Math.min(width / (2 * size), height / (2 * size * DEPTH + 2 * BASE * RISE));
    const [deep, rise] = [half * DEPTH, half * RISE];
    /** The parallelogram from (x, y) along (ax, ay) and (bx, by). */
    const patch = (fill: string, x: number, y: number, ax: number, ay: number, bx: number, by: number): void => {
      pen.fillStyle = fill;
      pen.beginPath();
      pen.moveTo(x, y);
      pen.lineTo(x + ax, y + ay);
      pen.lineTo(x + ax + bx, y + ay + by);
      pen.lineTo(x + bx, y + by);
      pen.fill();
    };
    // Patches reach a little under those painted next, or the page would show through the seams.
    const [wide, low] = [half + 0.6, deep + 0.6 * DEPTH];
    for (let row = 0; row < size; row++) {
      for (let column = 0; column < size; column++) {
        const site = row * size + column;
        const level = relief[site];
        const { top, left, right } = fills.get(level) as Record<Side, string>;
        const x = width / 2 + (column - row) * half;
        const y = height / 2 + (column + row - size) * deep - (level + 1) * rise;
        const leftDrop = level - (row + 1 < size ? relief[site + size] : floor);
        const rightDrop = level - (column + 1 < size ? relief[site + 1] : floor);
        patch(top, x, y, wide, low, -wide, low);
        if (leftDrop > 0) patch(left, x - half, y + deep, wide, low, 0, leftDrop * rise + 0.6);
        if (rightDrop > 0) patch(right, x, y + 2 * deep, wide, -low, 0, rightDrop * rise + 0.6);
      }
    }
  };
}
