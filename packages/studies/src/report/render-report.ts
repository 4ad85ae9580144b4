import { stringify } from "yaml";
import type { StudyResult } from "../result";
import { formatColumns, formatNumber, rowCount, runTables, undrawnTables } from "./display";
import { summaryValues } from "./format-result";
import { escapeHtml } from "./html";
import { renderFigure } from "./plot";
import { STYLE } from "./style";

const MOST_ROWS = 200;
const MOST_ITEMS = 100;
const LONGEST_STUDY = 50_000;

function section(heading: string, content: string): string {
  return content ? `<section><h2>${heading}</h2>${content}</section>` : "";
}

function list(items: readonly string[]): string {
  const more = items.length > MOST_ITEMS ? [`And ${items.length - MOST_ITEMS} more, in result.json.`] : [];
  const shown = [...items.slice(0, MOST_ITEMS), ...more].map((item) => `<li>${escapeHtml(item)}</li>`);
  return shown.length > 0 ? `<ul>${shown.join("")}</ul>` : "";
}

function summary(result: StudyResult): string {
  const items = summaryValues(result).map(
    ({ label, text }) => `<div><dt>${escapeHtml(label)}</dt><dd>${escapeHtml(text)}</dd></div>`,
  );
  return items.length > 0 ? `<dl>${items.join("")}</dl>` : "";
}

function accuracy(result: StudyResult): string {
  const { errorEstimate, balanceError } = result.summary;
  const { tolerance } = result.study;
  const parts: string[] = [];
  if (typeof errorEstimate === "number") {
    const verdict =
      typeof tolerance === "number"
        ? `, ${errorEstimate <= tolerance ? "within" : "<strong>above</strong>"} the tolerance of ${formatNumber(tolerance)}`
        : "";
    parts.push(
      `<strong>Error estimate: ${formatNumber(errorEstimate, 2)}</strong>${verdict}. ` +
        "This is the relative error of the numerical solution, not of the model or its data.",
    );
  } else if (errorEstimate === null) {
    parts.push(
      "<strong>No error estimate.</strong> Nothing here says how accurate these numbers are. " +
        "To get one, use <code>method: auto</code>, or add <code>verify: true</code> to the study.",
    );
  }
  if (typeof balanceError === "number") {
    parts.push(
      `<strong>Balance error: ${formatNumber(balanceError, 2)}</strong>, the relative gap in the mass ledger.`,
    );
  }
  return parts.map((part) => `<p>${part}</p>`).join("");
}

function htmlTable(name: string, [head, ...body]: readonly string[][], numeric: readonly boolean[]): string {
  const line = (tag: string, texts: readonly string[]): string =>
    `<tr>${texts.map((text, i) => `<${tag}${numeric[i] ? ' class="number"' : ""}>${escapeHtml(text)}</${tag}>`).join("")}</tr>`;
  const rows = `<thead>${line("th", head)}</thead><tbody>${body.map((texts) => line("td", texts)).join("")}</tbody>`;
  return `<div class="scroll"><h3>${escapeHtml(name)}</h3><table>${rows}</table></div>`;
}

function firstRows(result: StudyResult, name: string): string {
  const count = rowCount(result, name);
  const rows = [...Array(Math.min(count, MOST_ROWS)).keys()];
  const columns = formatColumns(result, name, rows);
  const texts = [columns.map(({ heading }) => heading), ...rows.map((row) => columns.map(({ cells }) => cells[row]))];
  const rest =
    count > MOST_ROWS ? `<p class="remark">${MOST_ROWS} of ${count} rows. The CSV file has them all.</p>` : "";
  return (
    htmlTable(
      name,
      texts,
      columns.map(({ numeric }) => numeric),
    ) + rest
  );
}

/** The first and the last row of each drawn table that runs in time, such as a history or a ledger. */
function ends(result: StudyResult, undrawn: readonly string[]): string {
  const grouped = result.figures.flatMap(({ series }) => series.filter((one) => one.groupBy || one.where));
  const tables = Object.keys(result.tables)
    .filter((name) => "t" in result.tables[name] && rowCount(result, name) > 0 && !undrawn.includes(name))
    .filter((name) => !grouped.some((series) => series.table === name))
    .map((name) => {
      const columns = formatColumns(result, name, [0, rowCount(result, name) - 1]);
      return htmlTable(
        name,
        [["", "first", "last"], ...columns.map(({ heading, cells }) => [heading, ...cells])],
        [false, true, true],
      );
    });
  return tables.length > 0 ? `<div class="figures">${tables.join("")}</div>` : "";
}

function studyText(result: StudyResult): string {
  const text = stringify(result.study, { aliasDuplicateObjects: false, lineWidth: 0 });
  const cut =
    text.length > LONGEST_STUDY ? `${text.slice(0, LONGEST_STUDY)}\n… (the whole study is in result.json)` : text;
  return `<pre>${escapeHtml(cut)}</pre>`;
}

/** A result as one HTML page that needs no script, font or network. */
export function renderReport(result: StudyResult): string {
  const { study: kind, title } = result.study;
  const heading = escapeHtml(title ?? `${kind[0].toUpperCase()}${kind.slice(1).replaceAll("-", " ")}`);
  const undrawn = undrawnTables(result);
  const figures = result.figures.map((figure) => renderFigure(result, figure));
  const warnings = list(result.warnings);
  const byline = `Ostwald ${result.version} · ${kind} · computed in ${formatNumber(result.seconds, 2)} s`;
  return [
    '<!doctype html>\n<html lang="en"><head><meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">`,
    `<title>${heading}</title><style>${STYLE}</style></head><body>`,
    `<header><h1>${heading}</h1><p>${escapeHtml(byline)}${warnings ? "" : " · no warnings"}</p></header><main>`,
    warnings && `<section class="warnings"><h2>Warnings</h2>${warnings}</section>`,
    section("Summary", summary(result) + undrawn.map((name) => firstRows(result, name)).join("")),
    section("Accuracy", accuracy(result)),
    section("Figures", figures.length > 0 ? `<div class="figures">${figures.join("\n")}</div>` : ""),
    section("First and last output", ends(result, undrawn)),
    section(
      "Each run",
      runTables(result)
        .map((name) => firstRows(result, name))
        .join(""),
    ),
    section("How the files were read", list(result.notes)),
    section("The study as run", studyText(result)),
    "</main></body></html>\n",
  ]
    .filter(Boolean)
    .join("\n");
}
