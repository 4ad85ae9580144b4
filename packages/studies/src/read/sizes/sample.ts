import { show } from "@ostwald/numerics/internal";
import { faultAt, listSome } from "../table/sheet";
import { ascending, classBounds, isGeometric, joinClasses, stepBeyond } from "./edges";
import { describeReading, interpret, type Reading } from "./interpret";
import { metresPer } from "./length-unit";
import type { SizeFileOptions } from "./options";
import type { Basis, Remarks, SizeRecord } from "./record";

/** One measurement, as adjoining classes. */
export interface Sample {
  /** In m. */
  readonly edges: readonly number[];
  readonly amounts: readonly number[];
  readonly basis: Basis;
  /** Where the file gives one size within each class and no edges: that size, in m. */
  readonly centres?: readonly number[];
  /** The first class holds all that is finer than its upper edge, as the pan of a sieve stack does. */
  readonly openBelow: boolean;
  /** The last class holds all that is coarser than its lower edge. Its upper edge is a stand-in. */
  readonly openAbove: boolean;
  readonly chord: boolean;
  readonly unknownBasis?: boolean;
  /** The instrument's own d10, d50 and d90 by volume, in m. */
  readonly printed?: readonly number[];
  /** How the record was taken, in words. */
  readonly reading: string;
}

interface Classes {
  lower: number[];
  upper: number[];
  amounts: number[];
  lines: number[];
  openBelow?: boolean;
}

function keep(record: SizeRecord, wanted: (value: number, i: number) => boolean): SizeRecord {
  const pick = (list: readonly number[]): number[] => list.filter((_, i) => wanted(record.values[i], i));
  return {
    ...record,
    sizes: pick(record.sizes),
    uppers: record.uppers && pick(record.uppers),
    values: pick(record.values),
    lines: pick(record.lines),
  };
}

function bounds(
  { sizes, uppers, lines }: SizeRecord,
  edge: Reading["edge"],
): Pick<Classes, "lower" | "upper" | "lines"> {
  if (edge === "both") return { lower: [...sizes], upper: [...(uppers ?? [])], lines: [...lines] };
  if (sizes.length < 2 && edge !== "exact")
    throw faultAt(lines[0], "one size is too few to make a class. Give both edges, or set edge to exact.");
  return { ...classBounds(sizes, edge), lines: [...lines] };
}

/** What a cumulative curve would reach if it went on: 100 or 1 for shares, and otherwise its own greatest value. */
function wholeOf({ meaning }: SizeRecord, top: number): number {
  if (meaning.absolute || top > 100.5) return top;
  const whole = top <= 1.005 ? 1 : 100;
  return whole - top <= 5e-4 * whole ? top : whole;
}

function fromCumulative(all: SizeRecord, { values: kind, edge }: Reading): Classes {
  const record = keep(all, (value) => !Number.isNaN(value));
  const { values, lines } = record;
  const sign = kind === "undersize" ? 1 : -1;
  const turn = values.findIndex((value, i) => sign * (value - values[i - 1]) < -1e-9 * value);
  if (turn >= 0) {
    throw faultAt(
      lines[turn],
      `a cumulative ${kind} cannot go from ${show(values[turn - 1])} to ${show(values[turn])} as the size grows. Correct it, or set values.`,
    );
  }
  const last = values.length - 1;
  const whole = wholeOf(record, Math.max(values[0], values[last]));
  const classes = bounds(record, edge);
  // An oversize that starts below the whole and ends at nothing counts what lies above each class, not from it on.
  const atUpper =
    sign > 0 || (edge === "both" && values[last] === 0 && (values[0] < whole || /^1 ?-/.test(record.heading ?? "")));
  const below = values.map((value) => (sign > 0 ? value : whole - value));
  const steps = [...below, whole].map((value, i) => Math.max(0, value - (below[i - 1] ?? 0)));
  if (atUpper) {
    if (edge === "upper" && steps[0] > 0) classes.lower[0] = 0;
    if (steps[last + 1] > 0) {
      classes.lower.push(classes.upper[last]);
      classes.upper.push(Infinity);
      classes.lines.push(lines[last]);
    }
    return { ...classes, amounts: steps.slice(0, classes.lower.length), openBelow: edge === "upper" && steps[0] > 0 };
  }
  if (edge === "lower" && values[last] > 0) classes.upper[last] = Infinity;
  if (steps[0] === 0) return { ...classes, amounts: steps.slice(1) };
  return {
    lower: [0, ...classes.lower],
    upper: [classes.lower[0], ...classes.upper],
    lines: [lines[0], ...lines],
    amounts: steps,
    openBelow: true,
  };
}

