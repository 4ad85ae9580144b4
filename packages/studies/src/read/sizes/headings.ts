import type { Row } from "../table/sheet";
import type { Basis, Meaning } from "./record";

/** What the heading of a column is about. */
export interface Heading {
  /** `values` are known by a word such as "count"; `other` may be the name of a sample; `aside` is neither. */
  role: "size" | "values" | "other" | "aside";
  meaning: Meaning;
}

/** Matches any of some words whole. Chinese and Japanese have no gaps between words, so those match anywhere. */
function words(spaced: string, joined?: string): RegExp {
  return new RegExp(
    `(?<!\\p{L})(?:${spaced.replaceAll(" ", "|")})(?!\\p{L})${joined ? `|${joined.replaceAll(" ", "|")}` : ""}`,
    "u",
  );
}

const SIZE = words(
  "sizes? diam\\p{L}* dia length class bins? channel radius radii \\p{L}*gro(?:ss|ß|ess|eß)e \\p{L}*durchmesser \\p{L}*klasse taille tamano tamanho dimension[ei] \\p{L}*grootte размер диаметр",
  "粒径 粒度 直径 尺寸 粒子径 径级",
);
const SIEVE = words(
  "sieves? apertures? openings? screen mesh sieb\\p{L}* maschenweite tamis tamiz abertura peneira сито",
  "筛",
);
const SYMBOL = /^(?:[xdl]|dp|xc|x[0oum])(?:$|[ ([/,])/;
/** Sympatec's xo (also typed x0), xu and xm. */
const EDGE_SYMBOL = /^x([0oum]) ?[([/,]/;
const CHORD = words("chords? cld fbrm sehnenlange", "弦长");
const EDGES = {
  lower: words("lower low lo from min minimum left start von unter\\p{L}* inferieure? inferior", "下限"),
  upper: words("upper high hi to max maximum right end bis ober\\p{L}* superieure? superior", "上限"),
  centre: words("cent(?:er|re|ro|ral)s? mid\\p{L}* mean average \\p{L}*mitte", "中心"),
} as const;
const BASES: Readonly<Record<Basis, RegExp>> = {
  number: words(
    "numbers? counts? num particles population anzahl\\p{L}* nombre numero aantal число количество",
    "个数 数量 個数 #",
  ),
  length: /length.?(?:weighted|fraction|basis|%|percent)|by length|% length/,
  area: words("area surface \\p{L}*flache", "面积 面積"),
  volume: words(
    "vol volum\\p{L}* mass masse\\p{L}* massa masa weights? wt gewicht\\p{L}* poids peso k?g mg grams? объем\\p{L}* масс\\p{L}*",
    "体积 体積 质量 重量",
  ),
};
const PERCENT = words("percent\\p{L}* pct perc prozent pourcent\\p{L}* porcent\\p{L}*", "% 百分");
const SHARE = words(
  "fractions? freq\\p{L}* share proportion anteil haufigkeit diff differential amount",
  "频率 頻度 含量",
);
const RETAINED = words("retained ruckstand\\p{L}* refus retenido retido", "筛余");
const PASSING = words("pass passing finer durchgang passant pasa passante", "通过 通過");
const UNDERSIZE = words("undersize under below smaller less", "< 小于");
const OVERSIZE = words("oversize over above larger greater coarser", "> 大于");
const CUMULATIVE = words("cum cumul\\p{L}* kumul\\p{L}* ac?cumul\\p{L}* \\p{L}*summe\\p{L}* cdf", "累 積算");
const DENSITY = words("density pdf \\p{L}*dichte densite densidad", "密度");
const ASIDE = words(
  "tare empty gross sd std stdev deviation error uncertainty index phi width delta (?:bin|channel|class|sieve|mesh|row|record).(?:number|no|nr)",
);
const BOOKKEEPING = /^(?:no\.?|nr\.?|id|i|row|line|total|sum|time|date|unnamed.*)$/;
const LOGARITHM = /^(?:log|lg|ln)(?!\p{L}|.density)/u;
const DERIVATIVE = /(?<!\p{L})d ?([nvmwsa]) ?\/? ?\(?d ?\(?(ln|log|lg)? ?(?:10)? ?\(?[ldxr]p?(?!\p{L})/u;
/** The symbols of ISO 9276: p for a fraction, q for a density and Q for a cumulative share; 0 by number, 3 by volume. */
const STANDARD_SYMBOL = /^(1 ?- ?)?([pq]) ?([023])( ?\*| ?(?:lg|log|ln))?(?![\d\p{L}])/u;
/** Words that may stand before such a symbol. */
const SYMBOL_NAME = /^\s*(?:(?:cumulative|density) distribution|\p{L}*verteilung\p{L}*)\s+(?=[pq] ?[023])/iu;
/** A function of size, such as n(L), is a density. */
const FUNCTION_OF_SIZE = /^[nf] ?\((?:l|x|dp?)\)/;

const LENGTH_UNITS = {
  um: "μm um mum microns? micromet(?:er|re)s? mikrometer мкм",
  mm: "mm millimet(?:er|re)s? мм",
  nm: "nm nanomet(?:er|re)s? нм",
  cm: "cm",
  m: "m met(?:er|re)s?",
};
const LENGTH_UNIT = new RegExp(
  `(?<![^ ([{/,;:*.-])(?:${Object.values(LENGTH_UNITS)
    .map((names) => `(${names.replaceAll(" ", "|")})`)
    .join("|")})(?![\\p{L}])( ?\\^? ?\\(?-?\\d)?`,
  "gu",
);

/** Lower case, with no accents or underscores, and with µm mended where a code page has garbled it. */
export function simplify(text: string): string {
  return text
    .slice(0, 300)
    .replace(/(?:Â[μµ]|Î1⁄4|¦Ì|ƒÊ|¥ì|æ|\ufffd)m(?!\p{L})|[μµ]m|微米/gu, " μm")
    .replaceAll("毫米", " mm")
    .replace(/(\p{Ll}{3})(\p{Lu})/gu, "$1 $2")
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[_\s]+/g, " ")
    .trim();
}

/** The unit of length in a heading, and whether something is per that length. Areas and volumes are passed over. */
export function lengthUnitIn(text: string): { unit: string; per: boolean } | undefined {
  for (const match of text.matchAll(LENGTH_UNIT)) {
    const unit = Object.keys(LENGTH_UNITS)[match.slice(1).findIndex((group) => group !== undefined)];
    const written = Number(match[6]?.replace(/[ ^(]/g, "") ?? 1);
    const divides = /(?:\/|(?<!\p{L})per) ?(?:\([^)]*)?$/u.test(text.slice(0, match.index));
    const power = divides ? -written : written;
    // A number density per volume of suspension and per size is in 1/m^4.
    if (power === 1 || power === -1 || power === -4) return { unit, per: power < 0 };
  }
  return undefined;
}

function basisIn(text: string): Basis | undefined {
  const weighting = /\b(no|un|length|square|cube)[ -]?weight/.exec(text)?.[1];
  if (weighting) return ({ length: "length", square: "area", cube: "volume" } as const)[weighting] ?? "number";
  const subject = text.replace(
    /(?:\/|(?<!\p{L})per )\s?(?:unit )?\p{L}+|(?:sample|run|batch) (?:number|#)|# ?\d/gu,
    " ",
  );
  const found = (Object.keys(BASES) as Basis[]).filter((basis) => BASES[basis].test(subject));
  if (found.length === 0 && /^n(?:$|[ ([/])/.test(text)) return "number";
  return found.length === 1 ? found[0] : undefined;
}

function valuesIn(text: string, per: boolean, percent: boolean): Meaning["values"] {
  if (PASSING.test(text) || UNDERSIZE.test(text)) return "undersize";
  if (OVERSIZE.test(text)) return "oversize";
  if (CUMULATIVE.test(text)) return "cumulative";
  if (/(?:per|\/) ?d?(?:log|lg|decade)|log.density/.test(text)) return "log-density";
  if (/(?:per|\/) ?d?ln/.test(text)) return "ln-density";
  if (per || FUNCTION_OF_SIZE.test(text)) return "density";
  // Laser diffraction's "volume density (%)" has no length in its unit: it is a share per step in log size.
  return DENSITY.test(text) ? (percent ? "log-density" : "density") : undefined;
}

function symbolMeaning(original: string, text: string, per: boolean, percent: boolean): Meaning | undefined {
  const derivative = DERIVATIVE.exec(text.replace(/[δ∆]/g, "d"));
  if (derivative) {
    const basis = derivative[1] === "n" ? "number" : "sa".includes(derivative[1]) ? "area" : "volume";
    return {
      basis,
      values: derivative[2] === undefined ? "density" : derivative[2] === "ln" ? "ln-density" : "log-density",
    };
  }
  const symbol = STANDARD_SYMBOL.exec(text);
  if (!symbol) return undefined;
  const basis = symbol[3] === "0" ? "number" : symbol[3] === "2" ? "area" : "volume";
  if (symbol[1]) return { basis, values: "oversize" };
  if (symbol[2] === "p") return { basis };
  if (symbol[4]) return { basis, values: symbol[4].includes("ln") ? "ln-density" : "log-density" };
  if (per) return { basis, values: "density" };
  return { basis, values: original.trim().startsWith("Q") ? "undersize" : percent ? undefined : "density" };
}

function classify(original: string, symbols: boolean): Heading {
  const text = simplify(original);
  // In "core 5 cm" and "sample M" there is no unit.
  const length = lengthUnitIn(
    text
      .replace(/^(x[0oum]) ?\//, "$1 ")
      .replace(/(?<![\p{L}\d])\d+ ?[μucmn]?m(?!\p{L}|\^?-\d)|(?<=sample |batch |run |lot )m$/gu, ""),
  );
  const per = length?.per ?? false;
  const percent = PERCENT.test(text);
  const chord = CHORD.test(text);
  if (ASIDE.test(text) || BOOKKEEPING.test(text) || LOGARITHM.test(text)) return { role: "aside", meaning: {} };

  const symbol = symbols || !STANDARD_SYMBOL.test(text) ? symbolMeaning(original, text, per, percent) : undefined;
  const retained = RETAINED.test(text);
  const basisImplied = basisIn(text) === undefined && (retained || PASSING.test(text));
  const basis = basisImplied ? "volume" : basisIn(text);
  const edges = (["lower", "upper", "centre"] as const).filter((edge) => EDGES[edge].test(text));
  const namesSize = SIZE.test(text) || SIEVE.test(text) || SYMBOL.test(text) || chord || edges.length > 0;
  const share = SHARE.test(text);
  const worded = valuesIn(text, false, percent);
  const namesValues = symbol !== undefined || basis !== undefined || percent || share || worded !== undefined;

  // In "x / µm" the slash only brings in the unit.
  if ((length && !per && !symbol && !percent) || (namesSize && !namesValues)) {
    const letter = EDGE_SYMBOL.exec(text)?.[1];
    const lettered = letter === undefined ? undefined : letter === "u" ? "lower" : letter === "m" ? "centre" : "upper";
    const edge = edges.length === 1 ? edges[0] : lettered;
    return {
      role: "size",
      meaning: { unit: length?.unit, edge, sieve: SIEVE.test(text), chord, radius: /radi(us|i)\b/.test(text) },
    };
  }
  if (!namesValues && !per) return { role: "other", meaning: {} };
  const absolute = !percent && !share && /count|number|particles|anzahl|\b[km]?g\b|grams?/.test(text);
  const values = valuesIn(text, per, percent);
  return {
    role: "values",
    meaning: {
      basis,
      basisImplied: basisImplied && !symbol,
      values,
      ...symbol,
      per: per ? length?.unit : undefined,
      percent,
      absolute,
      sieve: retained,
      chord,
    },
  };
}

const recent = new Map<string, Heading>();

/** Reads a heading. Without `symbols`, the likes of Q3 are names of samples. */
export function readHeading(original: string, symbols: boolean = true): Readonly<Heading> {
  const key = `${symbols} ${original.slice(0, 300)}`;
  const heading = recent.get(key) ?? classify(original.slice(0, 300).replace(SYMBOL_NAME, ""), symbols);
  if (recent.size > 1000) recent.clear();
  recent.set(key, heading);
  return heading;
}

/** The unit and the basis that titles, comments and key-value lines state, if they state only one of each. */
export function readTitles(rows: readonly Row[]): Meaning {
  const units = new Set<string>();
  const bases = new Set<Basis | undefined>();
  let chord = false;
  let sieve = false;
  for (const row of rows.slice(-100)) {
    const text = simplify(row.cells.join(" "));
    const length = lengthUnitIn(text.replace(/\d ?\p{L}+/gu, ""));
    if (length && !length.per && (SIZE.test(text) || SIEVE.test(text) || /\bunits?\b/.test(text)))
      units.add(length.unit);
    if (/\b(?:by|basis|based?|weighted|distribution)\b/.test(text)) bases.add(basisIn(text));
    chord ||= CHORD.test(text);
    sieve ||= /sieve analysis|sieving|siebanalyse/.test(text);
  }
  bases.delete(undefined);
  return {
    unit: units.size === 1 ? [...units][0] : undefined,
    basis: bases.size === 1 ? [...bases][0] : undefined,
    chord,
    sieve,
  };
}
