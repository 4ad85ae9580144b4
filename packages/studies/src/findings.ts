import type { Figure } from "./report/figure";
import type { Cell, StudyResult } from "./result";

/** JSON has no NaN, no infinity and no negative zero. */
function plain(cell: Cell): Cell {
  if (typeof cell !== "number") return cell;
  return Number.isFinite(cell) ? cell + 0 : null;
}

/** The part of a result that a kind writes. Values and their units go in together. */
export class Findings {
  readonly summary: StudyResult["summary"] = {};
  readonly tables: StudyResult["tables"] = {};
  readonly units: StudyResult["units"] = { summary: {} };
  readonly warnings: string[] = [];
  readonly notes: string[] = [];
  figures: Figure[] = [];
  files?: StudyResult["files"];
  seconds = 0;

  value(name: string, cell: Cell, unit?: string): void {
    this.summary[name] = plain(cell);
    if (unit !== undefined) this.units.summary[name] = unit;
  }

  column(table: string, name: string, cells: ArrayLike<Cell>, unit?: string): void {
    this.tables[table] ??= {};
    this.units[table] ??= {};
    this.tables[table][name] = Array.from(cells, plain);
    if (unit !== undefined) this.units[table][name] = unit;
  }
}
