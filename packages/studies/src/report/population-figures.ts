import type { Cell, Table } from "../result";
import { accumulate, bulk } from "./class-curves";
import { largestMagnitude } from "./display";
import type { Classes, Curve, Figure } from "./figure";

type Tables = Readonly<Record<string, Table>>;
type Coordinate = "length" | "volume";

const CONDITIONS = { T: "Temperature", c: "Concentration", S: "Supersaturation" } as const;

/** Whether a linear axis would squeeze half of some distribution into its first twentieth. */
function needsLogAxis(tables: Tables, series: readonly Classes[]): boolean {
  const numbers = (cells: Cell[]): number[] => cells.map((cell) => (typeof cell === "number" ? cell : Number.NaN));
  const curves = series
    .map(({ table, amount }) => [tables[table].lower, tables[table].upper, tables[table][amount]].map(numbers))
    .map(([lower, upper, amount]) => accumulate(lower, upper, amount))
    .filter(({ x }) => x.length > 0);
  const medians = curves.map((curve) => bulk(curve, 0.5)[1]);
  return 20 * Math.min(...medians) < Math.max(...curves.map((curve) => bulk(curve, 1e-3)[1]));
}

function distributionFigure(tables: Tables, coordinate: Coordinate, amount: string, basis: string): Figure[] {
  const series = Object.entries({ distribution: "End", initialDistribution: "Start" })
    .filter(([table]) => tables[table]?.[amount])
    .map(([table, label]): Classes => ({ mark: "density", table, lower: "lower", upper: "upper", amount, label }));
  if (series.length === 0) return [];
  const x = { label: coordinate === "length" ? "Size" : "Particle volume", log: needsLogAxis(tables, series) };
  return [{ title: `Size distribution by ${basis.toLowerCase()}`, x, y: { label: basis }, series }];
}

export function inTime(table: string, title: string, label: string, columns: Record<string, string>): Figure {
  const several = Object.keys(columns).length > 1;
  const series = Object.entries(columns).map(
    ([y, name]): Curve => ({ mark: "line", table, x: "t", y, ...(several ? { label: name } : {}) }),
  );
  return { title, x: { label: "Time" }, y: { label }, series };
}

function historyFigures(history: Table, coordinate: Coordinate): Figure[] {
  const isVessel = Object.keys(CONDITIONS).every((name) => name in history);
  const mass = coordinate === "length" ? "m3" : "m1";
  const figures: Figure[] = [];
  const shown = new Set(["t"]);
  const add = (title: string, label: string, wanted: Record<string, string>): void => {
    const columns = Object.entries(wanted).filter(([name]) => Object.hasOwn(history, name));
    for (const [name] of columns) shown.add(name);
    if (columns.length > 0) figures.push(inTime("history", title, label, Object.fromEntries(columns)));
  };
  if (isVessel) {
    add(CONDITIONS.T, "T", { T: "" });
    add(CONDITIONS.c, "c", { c: "Solution", csat: "Solubility" });
    add(CONDITIONS.S, "S", { S: "" });
  }
  add("Number of particles", "m0", { m0: "" });
  add(coordinate === "length" ? "Third moment" : "Volume of particles", mass, { [mass]: "" });
  add("Mean size", "Size", { d43: "d43", d32: "d32" });
  for (const name of Object.keys(history)) if (!shown.has(name) && !/^m\d$/.test(name)) add(name, name, { [name]: "" });
  return figures;
}

export function ledgerFigure(ledger: Table): Figure {
  const terms = Object.keys(ledger).filter((name) => name !== "t");
  const active = terms.filter((name) => largestMagnitude(ledger[name]) > 0);
  const series = (active.length > 0 ? active : terms).map(
    (y): Curve => ({ mark: "line", table: "ledger", x: "t", y, label: y }),
  );
  return { title: "Mass ledger", x: { label: "Time" }, y: { label: "Mass" }, series };
}

/**
 * The figures of a solved population balance, from whichever of its tables exist: `distribution` and
 * `initialDistribution` {lower, upper, count, volumeFraction}, `history` {t, T, c, S, m0..m5, states} and `ledger`.
 */
export function populationFigures(tables: Tables, coordinate: Coordinate = "length"): Figure[] {
  return [
    ...distributionFigure(tables, coordinate, "volumeFraction", "Volume"),
    ...distributionFigure(tables, coordinate, "count", "Number"),
    ...(tables.history ? historyFigures(tables.history, coordinate) : []),
    ...(tables.ledger ? [ledgerFigure(tables.ledger)] : []),
  ];
}
