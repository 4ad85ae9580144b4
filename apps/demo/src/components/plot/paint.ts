import { shortNumber } from "./axis";
import type { PlotData, PlotTrace } from "./types";

export type Pixel = [x: number, y: number];
export type Locate = (x: number, y: number) => Pixel;

/** How a trace looks. Its colour is the name of a CSS token. */
export interface Look {
  readonly colour: string;
  readonly dashes: readonly number[];
  readonly isLine: boolean;
  /** Which marker, if it has any. */
  readonly shape?: number;
}

const COLOURS = 8;
const EARLIER_DASHES = [
  [6, 3],
  [2, 3],
  [9, 3, 2, 3],
  [13, 4],
];
const DARKEST_TO_LIGHTEST = 7;

/** The present value of a CSS token, for a canvas. */
export function token(name: string): string {
  return getComputedStyle(document.documentElement).getPropertyValue(name);
}

function lookOf({ style, earlier, mark }: PlotTrace, position: number): Look {
  const number = style ?? position;
  const round = earlier ?? Math.floor(number / COLOURS) - 1;
  const dashes = round < 0 ? [] : EARLIER_DASHES[round % EARLIER_DASHES.length];
  return {
    colour: `--c${number % COLOURS}`,
    dashes,
    isLine: mark !== "points",
    shape: mark === "points" ? number : undefined,
  };
}

