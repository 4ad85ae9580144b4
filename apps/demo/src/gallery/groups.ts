import { EXAMPLES, type Example } from "@ostwald/studies";
import { headerValue } from "../study/draft";

export interface Group {
  readonly title: string;
  readonly blurb: string;
  /** An SVG path in a square of 32. */
  readonly glyph: string;
  readonly examples: readonly Example[];
}

const circle = (x: number, y: number, r: number): string =>
  `M${x - r} ${y}a${r} ${r} 0 1 0 ${2 * r} 0a${r} ${r} 0 1 0 ${-2 * r} 0`;

/** From molecule to vessel. An example goes to the first group that matches its kind, and the last matches all. */
const SCALES = [
  {
    title: "Molecules",
    blurb: "The forces between proteins, from their structures.",
    kinds: /electrostatic|virial/,
    glyph: `${circle(9, 21, 5)}${circle(22, 9, 4)}${circle(25, 24, 3)}M12.7 17.6l6.3-5.9M14 22l8 1.5`,
  },
  {
    title: "Phases",
    blurb: "Where a fluid freezes, and what coexists with the crystal.",
    kinds: /cell-model|coexistence|phase/,
    glyph: "M4 4v24h24M8 24q5-18 10-8t10-12M18 16v12",
  },
  {
    title: "Crystal faces",
    blurb: "Growth, molecule by molecule.",
    kinds: /^surface|growth-table/,
    glyph: "M3 27h26V15h-8v6H10v6M21 15V9h8v6M9 7h5v5H9z",
  },
  {
    title: "Populations of particles",
    blurb: "Growth, aggregation and breakage in any particulate process.",
    kinds: /population/,
    glyph: "M3 27h26M4 26c6 0 5-20 10-20s5 20 14 20",
  },
  {
    title: "Kinetics from data",
    blurb: "Rate laws fitted to measurements, with their intervals.",
    kinds: /fit$/,
    glyph: `M4 4v24h24M7 24l21-17${circle(11, 16, 1.2)}${circle(18, 20, 1.2)}${circle(21, 8, 1.2)}`,
  },
  {
    title: "Vessels",
    blurb: "Batch, semi-batch and continuous crystallizers, and reactors.",
    kinds: /crystallizer|precipitator|reactor/,
    glyph: "M6 7v16q0 6 10 6t10-6V7M6 12h20M16 3v19M11 22h10",
  },
  {
    title: "Design and control",
    blurb: "Sweeps, optimal recipes, reduced models and feedback.",
    kinds: /sweep|cooling|loop|control|reduction/,
    glyph: "M2 12h8M22 12h8M10 7h12v10H10zM26 12v13H6V12M3.5 18L6 15l2.5 3",
  },
  { title: "More", blurb: "Other kinds of study.", kinds: /^/, glyph: "M16 3l11 6.5v13L16 29 5 22.5v-13z" },
];

/** The groups that have examples in which every word of the search occurs. */
export function groupExamples(search: string, examples: readonly Example[] = EXAMPLES): Group[] {
  const words = search.toLowerCase().split(/\s+/);
  const scaleOf = ({ text }: Example): unknown =>
    SCALES.find(({ kinds }) => kinds.test(headerValue(text, "study") ?? ""));
  const found = examples.filter(({ name, text }) =>
    words.every((word) => `${name} ${text}`.toLowerCase().includes(word)),
  );
  return SCALES.map((scale) => ({ ...scale, examples: found.filter((example) => scaleOf(example) === scale) })).filter(
    (group) => group.examples.length > 0,
  );
}
