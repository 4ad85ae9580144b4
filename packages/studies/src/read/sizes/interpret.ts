import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { knownGrid } from "./known-grids";
import type { SizeFileOptions } from "./options";
import { type Basis, basisOption, type Edge, type Remarks, type SizeRecord, trend, type Values } from "./record";

/** How a record is taken: what its file says, overridden by the options. */
export interface Reading {
  unit: string;
  basis: Basis;
  values: Values;
  edge: Edge | "both";
}

function ambiguous(detail: string): InputError {
  return new InputError("ambiguous-table", detail);
}

function subject({ heading }: SizeRecord): string {
  return heading ? `the values under ${show(heading)}` : "the values";
}

/** Shares of a whole that run one way up to 100 or 1, and add up to far more, can only be cumulative. */
function looksCumulative({ values, meaning }: SizeRecord): boolean {
  const present = values.filter((value) => !Number.isNaN(value));
  if (meaning.absolute || present.length < 3 || trend(present) === 0) return false;
  const top = Math.max(present[0], present[present.length - 1]);
  const total = present.reduce((sum, value) => sum + value, 0);
  if (meaning.percent && top <= 100.5 && total > 120) return true;
  return total > 1.2 * top && (Math.abs(top - 100) <= 0.5 || Math.abs(top - 1) <= 0.005);
}

function chooseValues(record: SizeRecord, options: SizeFileOptions, remarks: Remarks): Values {
  const stated = options.values ?? record.meaning.values;
  if (stated === undefined && !looksCumulative(record)) return "amount";
  if (stated !== undefined && stated !== "cumulative") return stated;
  const present = record.values.filter((value) => !Number.isNaN(value));
  const values = present[present.length - 1] < present[0] ? "oversize" : "undersize";
  if (stated === undefined) {
    remarks.warnings.add(
      `Nothing says that ${subject(record)} are cumulative, but they look it and were taken as ${values}. If they are not, set values to amount.`,
    );
  }
  return values;
}

function chooseEdge(record: SizeRecord, values: Values, options: SizeFileOptions, remarks: Remarks): Reading["edge"] {
  const { meaning, sizes } = record;
  const given = options.edge === "center" ? "centre" : options.edge;
  if (given === "exact" && values !== "amount")
    throw new InputError("invalid-value", `exact sizes need amounts, but the values are ${values}.`, ["edge"]);
  if (record.uppers) {
    if (given === undefined) return "both";
    throw new InputError(
      "invalid-value",
      "the table gives both edges of each class. Leave edge out, or choose one column with sizeColumn.",
      ["edge"],
    );
  }
  if (given) return given;
  if (values === "undersize" || values === "oversize") {
    return meaning.edge === "centre" ? "centre" : values === "undersize" ? "upper" : "lower";
  }
  if (meaning.edge) return meaning.edge;
  if (meaning.sieve) return "lower";
  // With one more size than values, the sizes are edges, and the empty cell shows which.
  const [first, last] = [record.values[0], record.values[sizes.length - 1]].map(Number.isNaN);
  if (first !== last && record.values.filter(Number.isNaN).length === 1) return first ? "upper" : "lower";
  if (values !== "amount") return "centre";
  if (sizes[0] === 0 && record.values[0] > 0) return "lower";
  if (sizes.length <= 2 && sizes[0] > 0) return "exact";
  const grid = knownGrid(sizes);
  if (grid) {
    remarks.warnings.add(
      `The file does not say which point of its class a size is. These are the sizes of a ${grid.instrument}, so each was taken as the ${grid.edge} edge, as it exports them. Set edge to settle it.`,
    );
    return grid.edge;
  }
  remarks.warnings.add(
    "The file does not say whether a size is the lower edge, the centre or the upper edge of its class. The centre was taken, which may be off by half a class. Set edge to settle it.",
  );
  return "centre";
}

/** Settles the unit, the basis, the kind of values and the edge of a record whose sizes ascend. */
export function interpret(record: SizeRecord, options: SizeFileOptions, remarks: Remarks): Reading {
  const unit = options.unit ?? record.meaning.unit;
  const basis = basisOption(options) ?? record.meaning.basis ?? (record.meaning.sieve ? "volume" : undefined);
  if (unit === undefined || basis === undefined) {
    const unknown = [
      ...(unit ? [] : [["the unit of the sizes", "unit (such as um or mm)"]]),
      ...(basis
        ? []
        : [[`whether ${subject(record)} are by number or by volume`, "basis (number, length, area or volume)"]]),
    ];
    const [what, keys] = [0, 1].map((part) => unknown.map((pair) => pair[part]));
    throw ambiguous(`the file does not say ${what.join(", or ")}. Set ${keys.join(" and ")}.`);
  }
  const values = chooseValues(record, options, remarks);
  return { unit, basis, values, edge: chooseEdge(record, values, options, remarks) };
}

const VALUES_TEXT: Readonly<Record<Values, string>> = {
  amount: "an amount in each class",
  density: "a density per unit of size",
  "ln-density": "a density per unit of ln size",
  "log-density": "a density per decade of size",
  undersize: "a cumulative undersize",
  oversize: "a cumulative oversize",
};

const EDGE_TEXT: Readonly<Record<Reading["edge"], string>> = {
  lower: "each size is the lower edge of its class",
  upper: "each size is the upper edge of its class",
  centre: "each size is the centre of its class",
  exact: "the particles have exactly the sizes listed",
  both: "each class has its lower and upper edge",
};

/** What was taken, with the key that overrides each part. */
export function describeReading({ unit, basis, values, edge }: Reading, { heading, meaning }: SizeRecord): string {
  const sizes = meaning.chord ? "chord lengths" : meaning.radius ? "radii, doubled to give sizes," : "sizes";
  const column = heading && meaning.basis ? ` under ${show(heading)}` : "";
  return `${sizes} in ${unit.replace(/^um$/, "µm")} (unit); values${column} ${meaning.unknownBasis ? "on a basis that is not stated" : `by ${basis}`} (basis), as ${VALUES_TEXT[values]} (values); ${EDGE_TEXT[edge]} (edge)`;
}
