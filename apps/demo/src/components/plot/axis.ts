import type { PlotAxis, PlotTrace } from "./types";

/** An axis as uPlot sees it: always linear and of moderate size, since moments reach far beyond its tables of ticks. */
export interface TameAxis {
  readonly title: string;
  readonly log: boolean;
  /** Undefined if there is nothing to draw. */
  readonly range: [number, number] | undefined;
  place(value: number): number;
}

const SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/** A range narrower than this, relative to its values, is round-off about a constant. */
const FLAT = 1e-7;

function powerOfTen(power: number): string {
  return `10${[...String(power)].map((sign) => SUPERSCRIPTS[Number(sign)] ?? "⁻").join("")}`;
}

export function shortNumber(value: number, digits: number = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return size >= 1e6 || (size < 1e-3 && size > 0) ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

function extent(traces: readonly PlotTrace[], side: "x" | "y", log: boolean): [number, number] {
  let least = Infinity;
  let most = -Infinity;
  for (const { [side]: values } of traces) {
    for (let i = 0; i < values.length; i++) {
      if (!Number.isFinite(values[i]) || (log && values[i] <= 0)) continue;
      least = Math.min(least, values[i]);
      most = Math.max(most, values[i]);
    }
  }
  return [least, most];
}

export function tameAxis(axis: PlotAxis, traces: readonly PlotTrace[], side: "x" | "y"): TameAxis {
  const { label, unit = "", log = false } = axis;
  const [least, most] = axis.range ?? extent(traces, side, log);
  const size = Math.max(Math.abs(least), Math.abs(most));
  const isExtreme = !log && size < Infinity && (size >= 1e5 || (size < 1e-2 && size > 1e-300));
  const exponent = isExtreme ? Math.floor(Math.log10(size)) : 0;
  const factor = 10 ** exponent;
  const place = log ? Math.log10 : (value: number): number => value / factor;
  const scaled = isExtreme ? `${unit ? "" : "×"}${powerOfTen(exponent)} ${unit.replace(/^1\//, "/")}`.trim() : unit;
  const title = scaled ? `${label} (${scaled})` : label;
  const [from, to] = [place(least), place(most)];
  if (!(from <= to && Number.isFinite(from + to))) return { title, log, place, range: undefined };

  const isTight =
    traces.some(({ mark }) => mark === "map") || (side === "x" && traces.every(({ mark }) => mark !== "points"));
  let margin = isTight ? 0 : 0.05 * (to - from);
  if (log) margin = Math.max(margin, (0.5 - (to - from)) / 2);
  else if (to - from <= FLAT * Math.abs(to) + 1e-300) margin = Math.abs(to) / 10 || 1;
  return { title, log, place, range: [from === 0 && to > 0 && !log ? 0 : from - margin, to + margin] };
}

/** The ticks of an axis of logarithms, or of any axis at multiples of `step`. */
export function ticks({ log }: TameAxis, from: number, to: number, step: number): number[] {
  const multiples = (size: number): number[] => {
    const first = Math.ceil(from / size - 1e-9);
    return Array.from({ length: Math.floor(to / size + 1e-9) - first + 1 }, (_, i) => (first + i) * size + 0);
  };
  if (!log || to - from < 0.49) return multiples(step);
  if (step > 0.5) return multiples(Math.ceil(step));
  const decades = [Math.ceil(from - 1e-9) - 1, ...multiples(1)];
  return decades
    .flatMap((power) =>
      (to - from < 1 ? [1, 2, 3, 5] : to - from < 2.5 ? [1, 2, 5] : [1]).map(
        (multiple) => power + Math.log10(multiple),
      ),
    )
    .filter((tick) => tick >= from && tick <= to);
}

export function tickTexts({ log }: TameAxis, places: readonly number[]): string[] {
  if (!log) return places.map((place) => String(Number(place.toPrecision(10))).replace(/^-/, "−"));
  const arePowers = places.every(Number.isInteger) && places.some((place) => place < -3 || place > 4);
  return places.map((place) => (arePowers ? powerOfTen(place) : shortNumber(10 ** place, 3)));
}
