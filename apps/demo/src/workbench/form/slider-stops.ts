import type { Schema } from "../../compute/form-schema";

/** A number alone, before a unit, or as the first factor of a formula. */
const LEADING = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)($|\s*\*.*|\s+(?:[\p{L}°%#/]|1\/).*|[%°].*)$/su;
const TEMPERATURE = /^\s*(deg ?[CF]|°[CF])$/;
const STOPS_EACH_WAY = 20;

function tidy(value: number, digits: number, isScientific: boolean): string {
  const rounded = Number(value.toPrecision(digits));
  return isScientific ? rounded.toExponential().replace("e+", "e") : String(rounded);
}

/**
 * The texts that a slider steps through, with `text` itself among them, or none if it holds no number to vary. A
 * temperature moves by 10 degrees each way, a number in powers of ten by a factor of 10, and any other by half or more.
 */
export function sliderStops(text: string, { minimum = -Infinity, maximum = Infinity }: Schema = {}): string[] {
  const [, digits, rest] = LEADING.exec(text) ?? [];
  const value = Number(digits);
  const isTemperature = TEMPERATURE.test(rest ?? "") || (rest?.trim() === "K" && value > 150);
  if (!Number.isFinite(value) || (value === 0 && !isTemperature)) return [];
  const size = Math.abs(value);
  const isScientific = !isTemperature && (/e/i.test(digits) || size < 1e-3);
  // A bare whole number may well be a count.
  const isCount = rest === "" && /^\d+$/.test(digits) && value > 1;
  const decade = 10 ** Math.floor(Math.log10(size / 30));
  const round = decade * ([1, 2, 5].find((multiple) => multiple * decade >= size / 40) ?? 10);
  const step = isTemperature ? 0.5 : isCount ? Math.max(1, round) : round;
  const stops = Array.from({ length: 2 * STOPS_EACH_WAY + 1 }, (_, i) => {
    const steps = i - STOPS_EACH_WAY;
    if (steps === 0) return digits;
    if (isScientific) return tidy(value * 10 ** ((Math.sign(value) * steps) / STOPS_EACH_WAY), 2, true);
    return tidy(Number((value + steps * step).toFixed(10)), 12, false);
  });
  const isAllowed = (stop: number): boolean =>
    stop >= minimum && stop <= maximum && (isTemperature || stop * value > 0);
  return stops.filter((stop) => stop === digits || isAllowed(Number(stop))).map((stop) => stop + rest);
}
