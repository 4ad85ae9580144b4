import { show } from "@ostwald/numerics/internal";
import { faultAt } from "../table/sheet";

export interface ClockOptions {
  dateOrder?: "day-first" | "month-first";
  clock?: "h:mm" | "mm:ss";
}

/** A date, a time or both, with the fields as they were written. */
interface Stamp {
  /** Year, month and day, though the last two may be the other way round unless `ordered`. */
  date?: [number, number, number];
  ordered?: boolean;
  clock?: number[];
  /** Whether AM or PM was written. */
  meridiem?: boolean;
  /** Seconds ahead of UTC. */
  zone: number;
}

const DAY = 86_400;
const MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split(" ");
const CLOCK =
  /(?:^|[ T,]+)(\d{1,5}):(\d\d(?:[.,]\d+)?)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?(?:Z|UTC|([+-])(\d\d):?(\d\d)?)?$/i;

function parseDate(text: string): Pick<Stamp, "date" | "ordered"> | undefined {
  const parts = text.split(/[-/., 年月日]+/).filter(Boolean);
  const named = parts.findIndex((part) => MONTHS.includes(part.slice(0, 3).toLowerCase()));
  const [a, b, c] = parts.map((part, i) =>
    i === named
      ? MONTHS.indexOf(part.slice(0, 3).toLowerCase()) + 1
      : /^\d{1,4}$/.test(part)
        ? Number(part)
        : Number.NaN,
  );
  if (parts.length !== 3 || Number.isNaN(a + b + c)) return undefined;
  if (/^\d{4}$/.test(parts[0])) return { date: [a, b, c], ordered: true };
  const year = c < 100 ? c + (c < 70 ? 2000 : 1900) : c;
  // Those who write dates with points put the day first.
  return named === 1 || (named < 0 && text.includes("."))
    ? { date: [year, b, a], ordered: true }
    : { date: [year, a, b], ordered: named === 0 };
}

/** `dates` keeps the dates already read, since a log repeats each many times. */
function parseStamp(text: string, dates: Map<string, ReturnType<typeof parseDate>> = new Map()): Stamp | undefined {
  if (text.length > 60) return undefined;
  const match = CLOCK.exec(text);
  const dateText = text.slice(0, match?.index);
  if (dateText !== "" && !dates.has(dateText)) dates.set(dateText, parseDate(dateText));
  const { date, ordered } = dates.get(dateText) ?? {};
  if (!date && (dateText !== "" || !match)) return undefined;
  if (!match) return { date, ordered, zone: 0 };
  const clock = match.slice(1, match[3] ? 4 : 3).map((field) => Number(field.replace(",", ".")));
  if (clock.slice(1).some((field) => field >= 60) || (match[4] && clock[0] > 12)) return undefined;
  if (match[4]) clock[0] = (clock[0] % 12) + (match[4].toLowerCase() === "p" ? 12 : 0);
  const zone = match[5] ? Number(`${match[5]}1`) * (3600 * Number(match[6]) + 60 * Number(match[7] ?? 0)) : 0;
  return { date, ordered, clock, meridiem: match[4] !== undefined, zone };
}

export function isStamp(text: string): boolean {
  return parseStamp(text) !== undefined;
}

function isDayFirst(
  stamps: readonly Stamp[],
  texts: readonly string[],
  lines: readonly number[],
  { dateOrder }: ClockOptions,
): boolean {
  if (dateOrder) return dateOrder === "day-first";
  const open = stamps.flatMap(({ date, ordered }, i) => (date && !ordered ? { date, i } : []));
  if (open.some(({ date }) => date[1] > 12)) return true;
  if (open.some(({ date }) => date[2] > 12)) return false;
  // Within one day the order makes no difference.
  const oneDay = stamps.every(
    ({ date, ordered }) => !date || (!ordered && date.every((part, k) => part === open[0].date[k])),
  );
  const other = open.find(({ date }) => date[1] !== date[2]);
  if (oneDay || !other) return false;
  throw faultAt(
    lines[other.i],
    `${show(texts[other.i])} may have the day or the month first. Set dateOrder to day-first or month-first.`,
    "ambiguous-table",
  );
}

