import { formatNumber, superscript } from "./display";

/** An axis fitted to a range of values. */
export interface Scale {
  /** From 0 at the start of the axis to 1 at its end. */
  position(value: number): number;
  readonly ticks: readonly { value: number; text: string }[];
  /** The power of ten that the tick texts leave out. */
  readonly exponent: number;
}

/** A range narrower than this, relative to its values, is round-off about a constant. */
const FLAT = 1e-9;

/** A linear axis. If `snap`, it reaches out to the next tick at each end. */
export function linearScale(least: number, most: number, snap: boolean): Scale {
  const size = Math.max(Math.abs(least), Math.abs(most));
  if (size < 1e-300) return linearScale(0, 1, snap);
  if (most - least <= FLAT * size) return linearScale(least - size / 10, most + size / 10, true);
  const rough = most / 6 - least / 6;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((multiple) => multiple * decade >= rough * (1 - FLAT)) ?? 10);
  const first = snap ? Math.floor(least / step + 1e-6) : Math.ceil(least / step - 1e-6);
  const last = snap ? Math.ceil(most / step - 1e-6) : Math.floor(most / step + 1e-6);
  const [from, to] = snap ? [first, last] : [least / step, most / step];
  const exponent = size >= 1e5 || size < 1e-2 ? Math.floor(Math.log10(size)) : 0;
  const shownStep = step / 10 ** exponent;
  const decimals = Math.max(0, -Math.floor(Math.log10(shownStep) + 1e-6));
  const ticks = Array.from({ length: last - first + 1 }, (_, i) => ({
    value: (first + i) * step,
    text: ((first + i) * shownStep).toFixed(decimals).replace("-", "−"),
  }));
  return { position: (value) => (value / step - from) / (to - from), ticks, exponent };
}

/** A logarithmic axis over positive values. */
export function logScale(least: number, most: number): Scale {
  const margin = Math.max(0.02 * (Math.log10(most) - Math.log10(least)), (1 - Math.log10(most / least)) / 2);
  const from = Math.log10(least) - margin;
  const to = Math.log10(most) + margin;
  const multiples = to - from < 2.5 ? [1, 2, 5] : [1];
  const stride = Math.ceil((to - from) / 7);
  const plain = from > -3.5 && to < 5.5;
  const ticks: { value: number; text: string }[] = [];
  for (let power = Math.floor(from / stride) * stride; power <= to; power += stride) {
    for (const multiple of multiples) {
      const value = Number(`${multiple}e${power}`);
      if (!(Math.log10(value) >= from && Math.log10(value) <= to)) continue;
      const text = plain ? formatNumber(value) : `${multiple > 1 ? `${multiple}×` : ""}10${superscript(power)}`;
      ticks.push({ value, text });
    }
  }
  return { position: (value) => (Math.log10(value) - from) / (to - from), ticks, exponent: 0 };
}
