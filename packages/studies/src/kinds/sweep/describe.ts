import { InputError, type OstwaldError } from "@ostwald/numerics";
import { constantValue, show, suggest } from "@ostwald/numerics/internal";
import type { Findings } from "../../findings";
import { siUnit } from "../../quantity/dimension";
import { attempt, readValue } from "../../quantity/read-value";
import type { Cell } from "../../result";
import { type Keys, valueAt } from "../inner-study/keys";
import type { Design } from "./design";
import { sweepFigures } from "./figures";
import type { Outcome } from "./point";
import { describeRandomDesign, describeRanges } from "./statistics";

const OWN_COLUMNS = ["status", "message"];
const MOST_NOTES = 20;
/** Values that describe a solve and not the process. They are plotted only on request. */
const ABOUT_THE_SOLVE = /^(errorEstimate|steps|evaluations|iterations|events)$|Error$/;

export interface Swept {
  readonly design: Design;
  readonly model: Keys;
  readonly outcomes: readonly Outcome[];
  readonly errors: readonly (OstwaldError | undefined)[];
}

function inNumbers(value: unknown): { number?: number; unit?: string } {
  if (typeof value === "number") return { number: value };
  const reading = typeof value === "string" ? attempt(() => readValue(value, [], [])) : undefined;
  if (!reading || reading instanceof InputError) return {};
  return { number: constantValue(reading.tree), unit: reading.dimension && siUnit(reading.dimension) };
}

/** In SI if the values are all numbers of one kind, and otherwise as they were written. */
function addFactor(name: string, values: readonly unknown[], findings: Findings): void {
  const readings = values.map((value) => (value === undefined ? undefined : inNumbers(value)));
  const units = new Set(readings.flatMap((reading) => reading?.unit ?? []));
  const isNumeric = units.size <= 1 && readings.every((reading) => !reading || reading.number !== undefined);
  const asText = (value: unknown): Cell => (typeof value === "string" ? value : (JSON.stringify(value) ?? null));
  if (!isNumeric) findings.column("runs", name, values.map(asText));
  else {
    const numbers = readings.map((reading) => reading?.number ?? null);
    findings.column("runs", name, numbers, [...units][0]);
  }
}

/** Gives the names of the columns. One that is taken by a varied key, or by the sweep itself, starts with "summary.". */
function addSummaries({ design, outcomes }: Swept, findings: Findings): string[] {
  const taken = [...OWN_COLUMNS, ...design.factors.map(({ name }) => name)];
  const names = new Set<string>();
  for (const { summary } of outcomes) for (const name of Object.keys(summary)) names.add(name);
  return [...names].map((name) => {
    const column = taken.includes(name) ? `summary.${name}` : name;
    const cells = outcomes.map(({ summary }) => (valueAt(summary, [name]) ?? null) as Cell);
    const units = new Set(outcomes.flatMap(({ units }) => (valueAt(units, [name]) as string | undefined) ?? []));
    if (units.size > 1) findings.warnings.push(`${column} is in ${[...units].join(" or ")}, as the point has it.`);
    findings.column("runs", column, cells, units.size === 1 ? [...units][0] : undefined);
    return column;
  });
}

function chooseOutputs(
  columns: readonly string[],
  wanted: readonly string[] | undefined,
  findings: Findings,
): string[] {
  const { runs } = findings.tables;
  const numbersIn = (name: string): Set<Cell> => new Set(runs[name].filter((cell) => typeof cell === "number"));
  const numeric = columns.filter((name) => numbersIn(name).size > 0);
  const varying = numeric.filter((name) => numbersIn(name).size > 1 && !ABOUT_THE_SOLVE.test(name));
  const chosen = (wanted ?? []).flatMap((name) => {
    const column = [`summary.${name}`, name].find((candidate) => numeric.includes(candidate));
    // The work is done by now, and is not thrown away for a slip.
    if (!column) findings.warnings.push(`outputs: no point gave a number ${show(name)}. ${suggest(name, numeric)}`);
    return column ?? [];
  });
  return chosen.length > 0 ? [...new Set(chosen)] : varying;
}

function warnOf(what: string, texts: readonly (string | undefined)[], findings: Findings): number {
  const count = texts.filter(Boolean).length;
  const first = texts.findIndex(Boolean);
  const lead = `${count} of ${texts.length} points ${what}; the column message of runs has each`;
  if (count > 0) findings.warnings.push(`${lead}. In row ${first + 1}: ${texts[first]}`);
  return count;
}

export function describeSweep(swept: Swept, wanted: readonly string[] | undefined, findings: Findings): void {
  const { design, model, outcomes, errors } = swept;
  for (const [i, { name, key }] of design.factors.entries()) {
    const values = design.points.map((point) => (point[i] === undefined ? valueAt(model, key) : point[i]));
    addFactor(name, values, findings);
  }
  const columns = addSummaries(swept, findings);
  const failures = errors.map((error) => error?.message);
  const warnings = outcomes.map((outcome) => outcome.warnings.join(" "));
  const statuses = errors.map((error) => (error ? "failed" : "ok"));
  const messages = failures.map((failure, i) => failure ?? warnings[i]);
  findings.column("runs", "status", statuses);
  findings.column("runs", "message", messages);

  findings.value("design", design.layout);
  findings.value("points", outcomes.length, "1");
  findings.value("failed", warnOf("failed", failures, findings), "1");
  findings.value("warned", warnOf("gave warnings", warnings, findings), "1");
  findings.notes.push(...[...new Set(outcomes.flatMap(({ notes }) => notes))].slice(0, MOST_NOTES));

  const summaries = outcomes.flatMap(({ summary, failure }) => (failure ? [] : [summary]));
  if (summaries.length > 1 && summaries.every((summary) => JSON.stringify(summary) === JSON.stringify(summaries[0]))) {
    findings.warnings.push("Every point gave the same summary. Check that the model uses what is varied.");
  }

  const factors = design.factors.map(({ name }) => name);
  const outputs = chooseOutputs(columns, wanted, findings);
  // What is of most interest comes first, where a narrow page shows it.
  const { runs } = findings.tables;
  findings.tables.runs = { ...Object.fromEntries([...factors, ...outputs].map((name) => [name, runs[name]])), ...runs };
  describeRanges(outputs, findings);
  if (design.layout === "random") describeRandomDesign(factors, outputs, findings);
  findings.figures = sweepFigures(design.layout, factors, outputs, findings);
}