/** What the times of a column are. */
export interface ClockReading {
  /** Since 1970 where there are dates, and otherwise since midnight or the start. */
  seconds: number[];
  kind: "dates" | "times of day" | "elapsed times";
  /** Set if nothing shows whether 12:30 is hours and minutes, as it was taken, or minutes and seconds. */
  doubtful: boolean;
}

/** Reads dates and clock times. Without a zone they are taken as they stand, with no change for daylight saving. */
export function readClock(
  texts: readonly string[],
  lines: readonly number[],
  heading: string,
  options: ClockOptions,
): ClockReading {
  const dates = new Map<string, ReturnType<typeof parseDate>>();
  const stamps = texts.map((text, i) => {
    const stamp = parseStamp(text, dates);
    if (stamp) return stamp;
    throw faultAt(lines[i], `${show(text)} is not a time like the others in its column.`);
  });
  const dated = stamps.some(({ date }) => date);
  const dayFirst = isDayFirst(stamps, texts, lines, options);
  const pairs = stamps.filter(({ clock, date, meridiem }) => clock?.length === 2 && !date && !meridiem);
  const stated =
    options.clock ?? (/mm?:ss|min:s/i.test(heading) ? "mm:ss" : /hh?:mm/i.test(heading) ? "h:mm" : undefined);
  const fractional = pairs.some(({ clock }) => !Number.isInteger(clock?.[1]));
  // A stopwatch goes from 59:50 to 1:00:00.
  const minutesFirst = stated
    ? stated === "mm:ss"
    : fractional || (pairs.length > 0 && !dated && stamps.some(({ clock }) => clock?.length === 3));
  const long = stamps.findIndex(({ clock }) => clock && clock[0] > 23);
  if (long >= 0 && stamps[long].clock?.length === 2 && !stated && !minutesFirst) {
    throw faultAt(
      lines[long],
      `${show(texts[long])} may be hours and minutes or minutes and seconds. Set clock to h:mm or mm:ss.`,
      "ambiguous-table",
    );
  }

  const seconds = stamps.map(({ date, ordered, clock = [0, 0], meridiem, zone }, i) => {
    const [a, b, c] = clock;
    const time = c === undefined && minutesFirst && !date && !meridiem ? 60 * a + b : 3600 * a + 60 * b + (c ?? 0);
    if (!date && dated) throw faultAt(lines[i], `${show(texts[i])} has no date, but others in its column do.`);
    if (!date) return time;
    const [month, day] = dayFirst && !ordered ? [date[2], date[1]] : [date[1], date[2]];
    const midnight = new Date(Date.UTC(date[0], month - 1, day));
    if (midnight.getUTCMonth() !== month - 1 || time > DAY)
      throw faultAt(lines[i], `${show(texts[i])} is not a real date and time.`);
    return midnight.getTime() / 1000 + time - zone;
  });
  const earliest = Math.min(
    seconds[0],
    seconds[seconds.length - 1] < seconds[0] - DAY / 2 ? Infinity : seconds[seconds.length - 1],
  );
  const elapsed =
    !stamps.some(({ meridiem }) => meridiem) &&
    (minutesFirst || long >= 0 || earliest < 3600 || /elapsed|relative|duration/i.test(heading));
  return {
    seconds,
    kind: dated ? "dates" : elapsed ? "elapsed times" : "times of day",
    doubtful: pairs.length > 0 && !stated && !minutesFirst,
  };
}

/** Times of day as seconds since the first midnight. A step back by more than 12 hours passes another. */
export function pastMidnight(seconds: readonly number[]): number[] {
  let days = 0;
  return seconds.map((time, i) => {
    if (time < seconds[i - 1] - DAY / 2) days++;
    return time + days * DAY;
  });
}
