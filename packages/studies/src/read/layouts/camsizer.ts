import { type Block, findBlocks } from "../sizes/blocks";
import { readDownColumns } from "../sizes/down-columns";
import { lengthUnitIn, simplify } from "../sizes/headings";
import type { Layout } from "../sizes/record";
import type { Row } from "../table/sheet";

const SHARE = /^(?:1-)?[pq][0-3] ?\[/i;
/** The last class ends at this many µm or mm, which stands for no bound. */
const NO_BOUND = 1e6;

function isUnit(cell: string | undefined): boolean {
  return cell !== undefined && /^\[.{1,8}\]$/.test(cell) && lengthUnitIn(simplify(cell)) !== undefined;
}

/** Names the columns in words that do not depend on the language, and drops those that describe shape. */
function rename(block: Block): Block {
  const names = block.headings.map((parts) => parts.findLast((part) => isUnit(part) || SHARE.test(part)) ?? "");
  const headings = names.map((name, column) => [
    column < 2 ? `${column === 0 ? "lower" : "upper"} ${names[1]}` : SHARE.test(name) ? name : "index",
  ]);
  return { ...block, headings };
}

function printedPercentiles(titles: readonly Row[]): number[] {
  return [10, 50, 90].map((percent) => {
    const label = new RegExp(`^x.{0,20}Q3 ?= ?${percent}[.,]0+ ?%`, "i");
    return titles.find(({ cells }) => label.test(cells[0]))?.values[1] ?? Number.NaN;
  });
}

/**
 * Retsch and Microtrac Camsizer (.xle, .xld), in any language: statistics, and then a table whose headings are a word
 * for "size class", a unit in square brackets, and symbols such as p3 and Q3. Its first two columns are the edges.
 */
export const camsizer: Layout = {
  name: "Camsizer export",
  read(sheet, options, remarks) {
    if (!sheet.rows.some(({ cells }) => isUnit(cells[1]) && cells.some((cell) => SHARE.test(cell)))) return [];
    return findBlocks(sheet, remarks, (parts, column) => column === 1 && parts.some(isUnit)).flatMap((block) => {
      const name = block.titles.map(({ cells }) => /^(.*)\.rdf$/i.exec(cells[0])?.[1]).find(Boolean);
      return readDownColumns(sheet, options, remarks, [rename(block)]).map((record) => ({
        ...record,
        name,
        uppers: record.uppers?.map((upper) => (upper >= NO_BOUND ? Infinity : upper)),
        printed: record.meaning.basis === "volume" ? printedPercentiles(block.titles) : undefined,
      }));
    });
  },
};
