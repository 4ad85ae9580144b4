import { type FormattedResult, formatResult, type StudyResult } from "@ostwald/studies";
import type { ComponentChildren, VNode } from "preact";
import { useMemo } from "preact/hooks";
import { spoken } from "../components/spoken";
import type { Run } from "../study/changes";
import { DataTable } from "./data-table";
import { Figures } from "./figures";
import { Trust } from "./trust";

/** A longer table would push the figures out of sight. */
const MOST_ROWS_ABOVE = 16;

interface ResultViewProps {
  result: StudyResult;
  earlier?: readonly Run[];
  /** Stands above the summary. */
  children?: ComponentChildren;
}

function Summary({ values, before }: { values: FormattedResult["values"]; before?: Run }): VNode {
  const former = useMemo(() => before && formatResult({ ...before.result, tables: {} }).values, [before]);
  return (
    <dl class="summary">
      {values.map(({ name, label, text }) => {
        const was = former?.find((value) => value.name === name)?.text;
        return (
          <div key={name} class={text.length > 17 ? "wide" : ""}>
            <dt title={name}>{spoken(label)}</dt>
            <dd>{text}</dd>
            {before && (
              <dd class="hint">{was !== undefined && was !== text ? `run ${before.number}: ${was}` : "\u00a0"}</dd>
            )}
          </div>
        );
      })}
    </dl>
  );
}

/** Any result. It knows no kind of study. */
export function ResultView({ result, earlier, children }: ResultViewProps): VNode {
  const { values, tables } = useMemo(() => formatResult(result), [result]);
  const leading = tables.filter(({ isListed, rows }) => isListed && rows <= MOST_ROWS_ABOVE).slice(0, 1);
  const others = tables.filter((table) => !leading.includes(table));
  return (
    <div class="stack result">
      <Trust result={result} />
      <Figures result={result} earlier={earlier}>
        {children}
        {values.length > 0 && <Summary values={values} before={earlier?.at(-1)} />}
        {leading.map((table) => (
          <DataTable key={table.name} result={result} table={table} startsOpen />
        ))}
      </Figures>
      {others.length > 0 && <h2>Tables</h2>}
      {others.map((table) => (
        <DataTable key={table.name} result={result} table={table} startsOpen={table.isListed} />
      ))}
      {result.notes.length > 0 && (
        <>
          <h2>Notes</h2>
          <ul class="notes">
            {result.notes.slice(0, 100).map((note) => (
              <li key={note}>{note}</li>
            ))}
          </ul>
        </>
      )}
    </div>
  );
}
