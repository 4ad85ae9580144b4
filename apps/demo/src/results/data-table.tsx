import { type FormattedResult, type StudyResult, tableToCsv } from "@ostwald/studies";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { download } from "../components/download";

interface DataTableProps {
  result: StudyResult;
  table: FormattedResult["tables"][number];
  startsOpen: boolean;
}

/** A table that folds away. Its rows are made only while it is open. */
export function DataTable({ result, table: { name, rows, columns }, startsOpen }: DataTableProps): VNode {
  const [isOpen, setOpen] = useState(startsOpen);
  const shown = columns[0]?.cells ?? [];
  return (
    <details class="fold" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        {name} <span class="hint">{rows === 1 ? "1 row" : `${rows} rows`}</span>
      </summary>
      {isOpen && (
        <>
          {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it must take the focus to be scrolled by keyboard */}
          <section class="scroll" tabIndex={0} aria-label={`Table ${name}`}>
            <table>
              <thead>
                <tr>
                  {columns.map(({ heading, numeric }) => (
                    <th key={heading} class={numeric ? "number" : ""}>
                      {heading}
                    </th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {shown.map((_, row) => (
                  <tr key={row}>
                    {columns.map(({ heading, numeric, cells }) => (
                      <td key={heading} class={numeric ? "number" : ""}>
                        {cells[row]}
                      </td>
                    ))}
                  </tr>
                ))}
              </tbody>
            </table>
          </section>
          <p class="hint">
            {shown.length < rows && `The first ${shown.length} rows. `}
            <button
              type="button"
              class="button quiet"
              onClick={() => download(`${name}.csv`, tableToCsv(result.tables[name]))}
            >
              Download {name}.csv
            </button>
          </p>
        </>
      )}
    </details>
  );
}
