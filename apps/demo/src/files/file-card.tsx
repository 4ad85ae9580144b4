import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Choice } from "../components/choice";
import { Menu } from "../components/menu";
import { messageOf, Notice } from "../components/notice";
import { useAsync } from "../components/use-async";
import { assistant } from "../compute/engine";
import { guessColumns, loadInputs, saveInputs, withRuns, withSeeds } from "../guide/inputs";
import { resultDownloads } from "../results/downloads";
import { openAsStudy } from "../storage/drafts";
import type { Files } from "../study/draft";
import { type SeedShape, SizeFileView } from "./size-file";
import { batchSeededBy, virialOf } from "./starter-studies";

interface FileProps {
  name: string;
  bytes: Uint8Array;
  /** All that were dropped, of which a study takes those that it names. */
  others: Files;
}

function Sizes({ name, bytes }: FileProps): VNode {
  const [shape, setShape] = useState<SeedShape>({ file: name });
  const [error, setError] = useState("");
  const guide = async (): Promise<void> => {
    saveInputs(withSeeds(await loadInputs(), shape, bytes));
    location.hash = "#/guide/data";
  };
  return (
    <SizeFileView
      bytes={bytes}
      shape={shape}
      onChange={setShape}
      actions={(result) => (
        <div class="row">
          <button type="button" class="button primary" onClick={() => openAsStudy(batchSeededBy(shape, bytes))}>
            Seed a cooling batch with it
          </button>
          <button type="button" class="button" onClick={guide}>
            Use it in the guided path
          </button>
          <Menu text="Download" items={resultDownloads(result, (fault) => setError(messageOf(fault)))} />
          {error && <Notice tone="error">{error}</Notice>}
        </div>
      )}
    />
  );
}

function Runs({ name, bytes }: FileProps): VNode {
  const { value: columns, error } = useAsync(() => assistant.call("columns", bytes), [bytes]);
  if (error)
    return (
      <Notice tone="error">
        {name}: {error}
      </Notice>
    );
  if (!columns) return <p class="waiting">Reading…</p>;
  const guide = async (): Promise<void> => {
    saveInputs(withRuns(await loadInputs(), name, bytes, columns));
    location.hash = "#/guide/data";
  };
  return (
    <>
      <ul class="badges" aria-label="Columns">
        {columns.map(({ name: heading, unit }, i) => (
          <li key={i}>
            <strong>{heading}</strong> {unit}
          </li>
        ))}
      </ul>
      <p>
        <button type="button" class="button primary" onClick={guide}>
          Fit kinetics to it
        </button>
      </p>
    </>
  );
}

function Structure({ name, bytes }: FileProps): VNode {
  return (
    <>
      <p>
        The second virial coefficient tells whether this protein's molecules attract or repel each other in a solution.
        A whole protein can take minutes.
      </p>
      <p>
        <button type="button" class="button primary" onClick={() => openAsStudy(virialOf(name, bytes))}>
          Compute its virial coefficient
        </button>
      </p>
    </>
  );
}

function Study({ name, bytes, others }: FileProps): VNode {
  if (bytes.length > 1e6) return <Notice tone="error">{name} is larger than a study may be, which is 1 MB.</Notice>;
  const encoding = { 255: "utf-16le", 254: "utf-16be" }[bytes[0]] ?? "utf-8";
  const text = new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
  const files = new Map([...others].filter(([other]) => other !== name));
  return (
    <>
      <p>The other files on this page go with it.</p>
      <p>
        <button type="button" class="button primary" onClick={() => openAsStudy({ text, files })}>
          Open it in the workbench
        </button>
      </p>
    </>
  );
}

const READERS = {
  "a size distribution": Sizes,
  "a run table": Runs,
  "a protein structure": Structure,
  "a study": Study,
};
type Reading = keyof typeof READERS;

/** A wider table with a column of times is an instrument's series of distributions. */
const MOST_RUN_COLUMNS = 30;

async function likelyReading(name: string, bytes: Uint8Array): Promise<Reading> {
  if (/\.(pdb\d*|ent|cif|mmcif|pqr)$/i.test(name)) return "a protein structure";
  if (/\.(ya?ml|json)$/i.test(name)) return "a study";
  const columns = await assistant.call("columns", bytes).catch(() => []);
  return columns.length <= MOST_RUN_COLUMNS && guessColumns(columns).time ? "a run table" : "a size distribution";
}

export function FileCard({ onRemove, ...file }: FileProps & { onRemove(): void }): VNode {
  const likely = useAsync(() => likelyReading(file.name, file.bytes), [file.bytes]).value;
  const [chosen, setChosen] = useState<Reading | undefined>(undefined);
  const reading = chosen ?? likely;
  const Reader = reading && READERS[reading];
  return (
    <section class="card stack" aria-label={file.name}>
      <header class="row file-head">
        <h2>{file.name}</h2>
        {reading && (
          <Choice
            label="Read as"
            value={reading}
            options={Object.keys(READERS).map((key) => [key, key])}
            onChange={(key) => setChosen(key as Reading)}
          />
        )}
        <button type="button" class="button quiet" aria-label={`Remove ${file.name}`} onClick={onRemove}>
          Remove
        </button>
      </header>
      {Reader ? <Reader {...file} /> : <p class="waiting">Reading…</p>}
    </section>
  );
}
