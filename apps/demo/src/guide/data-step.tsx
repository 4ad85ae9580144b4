import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { download } from "../components/download";
import { DropZone } from "../components/drop-zone";
import { messageOf, Notice } from "../components/notice";
import { Tick } from "../components/tick";
import { useAsync } from "../components/use-async";
import { assistant } from "../compute/engine";
import { SizeFileView } from "../files/size-file";
import type { Files } from "../study/draft";
import { type Inputs, SYNTHETIC, withRuns, withSeeds } from "./inputs";
import { RunColumns } from "./run-columns";

interface DataStepProps {
  inputs: Inputs;
  onChange(inputs: Inputs): void;
  onStartOver(): void;
}

function InUse({ name, files }: { name: string; files: Files }): VNode {
  return (
    <p>
      In use: <code>{name}</code>
      {SYNTHETIC.files.has(name) && ", made-up data to try the path with."}{" "}
      <button
        type="button"
        class="link"
        aria-label={`Download ${name}`}
        onClick={() => download(name, files.get(name) as Uint8Array)}
      >
        Download
      </button>
    </p>
  );
}

export function DataStep({ inputs, onChange, onStartOver }: DataStepProps): VNode {
  const { seeds, runs, files } = inputs;
  const table = files.get(runs.file) as Uint8Array;
  const found = useAsync(() => assistant.call("columns", table), [table]);
  const [error, setError] = useState("");
  const takeRuns = async ([[name, bytes]]: Files): Promise<void> => {
    try {
      onChange(withRuns(inputs, name, bytes, await assistant.call("columns", bytes)));
      setError("");
    } catch (fault) {
      setError(`${name}: ${messageOf(fault)}`);
    }
  };
  return (
    <div class="page">
      <div class="stack">
        <h1>From measurements to a recipe</h1>
        <p class="lead">
          Four steps, each feeding the next. Walk through them with the synthetic data first, or drop in your own.
        </p>
      </div>
      <div class="pair">
        <section class="card stack" aria-label="Seeds">
          <h2>Seeds</h2>
          <DropZone
            isSingle
            label="Choose your seeds' size file"
            hint="or drop an instrument's export here"
            onFiles={([[file, bytes]]) => onChange(withSeeds(inputs, { file }, bytes))}
          />
          <InUse name={seeds.file} files={files} />
          {SYNTHETIC.files.has(seeds.file) && !SYNTHETIC.files.has(runs.file) && (
            <Notice tone="warning">The runs are yours, but these seeds are made up. Drop in your own.</Notice>
          )}
          <SizeFileView
            bytes={files.get(seeds.file) as Uint8Array}
            shape={seeds}
            onChange={(shape) => onChange({ ...inputs, seeds: shape })}
          />
        </section>
        <section class="card stack" aria-label="Runs">
          <h2>Runs</h2>
          <DropZone
            isSingle
            label="Choose your run table"
            hint="or drop a CSV or .xlsx file here, with a row for each time"
            onFiles={takeRuns}
          />
          {(error || found.error) && <Notice tone="error">{error || found.error}</Notice>}
          <InUse name={runs.file} files={files} />
          {found.value && (
            <RunColumns
              found={found.value}
              columns={runs.columns}
              onChange={(columns) => onChange({ ...inputs, runs: { ...runs, columns } })}
            />
          )}
          {runs.columns.c && (
            <Tick
              label="Each run starts at the concentration of its first row"
              isOn={runs.startsAsMeasured}
              onChange={(startsAsMeasured) => onChange({ ...inputs, runs: { ...runs, startsAsMeasured } })}
            />
          )}
          <Tick
            label="The runs had no seeds"
            isOn={runs.isUnseeded}
            onChange={(isUnseeded) => onChange({ ...inputs, runs: { ...runs, isUnseeded } })}
          />
          <p class="hint">
            The fit needs the time, and the concentration or the mean size. Give a unit where the heading has none. What
            no column holds is set in the next step.
          </p>
        </section>
      </div>
      <p>
        <button type="button" class="button" onClick={onStartOver}>
          Start over
        </button>
      </p>
    </div>
  );
}
