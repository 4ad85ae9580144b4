import type { SizeFileOptions, StudyResult } from "@ostwald/studies";
import type { ComponentChildren, VNode } from "preact";
import { Choice } from "../components/choice";
import { Notice } from "../components/notice";
import { Tick } from "../components/tick";
import { useAsync } from "../components/use-async";
import { assistant } from "../compute/engine";
import { ResultView } from "../results/result-view";

/** The keys by which a study takes a distribution from a file. */
export type SeedShape = SizeFileOptions & { file: string };

interface SizeFileViewProps {
  bytes: Uint8Array;
  shape: SeedShape;
  onChange(shape: SeedShape): void;
  /** What can be done with the file, once it has been read. */
  actions?(result: StudyResult): ComponentChildren;
}

const OVERRIDES = [
  ["unit", "Unit of size", ["nm", "um", "mm", "m"]],
  ["basis", "Basis", ["number", "length", "area", "volume", "mass"]],
  ["values", "The values are", ["amount", "density", "ln-density", "log-density", "undersize", "oversize"]],
  ["edge", "A size is its class's", ["lower", "upper", "centre", "exact"]],
  ["decimal", "Decimal mark", ["point", "comma"]],
] as const;

/** An instrument's export as it was understood, with controls for what the file leaves open. */
export function SizeFileView({ bytes, shape, onChange, actions }: SizeFileViewProps): VNode {
  const { file: name, record, chordsAsSizes, ...options } = shape;
  const { value: result, error } = useAsync(
    () => assistant.call("sizes", { file: { name, bytes }, options }),
    [bytes, JSON.stringify(options)],
  );
  const samples = result?.tables.samples;
  return (
    <div class="stack">
      {error && <Notice tone="error">{error}</Notice>}
      {!result && !error && <p class="waiting">Reading…</p>}
      {samples && samples.name.length > 1 && (
        <Choice
          label="The sample to use as seeds"
          value={String(record ?? "")}
          options={[
            ["", "choose one"],
            ...samples.name.map((sample, i) => [String(samples.record[i]), `${samples.record[i]}: ${sample}`] as const),
          ]}
          onChange={(chosen) => onChange({ ...shape, record: Number(chosen) || undefined })}
        />
      )}
      {samples?.basis.some((basis) => String(basis).startsWith("chord")) && (
        <Tick
          label="Let chord lengths stand in for the sizes of the seeds"
          isOn={chordsAsSizes}
          onChange={(isOn) => onChange({ ...shape, chordsAsSizes: isOn || undefined })}
        />
      )}
      {result && actions?.(result)}
      {result && <ResultView result={{ ...result, summary: {} }} />}
      <details class="fold" open={error !== undefined || Object.values(options).some(Boolean)}>
        <summary>Correct how it is read</summary>
        <div class="choices">
          {OVERRIDES.map(([key, label, words]) => (
            <Choice
              key={key}
              label={label}
              value={options[key] ?? ""}
              options={[["", "as the file says"], ...words.map((word) => [word, word] as const)]}
              onChange={(word) => onChange({ ...shape, [key]: word || undefined })}
            />
          ))}
        </div>
      </details>
    </div>
  );
}
