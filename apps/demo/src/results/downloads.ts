import { type StudyResult, tableToCsv } from "@ostwald/studies";
import { download } from "../components/download";
import type { MenuItem } from "../components/menu";
import { assistant } from "../compute/engine";

/** The files that the command line's `--out` writes, under the same names. */
export function resultDownloads(result: StudyResult, onError: (error: unknown) => void): MenuItem[] {
  const item = (name: string, hint: string, make: () => string | Promise<string>): MenuItem => ({
    text: name,
    hint,
    act: (): unknown =>
      Promise.resolve()
        .then(make)
        .then((text) => download(name, text), onError),
  });
  return [
    item("report.html", "One page with every plot", () => assistant.call("report", result)),
    item("result.json", "All numbers, in SI", () => JSON.stringify(result)),
    ...Object.entries(result.tables).map(([name, table]) =>
      item(`${name}.csv`, "A table, in SI", () => tableToCsv(table)),
    ),
    ...Object.entries(result.files ?? {}).map(([name, text]) => item(name, "Made by this run", () => text)),
  ];
}
