import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { DropZone } from "../components/drop-zone";
import { useAsync } from "../components/use-async";
import { readFiles, writeFiles } from "../storage/browser-store";
import type { Files } from "../study/draft";
import { FileCard } from "./file-card";

const KEY = "dropped";

const KINDS = [
  [
    "An instrument's export",
    "Mastersizer, Camsizer, Coulter, FBRM, sieves or a plain table, as text or .xlsx. See its percentiles and plots, and seed a batch with it.",
  ],
  ["A run table", "Concentrations, sizes and temperatures in time. Fit growth and nucleation to them."],
  ["A protein structure", "PDB, mmCIF or PQR. Compute how its molecules attract each other."],
  ["A study", "A YAML or JSON file, with the files that it names. Open it in the workbench."],
];

export default function FilesPage(): VNode | null {
  const stored = useAsync(async (): Promise<Files> => (await readFiles(KEY)) ?? new Map(), []).value;
  const [changed, setChanged] = useState<Files | undefined>(undefined);
  const files = changed ?? stored;
  if (!files) return null;
  const keep = (kept: Files): void => {
    writeFiles(KEY, kept);
    setChanged(kept);
  };
  const without = (names: readonly string[]): [string, Uint8Array][] =>
    [...files].filter(([name]) => !names.includes(name));
  return (
    <div class="page narrow">
      <div class="stack">
        <h1>Your files</h1>
        <p class="lead">They are read and kept in this browser, and never leave it.</p>
      </div>
      <DropZone
        takesPage
        label="Choose files"
        hint="or drop them anywhere on this page"
        onFiles={(added) => keep(new Map([...added, ...without([...added.keys()])]))}
      />
      {files.size === 0 && (
        <ul class="cards">
          {KINDS.map(([title, text]) => (
            <li key={title} class="card">
              <strong>{title}</strong>
              <p>{text}</p>
            </li>
          ))}
        </ul>
      )}
      {[...files].map(([name, bytes]) => (
        <FileCard key={name} name={name} bytes={bytes} others={files} onRemove={() => keep(new Map(without([name])))} />
      ))}
    </div>
  );
}