/** An SVG path. Shapes tell points apart where colours do not. */
export function marker(shape: number, x: number, y: number, r: number): string {
  switch (shape % 4) {
    case 0:
      return `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;
    case 1:
      return `M${x - r} ${y - r}h${2 * r}v${2 * r}h${-2 * r}z`;
    case 2:
      return `M${x} ${y - 1.4 * r}l${1.3 * r} ${2.3 * r}h${-2.6 * r}z`;
    default:
      return `M${x} ${y - 1.4 * r}l${1.4 * r} ${1.4 * r}L${x} ${y + 1.4 * r}L${x - 1.4 * r} ${y}z`;
  }
}

export function legendOf({ traces, named, earlierNames = [] }: PlotData): (Look & { label: string })[] {
  const own = new Map<string, Look & { label: string }>();
  for (const [i, trace] of traces.entries()) {
    if (!trace.label || named || trace.earlier !== undefined) continue;
    // Measurements and the model's line through them share an entry.
    const look = lookOf(trace, i);
    const key = `${trace.label} ${look.colour}`;
    const { isLine = false, shape = look.shape } = own.get(key) ?? {};
    own.set(key, { ...look, label: trace.label, isLine: isLine || look.isLine, shape });
  }
  const others = earlierNames.flatMap((label, run) => {
    const trace = traces.find(({ earlier }) => earlier === run);
    return trace ? { label, ...lookOf(trace, 0), colour: "--soft", isLine: true, shape: undefined } : [];
  });
  return [...own.values(), ...others];
}

/** What the lightest and the darkest shade of a map stand for. */
export function shadeRange({ traces: [first] }: PlotData): string[] | undefined {
  if (first?.mark !== "map") return undefined;
  return first.levels?.map((level) => shortNumber(level)) ?? ["10⁻⁴", "1 × the highest density"];
}

/** Writes each label in the nearest free place beside its first point, with a line to it if that is far. */
function paintNames(pen: CanvasRenderingContext2D, traces: readonly PlotTrace[], locate: Locate, scale: number): void {
  const [line, gap] = [13 * scale, 7 * scale];
  const points = traces.map(({ x, y }) => locate(x[0], y[0]));
  const taken = points.map(([x, y]) => ({ left: x - gap / 2, right: x + gap / 2, y }));
  pen.font = `${11 * scale}px ${token("--sans")}`;
  pen.textAlign = "left";
  pen.textBaseline = "middle";
  pen.lineWidth = scale / 2;
  pen.setLineDash([]);
  pen.fillStyle = pen.strokeStyle = token("--ink");
  for (const [k, [x, y]] of points.entries()) {
    const { label = "" } = traces[k];
    const { width } = pen.measureText(label);
    const levels = Array.from({ length: 40 }, (_, i) => y + ((i % 2 ? -1 : 1) * Math.ceil(i / 2) * line) / 2);
    const places = levels.flatMap((level) =>
      [x + gap, x - gap - width].map((left) => ({ left, right: left + width, y: level })),
    );
    const place =
      places.find(
        ({ left, right, y: level }) =>
          left > 5 * line &&
          right < pen.canvas.width - line &&
          level > line &&
          level < pen.canvas.height - 3.5 * line &&
          taken.every((other) => left > other.right || right < other.left || Math.abs(level - other.y) >= 0.9 * line),
      ) ?? places[0];
    taken.push(place);
    pen.fillText(label, place.left, place.y);
    if (place.y !== y) pen.stroke(new Path2D(`M${x} ${y}L${place.left > x ? place.left : place.right} ${place.y}`));
  }
}

function paintMap(pen: CanvasRenderingContext2D, { x, y, shades = [] }: PlotTrace, locate: Locate): void {
  for (const [k, shade] of shades.entries()) {
    const [left, bottom] = locate(x[2 * k], y[2 * k]).map(Math.round);
    const [right, top] = locate(x[2 * k + 1], y[2 * k + 1]).map(Math.round);
    pen.globalAlpha = 0.08 + 0.92 * (1 - shade / DARKEST_TO_LIGHTEST) ** 1.5;
    pen.fillRect(left, top, right - left, bottom - top);
  }
}

/** The line through a trace, and a dot at each point that is on no line. */
function outline(
  { x, y, mark }: PlotTrace,
  locate: Locate,
  shape: number,
  radius: number,
): { line: Path2D; dots: Path2D } {
  const line = new Path2D();
  let dots = "";
  const isThere = (i: number): boolean => Number.isFinite(x[i] + y[i]);
  let isDown = false;
  for (let i = 0; i < x.length; i++) {
    const [left, top] = locate(x[i], y[i]);
    if (!Number.isFinite(left + top)) isDown = false;
    else if (mark === "points" || (!isDown && !isThere(i + 1))) {
      dots += marker(shape, left, top, radius);
    } else {
      line[isDown ? "lineTo" : "moveTo"](left, top);
      isDown = true;
    }
  }
  return { line, dots: new Path2D(dots) };
}

/** Earlier runs lie beneath the present one. `scale` is the canvas pixels to a CSS pixel. */
export function paint(pen: CanvasRenderingContext2D, { traces, named }: PlotData, locate: Locate, scale: number): void {
  const present = traces.filter(({ earlier }) => earlier === undefined);
  pen.lineJoin = "round";
  for (const trace of [...traces.filter(({ earlier }) => earlier !== undefined), ...present]) {
    const { colour, dashes, shape = 0 } = lookOf(trace, traces.indexOf(trace));
    const isFaint = trace.earlier !== undefined;
    pen.fillStyle = pen.strokeStyle = token(colour);
    if (trace.mark === "map") {
      paintMap(pen, trace, locate);
      continue;
    }
    const { line, dots } = outline(trace, locate, shape, (trace.x.length > 300 ? 1.6 : 3) * scale);
    pen.globalAlpha = 0.14;
    if (trace.mark === "density" && !isFaint && present.length <= 3) pen.fill(line);
    pen.globalAlpha = isFaint ? 0.6 : 1;
    pen.lineWidth = (isFaint ? 1.4 : 2) * scale;
    pen.setLineDash([]);
    if (isFaint) pen.stroke(dots);
    else pen.fill(dots);
    pen.setLineDash(dashes.map((length) => length * scale));
    pen.stroke(line);
  }
  if (named) paintNames(pen, present, locate, scale);
}
