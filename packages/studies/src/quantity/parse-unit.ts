import { type FieldPath, InputError } from "@ostwald/numerics";
import { show, suggest } from "@ostwald/numerics/internal";
import { PURE, times } from "./dimension";
import { COMMON_UNITS, UNITS, type Unit } from "./unit-table";

const ONE: Unit = { factor: 1, decade: 0, dimension: PURE };
const LONGEST = 100;
const SYMBOL = /^(?:[A-Za-zÅ°]+|[%#]|1(?![\d.]))/;
const POWER = /^(?:\^\(([+-]?\d+(?:\.\d+)?)(?:\/([1-9]\d*))?\)|\^([+-]?\d+(?:\.\d+)?)|(-?\d+))/;

/** One spelling for the many ways to type µ, °, Å, a product and a power. */
function respell(text: string): string {
  return text
    .replace(/[º˚]/g, "°")
    .normalize("NFKC")
    .replace(/μ/g, "u")
    .replace(/−/g, "-")
    .replace(/[·⋅×]/g, "*")
    .replace(/(°|deg) (?=[CF]\b)/g, "$1")
    .trim();
}

function multiply(a: Unit, b: Unit, power: number): Unit {
  return {
    factor: a.factor * b.factor ** power,
    decade: a.decade + b.decade * power,
    dimension: times(a.dimension, b.dimension, power),
  };
}

/** Reads a unit such as `mg/mL`, `/m3/s`, `J/(mol K)`, `m s-1` or `m^0.5`. In a compound, degC is a difference. */
export function parseUnit(text: string, path: FieldPath): Unit {
  let rest = respell(text.slice(0, LONGEST + 1));
  const alone = UNITS.get(rest);
  if (alone) return alone;

  function fail(reason: string): never {
    throw new InputError("invalid-unit", `cannot read the unit ${show(text)}: ${reason}`, path);
  }

  function take(pattern: RegExp): RegExpExecArray | null {
    const match = pattern.exec(rest);
    if (match) rest = rest.slice(match[0].length);
    return match;
  }

  function base(): Unit {
    if (take(/^\(\s*/)) {
      const inner = product();
      return take(/^\s*\)/) ? inner : fail("a bracket is not closed.");
    }
    const symbol = take(SYMBOL)?.[0];
    if (symbol === undefined)
      fail("a value is one number and one unit. To use it in a formula, name it under parameters.");
    if (symbol === "1") return ONE;
    const advice = symbol === "C" ? 'Did you mean "degC"?' : suggest(symbol, COMMON_UNITS);
    return UNITS.get(symbol) ?? fail(`${show(symbol)} is not a unit. ${advice}`);
  }

  function factor(): Unit {
    const unit = base();
    const power = take(POWER);
    return power ? multiply(ONE, unit, Number(power[1] ?? power[3] ?? power[4]) / Number(power[2] ?? 1)) : unit;
  }

  function product(): Unit {
    let unit = rest.startsWith("/") ? ONE : factor();
    let divided = false;
    while (!/^\s*(\)|$)/.test(rest)) {
      if (take(/^\s*\/\s*/)) {
        divided = true;
        unit = multiply(unit, factor(), -1);
        continue;
      }
      if (!take(/^\s*[*.]\s*|^\s+/)) fail(`${show(rest)} is out of place.`);
      unit = multiply(unit, factor(), 1);
      if (divided) fail("a product after a slash can be read in two ways. Use brackets, as in J/(mol K).");
    }
    return unit;
  }

  if (text.length > LONGEST) fail("it is too long.");
  const unit = product();
  return rest === "" ? unit : fail("a bracket is not opened.");
}

/** The SI value of `amount` in `unit`. */
export function toSI(amount: number, { factor, decade, offset = 0 }: Unit): number {
  const scaled = (amount + offset) * factor;
  if (!Number.isInteger(decade) || !Number.isFinite(scaled)) return scaled * 10 ** decade;
  const [digits, exponent] = scaled.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + decade}`);
}