function fromDifferential(record: SizeRecord, { values: kind, edge, unit }: Reading, remarks: Remarks): Classes {
  const { meaning, values, sizes } = record;
  const closing = edge === "lower" ? values.length - 1 : edge === "upper" ? 0 : -1;
  const gaps = record.lines.filter((_, i) => Number.isNaN(values[i]) && i !== closing);
  if (gaps.length > 0) remarks.warnings.add(`Empty cells were taken as zero, on line ${listSome([...new Set(gaps)])}.`);
  const classes = bounds(record, edge);
  const geometric = kind !== "amount" && isGeometric(sizes);
  const perUnit = meaning.per ? metresPer(unit) / metresPer(meaning.per) : 1;
  const amounts = values.map((value, i) => {
    const [lower, upper] = [classes.lower[i], classes.upper[i]];
    if (!(value > 0) || kind === "amount") return value || 0;
    // At centres this is the trapezoid rule in the grid's own variable, so dN/dL and dN/dlnL give the same amounts.
    const atCentre = edge === "centre" && sizes[i] > 0;
    const lnWidth = atCentre && !(geometric && lower > 0) ? (upper - lower) / sizes[i] : Math.log(upper / lower);
    const sizeWidth = atCentre ? sizes[i] * lnWidth : upper - lower;
    const width = kind === "density" ? sizeWidth * perUnit : kind === "ln-density" ? lnWidth : lnWidth / Math.LN10;
    if (width < Infinity) return value * width;
    throw faultAt(
      record.lines[i],
      "a density cannot be turned into an amount in a class that is open or starts at zero.",
    );
  });
  const total = amounts.reduce((sum, amount) => sum + amount, 0);
  if (meaning.percent && kind === "amount" && total > 0 && Math.abs(total - 100) > 2 && Math.abs(total - 1) > 0.02) {
    remarks.warnings.add(
      `The percentages add up to ${show(Number(total.toPrecision(4)))}, not 100. Rows may be missing. They were taken as the whole sample.`,
    );
  }
  if (meaning.sieve && edge === "lower" && values[closing] > 0) classes.upper[closing] = Infinity;
  if (Number.isNaN(values[closing])) for (const list of [...Object.values(classes), amounts]) list.splice(closing, 1);
  return { ...classes, amounts, openBelow: meaning.sieve && classes.lower[0] === 0 };
}

/** A record as classes in metres; `undefined` if it is blank. */
export function toSample(given: SizeRecord, options: SizeFileOptions, remarks: Remarks): Sample | undefined {
  const record = ascending(given);
  const wrong = record.values.findIndex((value) => value < 0 || value > 1e100);
  if (wrong >= 0)
    throw faultAt(
      record.lines[wrong],
      `${show(record.values[wrong])} cannot be an amount of particles. Correct it or set it to zero.`,
    );
  if (!record.values.some((value) => value > 1e-100)) return undefined;
  const reading = interpret(record, options, remarks);
  const cumulative = reading.values === "undersize" || reading.values === "oversize";
  const {
    lower,
    upper,
    amounts,
    lines,
    openBelow = false,
  } = cumulative ? fromCumulative(record, reading) : fromDifferential(record, reading, remarks);
  if (!amounts.some((amount) => amount > 0)) return undefined;
  const last = upper.length - 1;
  const openAbove = upper[last] === Infinity;
  if (openAbove) upper[last] = Math.min(2 * lower[last], stepBeyond(lower[last - 1], lower[last], true));
  if (upper[last] > 1e15) throw faultAt(lines[last], `${show(upper[last])} cannot be a size.`);
  const joined = joinClasses(lower, upper, amounts, lines);
  const metres = metresPer(reading.unit) * (record.meaning.radius ? 2 : 1);
  const inMetres = (size: number): number => size * metres;
  return {
    edges: joined.edges.map(inMetres),
    amounts: joined.amounts,
    basis: reading.basis,
    centres:
      reading.edge === "centre" && !cumulative && joined.amounts.length === record.sizes.length
        ? record.sizes.map(inMetres)
        : undefined,
    openBelow: openBelow && amounts[0] > 0,
    openAbove: openAbove && amounts[last] > 0,
    chord: record.meaning.chord ?? false,
    unknownBasis: record.meaning.unknownBasis,
    printed: reading.basis === "volume" ? record.printed?.map(inMetres) : undefined,
    reading: describeReading(reading, record),
  };
}
