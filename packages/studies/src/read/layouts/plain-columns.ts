import { readDownColumns } from "../sizes/down-columns";
import { combine, type Layout } from "../sizes/record";

/** Any table with a size in each row, sieve tables among them. */
export const plainColumns: Layout = {
  name: "table with a row for each size",
  read(sheet, options, remarks) {
    return readDownColumns(sheet, options, remarks).map((record) =>
      // The Mastersizer 3000's own heading, for a percentage beside its lower edge.
      /% (?:volume|number) in\b/i.test(record.heading ?? "")
        ? { ...record, meaning: combine(record.meaning, { edge: "lower" }) }
        : record,
    );
  },
};
