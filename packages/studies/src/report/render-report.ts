import { stringify } from "yaml";
import type { StudyResult } from "../result";
import { formatColumns, formatNumber, formatSummaryValue, rowCount, undrawnTables } from "./display";
import { escapeHtml } from "./html";
import { renderFigure } from "./plot";
import { STYLE } from "./style";

const MOST_ROWS = 200;
const MOST_ITEMS = 100;
const LONGEST_STUDY = 50_000;

/** What the names that several kinds share stand for. */
const MEANINGS = new Map(
  Object.entries({
    t: "time",
    T: "temperature",
    c: "concentration",
    S: "supersaturation",
    m0: "number",
    d32: "Sauter mean",
    d43: "volume mean",
  }),
);

function section(heading: string, content: string): string {
  return content ? `<section><h2>${heading}</h2>${content}</section>` : "";
}

function list(items: readonly string[]): string {
  const more = items.length > MOST_ITEMS ? [`And ${items.length - MOST_ITEMS} more, in result.json.`] : [];
  const shown = [...items.slice(0, MOST_ITEMS), ...more].map((item) => `<li>${escapeHtml(item)}</li>`);
  return shown.length > 0 ? `<ul>${shown.join("")}</ul>` : "";
}

function summary(result: StudyResult): string {
  const items = Object.keys(result.summary)
    .filter((name) => name !== "errorEstimate" && name !== "balanceError")
    .map((name) => {
      // A name without a unit may be the study's own, with any meaning.
      const meaning = result.units.summary?.[name] === undefined ? undefined : MEANINGS.get(name);
      const term = escapeHtml(meaning ? `${name}, ${meaning}` : name);
      return `<div><dt>${term}</dt><dd>${escapeHtml(formatSummaryValue(result, name))}</dd></div>`;
    });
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

function table(result: StudyResult, name: string, rows: readonly number[]): string {
  const count = rowCount(result, name);
  const columns = formatColumns(result, name, rows);
  const line = (tag: string, texts: string[]): string => {
    const cells = texts.map(
      (text, i) => `<${tag}${columns[i].numeric ? ' class="number"' : ""}>${escapeHtml(text)}</${tag}>`,
    );
    return `<tr>${cells.join("")}</tr>`;
  };
  const head = line(
    "th",
    columns.map(({ heading }) => heading),
  );
  const body = rows.map((_, row) =>
    line(
      "td",
      columns.map(({ cells }) => cells[row]),
    ),
  );
  const rest =
    rows.length < count ? `<p class="remark">${rows.length} of ${count} rows. The CSV file has them all.</p>` : "";
  const heading = `<h3>${escapeHtml(name)}</h3>`;
  return `${heading}<div class="scroll"><table><thead>${head}</thead><tbody>${body.join("")}</tbody></table></div>${rest}`;
}

/** The first and the last row of each drawn table that runs in time, such as a history or a ledger. */
function ends(result: StudyResult, undrawn: readonly string[]): string {
  const grouped = result.figures.flatMap(({ series }) => series.filter((one) => one.groupBy || one.where));
  return Object.keys(result.tables)
    .filter((name) => "t" in result.tables[name] && rowCount(result, name) > 0 && !undrawn.includes(name))
    .filter((name) => !grouped.some((series) => series.table === name))
    .map((name) => table(result, name, [...new Set([0, rowCount(result, name) - 1])]))
    .join("");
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
  const firstRows = (name: string): number[] => [...Array(Math.min(rowCount(result, name), MOST_ROWS)).keys()];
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
    section("Summary", summary(result) + undrawn.map((name) => table(result, name, firstRows(name))).join("")),
    section("Accuracy", accuracy(result)),
    section("Figures", figures.length > 0 ? `<div class="figures">${figures.join("\n")}</div>` : ""),
    section("Start and end", ends(result, undrawn)),
    section("How the files were read", list(result.notes)),
    section("The study as run", studyText(result)),
    "</main></body></html>\n",
  ]
    .filter(Boolean)
    .join("\n");
}
