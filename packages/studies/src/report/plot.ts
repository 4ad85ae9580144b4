import type { StudyResult } from "../result";
import { drawMap, mapLegend } from "./density-map";
import { superscript } from "./display";
import type { Axis, Figure } from "./figure";
import { escapeHtml } from "./html";
import { namePoints } from "./point-names";
import { linearScale, logScale, type Scale } from "./scale";
import { resolveFigure, type Trace } from "./traces";

const WIDTH = 420;
const HEIGHT = 270;
const TOP = 10;
const BOTTOM = HEIGHT - 44;
const RIGHT = WIDTH - 18;
/** Of a digit in a tick's text. */
const DIGIT_WIDTH = 7.6;
const MOST_POINTS = 3000;

type Pixel = readonly [number, number];

function round(pixels: number): number {
  return Math.round(10 * pixels) / 10;
}

/** Of each run of points within one column of pixels, keeps the first, the lowest, the highest and the last. */
function thinLine(points: readonly Pixel[]): Pixel[] {
  const kept: Pixel[] = [];
  for (let start = 0, end = 0; start < points.length; start = end) {
    let low = start;
    let high = start;
    for (; end < points.length && Math.floor(points[end][0]) === Math.floor(points[start][0]); end++) {
      if (points[end][1] < points[low][1]) low = end;
      if (points[end][1] > points[high][1]) high = end;
    }
    for (const i of new Set([start, Math.min(low, high), Math.max(low, high), end - 1])) kept.push(points[i]);
  }
  return kept;
}

/** Keeps one point to a cell of a grid that is just coarse enough. */
function thinPoints(points: readonly Pixel[], cell: number = 1): Pixel[] {
  const kept = new Map(points.map((point) => [Math.floor(point[0] / cell) * 1e4 + Math.floor(point[1] / cell), point]));
  return kept.size > MOST_POINTS ? thinPoints(points, cell * 1.5) : [...kept.values()];
}

function styleClass({ style }: Trace): string {
  return `c${style % 8} d${(style + Math.floor(style / 8)) % 4}`;
}

function drawTrace(trace: Trace, place: (x: number, y: number) => Pixel, filled: boolean): string {
  if (trace.mark === "map") return drawMap(trace, place);
  const runs: Pixel[][] = [[]];
  trace.x.forEach((x, i) => {
    const point = place(x, trace.y[i]);
    if (Number.isFinite(point[0] + point[1])) runs[runs.length - 1].push(point);
    else if (runs[runs.length - 1].length > 0) runs.push([]);
  });
  const isDot = (run: Pixel[]): boolean =>
    trace.mark === "points" || run.every(([x, y]) => x === run[0][0] && y === run[0][1]);
  const dots = thinPoints(runs.filter(isDot).flat()).map((point) => `M${point.join(" ")}h0`);
  const lines = runs.filter((run) => !isDot(run)).map((run) => `M${thinLine(run).join(" ")}`);
  const tip = trace.label ? `<title>${escapeHtml(trace.label)}</title>` : "";
  const path = (kind: string, parts: string[]): string =>
    parts.length > 0 ? `<path class="${kind} ${styleClass(trace)}" d="${parts.join("")}">${tip}</path>` : "";
  return path(trace.mark === "density" && filled ? "line area" : "line", lines) + path("dots", dots);
}

function axisTitle({ label }: Axis, unit: string, { exponent }: Scale): string {
  const factor = exponent === 0 ? "" : `10${superscript(exponent)}`;
  const scaled = factor ? `${factor} ${unit.replace(/^1\//, "/")}`.trim() : unit;
  return escapeHtml(scaled ? `${label} (${factor && !unit ? "×" : ""}${scaled})` : label);
}

function legend(traces: readonly Trace[]): string {
  if (traces[0].mark === "map") return mapLegend(traces[0]);
  const items = traces
    .filter(({ label }) => label)
    .map((trace) => {
      const [kind, shape] = trace.mark === "points" ? ["dots", "M13 5h0"] : ["line", "M0 5h26"];
      const sample = `<path class="${kind} ${styleClass(trace)}" d="${shape}"/>`;
      return `<li><svg viewBox="0 0 26 10" aria-hidden="true">${sample}</svg>${escapeHtml(trace.label)}</li>`;
    });
  return items.length > 0 ? `<ul class="legend">${items.join("")}</ul>` : "";
}

