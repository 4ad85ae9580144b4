import { formatNumber } from "./display";
import type { Trace } from "./traces";

/** Shades step by this factor of density, from the highest down. */
const SHADE_STEP = Math.sqrt(10);
const SHADES = 8;

type Place = (x: number, y: number) => readonly [number, number];

/** The rectangles that are dense enough to draw. `x` and `y` hold two edges for each, and `shades` counts from the darkest. */
export function shadedCells(
  x: readonly number[][],
  y: readonly number[][],
  weights: readonly number[],
): Pick<Trace, "x" | "y" | "shades"> {
  const densities = weights.map((weight, k) => weight / ((x[1][k] - x[0][k]) * (y[1][k] - y[0][k])));
  const highest = densities.reduce((top, density) => (density > top && density < Infinity ? density : top), 0);
  const cells = { x: [] as number[], y: [] as number[], shades: [] as number[] };
  for (const [k, density] of densities.entries()) {
    const shade = Math.floor(Math.log(highest / density) / Math.log(SHADE_STEP));
    if (!(shade >= 0 && shade < SHADES)) continue;
    cells.x.push(x[0][k], x[1][k]);
    cells.y.push(y[0][k], y[1][k]);
    cells.shades.push(shade);
  }
  return cells;
}

/** Every rectangle that has a value, shaded evenly from the least value to the greatest. */
export function levelCells(
  x: readonly number[][],
  y: readonly number[][],
  values: readonly number[],
): Pick<Trace, "x" | "y" | "shades" | "levels"> {
  const rows = values.flatMap((value, k) => (Number.isFinite(value) ? [k] : []));
  const least = rows.reduce((low, k) => Math.min(low, values[k]), Infinity);
  const most = rows.reduce((high, k) => Math.max(high, values[k]), -Infinity);
  return {
    x: rows.flatMap((k) => [x[0][k], x[1][k]]),
    y: rows.flatMap((k) => [y[0][k], y[1][k]]),
    shades: rows.map((k) => Math.round((SHADES - 1) * (most > least ? (most - values[k]) / (most - least) : 1))),
    levels: [least, most],
  };
}

function opacityOf(shade: number): string {
  return (0.08 + 0.92 * (1 - shade / (SHADES - 1)) ** 1.5).toFixed(2);
}

/** One path for each shade. Rectangles that follow each other upwards in one shade are drawn as one. */
export function drawMap({ x, y, shades = [] }: Trace, place: Place): string {
  const paths = Array.from({ length: SHADES }, () => "");
  for (let k = 0, last = 0; k < shades.length; k = ++last) {
    const continues = (next: number): boolean =>
      shades[next] === shades[k] && x[2 * next] === x[2 * k] && y[2 * next] === y[2 * next - 1];
    while (continues(last + 1)) last++;
    const [left, bottom] = place(x[2 * k], y[2 * k]);
    const [right, top] = place(x[2 * k + 1], y[2 * last + 1]);
    if (Number.isFinite(left + right + bottom + top)) paths[shades[k]] += `M${left} ${bottom}H${right}V${top}H${left}z`;
  }
  return paths.map((d, shade) => d && `<path class="shade c0" opacity="${opacityOf(shade)}" d="${d}"/>`).join("");
}

export function mapLegend({ levels }: Trace): string {
  if (levels) {
    const swatch = (_: unknown, k: number): string =>
      `<li><svg viewBox="0 0 26 10" aria-hidden="true"><path class="shade c0" opacity="${opacityOf(SHADES - 1 - k)}" d="M0 0h26v10h-26z"/></svg></li>`;
    const [least, most] = levels.map((level) => formatNumber(level));
    const swatches = Array.from({ length: SHADES }, swatch).join("");
    return `<ul class="legend shades"><li>${least}&nbsp;</li>${swatches}<li>&nbsp;${most}</li></ul>`;
  }
  const items = ["1", "0.1", "0.01", "10⁻³"].map((text, decade) => {
    const swatch = (k: number): string =>
      `<path class="shade c0" opacity="${opacityOf(2 * decade + k)}" d="M${13 * k} 0h13v10h-13z"/>`;
    return `<li>${text} <svg viewBox="0 0 26 10" aria-hidden="true">${swatch(0)}${swatch(1)}</svg></li>`;
  });
  return `<ul class="legend shades">${items.join("")}<li>10⁻⁴</li></ul>`;
}
