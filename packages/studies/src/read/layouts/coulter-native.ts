import { InputError } from "@ostwald/numerics";
import type { Layout } from "../sizes/record";
import { numberOrGap, type Row } from "../table/sheet";

/** The rows under each `[name]`, by that name in lower case. */
function readSections(rows: readonly Row[]): Map<string, Row[]> {
  const sections = new Map<string, Row[]>();
  let section: Row[] = [];
  for (const row of rows) {
    const name = /^\[(.{1,40})\]$/.exec(row.cells[0])?.[1];
    if (name === undefined) section.push(row);
    else {
      section = [];
      sections.set(name.toLowerCase(), section);
    }
  }
  return sections;
}

function setting(rows: readonly Row[] | undefined, key: string): string | undefined {
  const lines = rows?.map(({ cells }) => cells.join(" "));
  return lines
    ?.find((line) => line.toLowerCase().startsWith(`${key}=`))
    ?.slice(key.length + 1)
    .trim();
}

/**
 * The run files of Beckman Coulter's software, with lower edges in µm under `[#Bindiam]` and amounts under
 * `[#Binheight]`. The LS stores volumes; the Multisizer and the Z2 store counts.
 */
export const coulterNative: Layout = {
  name: "Coulter run file",
  read({ rows }) {
    if (!rows.some(({ cells }) => cells[0].toLowerCase() === "[#bindiam]")) return [];
    const sections = readSections(rows);
    const [edges, heights] = ["#bindiam", "#binheight"].map((name) => sections.get(name) ?? []);
    const cutShort = [...sections.keys()].at(-1) === "#binheight";
    if (cutShort || edges.length < 2 || (heights.length !== edges.length && heights.length !== edges.length - 1)) {
      throw new InputError(
        "invalid-table",
        `[#Bindiam] has ${edges.length} sizes and [#Binheight] ${heights.length} values before the file ends. It may be cut short.`,
      );
    }
    const program = setting(sections.get("common"), "program") ?? "";
    const basis = /\bLS\b/i.test(program) ? "volume" : /multisizer|z2/i.test(program) ? "number" : undefined;
    // The last size only closes the last class.
    const values = edges.map((_, i) =>
      i < heights.length && (i < edges.length - 1 || heights[i].values[0] !== 0)
        ? numberOrGap(heights[i], 0)
        : Number.NaN,
    );
    const printed = ["d10", "d50", "d90"].map((key) => Number(setting(sections.get("sizestats"), key)));
    return [
      {
        meaning: { unit: "um", basis, edge: "lower", absolute: true },
        sizes: edges.map((row) => numberOrGap(row, 0)),
        values,
        lines: edges.map((edge, i) => (heights[i] ?? edge).line),
        printed: basis === "volume" ? printed : undefined,
      },
    ];
  },
};