/** A figure as an HTML element with inline SVG. Its size depends on the pixels drawn, not on the rows of its tables. */
export function renderFigure(result: StudyResult, figure: Figure): string {
  const { traces, xUnit, yUnit, xRange, yRange, remarks } = resolveFigure(result, figure);
  const title = escapeHtml(figure.title);
  const frame = (content: string): string => {
    const small = remarks.length > 0 ? `<p class="remark">${escapeHtml(remarks.join(" "))}</p>` : "";
    return `<figure><figcaption>${title}</figcaption>${content}${small}</figure>`;
  };
  const nothing = frame('<p class="empty">Nothing to draw.</p>');
  if (!(xRange[0] <= xRange[1] && yRange[0] <= yRange[1])) return nothing;

  const xScale = figure.x.log ? logScale(...xRange) : linearScale(...xRange, false);
  const yScale = figure.y.log ? logScale(...yRange) : linearScale(...yRange, true);
  const longest = ({ ticks }: Scale): number => DIGIT_WIDTH * Math.max(0, ...ticks.map(({ text }) => text.length));
  const left = Math.round(30 + Math.max(longest(yScale), 3 * DIGIT_WIDTH));
  const xPixel = (x: number): number => round(left + xScale.position(x) * (RIGHT - left));
  const yPixel = (y: number): number => round(BOTTOM - yScale.position(y) * (BOTTOM - TOP));
  const place = (x: number, y: number): Pixel => {
    const pixel = xPixel(x);
    // Only the flat tails of a distribution lie beyond the axis.
    return [Number.isFinite(pixel) ? Math.min(Math.max(pixel, left), RIGHT) : Number.NaN, yPixel(y)];
  };

  const marks = traces.map((trace) => drawTrace(trace, place, traces.length <= 3)).join("");
  if (marks === "") return nothing;
  const every = Math.ceil((xScale.ticks.length * (longest(xScale) + 8)) / (RIGHT - left));
  const grid = [
    ...xScale.ticks.map(({ value }) => `M${xPixel(value)} ${TOP}V${BOTTOM}`),
    ...yScale.ticks.map(({ value }) => `M${left} ${yPixel(value)}H${RIGHT}`),
  ];
  const xTitle = axisTitle(figure.x, xUnit, xScale);
  const yTitle = axisTitle(figure.y, yUnit, yScale);
  const named = figure.series.some((series) => "named" in series && series.named);
  const points = (named ? traces : [])
    .map(({ label, style, x, y }) => ({ name: label, colour: `c${style % 8}`, x: xPixel(x[0]), y: yPixel(y[0]) }))
    .filter(({ x, y }) => Number.isFinite(x + y));
  const svg = [
    `<svg class="plot" viewBox="0 0 ${WIDTH} ${HEIGHT}" role="img" aria-label="${title}: ${yTitle} against ${xTitle}">`,
    `<path class="grid" d="${grid.join("")}"/><path class="axes" d="M${left} ${TOP}V${BOTTOM}H${RIGHT}"/>`,
    ...xScale.ticks
      .filter((_, i) => i % every === 0)
      .map(({ value, text }) => `<text x="${xPixel(value)}" y="${BOTTOM + 17}">${text}</text>`),
    ...yScale.ticks.map(
      ({ value, text }) => `<text class="y" x="${left - 6}" y="${round(yPixel(value) + 4)}">${text}</text>`,
    ),
    `<text class="name" x="${(left + RIGHT) / 2}" y="${HEIGHT - 6}">${xTitle}</text>`,
    `<text class="name" transform="translate(13 ${(TOP + BOTTOM) / 2})rotate(-90)">${yTitle}</text>`,
    marks,
    namePoints(points, { left, right: WIDTH, top: TOP, bottom: BOTTOM }),
    "</svg>",
  ];
  return frame(svg.join("") + (named ? "" : legend(traces)));
}
