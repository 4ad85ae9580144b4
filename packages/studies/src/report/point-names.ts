import { escapeHtml } from "./html";

const LINE = 12;
const LETTER = 6.7;
const GAP = 6;

export interface NamedPoint {
  readonly name: string;
  /** The class that gives the point its colour. */
  readonly colour: string;
  readonly x: number;
  readonly y: number;
}

interface Box {
  readonly left: number;
  readonly right: number;
  readonly y: number;
}

/** SVG that puts each name in the nearest free place beside its point and within `frame`, with a line if that is far. */
export function namePoints(
  points: readonly NamedPoint[],
  frame: { left: number; right: number; top: number; bottom: number },
): string {
  const taken: Box[] = points.map(({ x, y }) => ({ left: x - 3, right: x + 3, y }));
  const isFree = ({ left, right, y }: Box): boolean =>
    left >= frame.left &&
    right <= frame.right &&
    y >= frame.top &&
    y <= frame.bottom - LINE / 2 &&
    taken.every((other) => left > other.right || right < other.left || Math.abs(y - other.y) >= LINE - 1);
  const labels = points.map(({ name, colour, x, y }) => {
    const width = LETTER * name.length;
    const places = Array.from({ length: 80 }, (_, i) => y + ((i % 2 ? 1 : -1) * Math.ceil(i / 2) * LINE) / 2).flatMap(
      (level) => [x + GAP, x - GAP - width].map((left) => ({ left, right: left + width, y: level })),
    );
    const box = places.find(isFree) ?? places[0];
    taken.push(box);
    const [side, near] = box.left > x ? ["after", x + GAP] : ["before", x - GAP];
    const leader = Math.abs(box.y - y) < LINE ? "" : `<path class="leader ${colour}" d="M${x} ${y}L${near} ${box.y}"/>`;
    return `${leader}<text class="point ${side} ${colour}" x="${near}" y="${box.y + 4}">${escapeHtml(name)}</text>`;
  });
  return labels.join("");
}
