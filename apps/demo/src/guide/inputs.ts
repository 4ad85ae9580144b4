// What the first step of the guided path collects.
import type { TableColumn } from "@ostwald/studies";
import type { SeedShape } from "../files/size-file";
import { readFiles, readText, writeFiles, writeText } from "../storage/browser-store";
import { encodeFiles, exampleNamed, type Files } from "../study/draft";

const KEY = "guide:inputs";

/** What a column may hold, and the headings that suggest it. */
export const ROLES = {
  time: { label: "Time", heading: /^t$|^(([Rr]el\w*\.?|[Ee]lapsed) )?([Tt]ime|TIME)/ },
  temperature: { label: "Temperature", heading: /^T[Cr]?$|^([Tt]emp|TEMP)/ },
  c: { label: "Concentration", heading: /^(c|conc\.?|concentration)$/i },
  d43: { label: "Mean size d43", heading: /^d\W*4\W*3/i },
  seedMass: { label: "Seed mass", heading: /^seeds?( mass)?$/i },
  run: { label: "Name of the run", heading: /^(run|batch|exp)/i },
} as const;

export type Role = keyof typeof ROLES;

/** As a fit study names a column. */
export interface ColumnKeys {
  readonly column: string | number;
  readonly unit?: string;
  readonly sd?: string;
}

export type Columns = Partial<Record<Role, ColumnKeys>>;

export interface Inputs {
  readonly seeds: SeedShape;
  readonly runs: {
    readonly file: string;
    readonly columns: Columns;
    /** Each run starts at the concentration of its first row, and not at the model's. */
    readonly startsAsMeasured?: boolean;
    readonly isUnseeded?: boolean;
  };
  readonly files: Files;
}

export const SYNTHETIC: Inputs = {
  seeds: { file: "synthetic-seeds.csv" },
  runs: {
    file: "synthetic-runs.csv",
    columns: {
      time: { column: "Time" },
      temperature: { column: "Temperature" },
      c: { column: "Concentration", sd: "0.3 g/L" },
      d43: { column: "D43", sd: "3 um" },
      seedMass: { column: "Seeds" },
      run: { column: "Run" },
    },
  },
  files: encodeFiles(exampleNamed("fit-cooling")?.files ?? {}),
};

/** By its heading if that is its alone, and otherwise by its number. */
export function columnKey(columns: readonly TableColumn[], index: number): string | number {
  const { name } = columns[index];
  const isOwn = columns.filter((other) => other.name === name).length === 1 && name !== `column ${index + 1}`;
  return isOwn ? name : index + 1;
}

export function guessColumns(columns: readonly TableColumn[]): Columns {
  const guesses = Object.entries(ROLES).flatMap(([role, { heading }]) => {
    const index = columns.findIndex(({ name }) => heading.test(name));
    return index < 0 ? [] : [[role, { column: columnKey(columns, index) }]];
  });
  return Object.fromEntries(guesses);
}

function withFile(inputs: Inputs, name: string, bytes: Uint8Array): Inputs {
  const kept = [...inputs.files].filter(([other]) => other === inputs.seeds.file || other === inputs.runs.file);
  return { ...inputs, files: new Map([...kept, [name, bytes]]) };
}

export function withSeeds(inputs: Inputs, seeds: SeedShape, bytes: Uint8Array): Inputs {
  return withFile({ ...inputs, seeds }, seeds.file, bytes);
}

export function withRuns(inputs: Inputs, file: string, bytes: Uint8Array, columns: readonly TableColumn[]): Inputs {
  return withFile({ ...inputs, runs: { file, columns: guessColumns(columns), startsAsMeasured: true } }, file, bytes);
}

export async function loadInputs(): Promise<Inputs> {
  const [text, files] = [readText(KEY), await readFiles(KEY)];
  const stored: Inputs | undefined = text && files && { ...JSON.parse(text), files };
  return stored && [stored.seeds, stored.runs].every(({ file }) => files?.has(file)) ? stored : SYNTHETIC;
}

export function saveInputs({ files, ...keys }: Inputs): void {
  writeText(KEY, JSON.stringify(keys));
  writeFiles(KEY, files);
}
