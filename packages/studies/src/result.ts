import type { Figure } from "./report/figure";

/** A number, a word, or `null` for a value that cannot be known. Never NaN or infinite. */
export type Cell = number | string | null;

/** Columns of equal length, by name. */
export type Table = Record<string, Cell[]>;

/** What every kind of study gives: plain data that survives JSON unchanged. */
export interface StudyResult {
  /** The format version. */
  ostwald: 1;
  /** The version of the program that ran the study. */
  version: string;
  /** The study as run, with its defaults filled in. `study.study` is its kind. It can be run again as it stands. */
  study: { ostwald: 1; study: string; title?: string; [key: string]: unknown };
  /** In SI, or in the study's own units if it gave bare numbers. Temperatures are in kelvin. */
  summary: Record<string, Cell>;
  tables: Record<string, Table>;
  /**
   * The unit of each value of the `summary` and of each column of a table, by the table's name: "m", "s", "K", "kg",
   * "kg/m3", "1/m3", "m2/m3", "1/kg", and "1" for a pure number. There is no entry where the unit is not known.
   */
  units: Record<string, Record<string, string>>;
  warnings: string[];
  /** How the input files were understood, such as the unit and the basis taken for a size table. */
  notes: string[];
  figures: Figure[];
  /** Text files that belong with the result, by name, such as a fitted model as a study. */
  files?: Record<string, string>;
  /** The time spent solving. */
  seconds: number;
}
