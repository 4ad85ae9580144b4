import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import type { MeasuredClasses } from "@ostwald/pbe-solvers";
import { validate } from "../schema/validate";
import { type SizeFileOptions, sizeFileOptions } from "./sizes/options";
import { blankMeasurement, describeOpenClasses, findRecords, readSample } from "./sizes/read-samples";
import type { Remarks } from "./sizes/record";
import { reading } from "./table/read-sheets";
import { listSome } from "./table/sheet";

export { type SizeFileOptions, sizeFileOptions };

export interface SizeDistribution {
  /** Edges are in m. Amounts are the file's own numbers, with a density multiplied by the width of its class. */
  classes: MeasuredClasses;
  /** How the file was understood. */
  notes: string[];
  warnings: string[];
}

/**
 * One sample from an instrument's export or a plain table, ready to seed a population balance. The layout is known by
 * its content; `fileName` only serves messages.
 */
export function readSizeDistribution(
  bytes: Uint8Array,
  fileName: string,
  options: SizeFileOptions = {},
): SizeDistribution {
  const checked = validate(sizeFileOptions, options);
  return reading(fileName, () => {
    const remarks: Remarks = { notes: new Set(), warnings: new Set() };
    const records = findRecords(bytes, fileName, checked, remarks);
    if (records.length > 1) {
      const names = listSome(records.map(({ position, name }) => `${position} ${show(name)}`));
      throw new InputError(
        "ambiguous-table",
        `there are ${records.length} samples. Set record to the position or the name of one: ${names}.`,
      );
    }
    if (checked.record !== undefined)
      remarks.notes.add(`Took record ${records[0].position}, ${show(records[0].name)}.`);
    const sample = readSample(records[0], checked, remarks);
    if (!sample) throw blankMeasurement();
    if (sample.chord && !checked.chordsAsSizes) {
      throw new InputError(
        "chord-lengths",
        "these are chord lengths, which are not particle sizes. Use a measurement of sizes, or set chordsAsSizes to true to accept the bias.",
      );
    }
    if (sample.chord)
      remarks.warnings.add(
        "Chord lengths stand in for particle sizes. They differ by a factor that depends on shape and optics.",
      );
    for (const open of describeOpenClasses(sample)) remarks.warnings.add(`${open}. Its sizes were not measured.`);
    const { edges, amounts, basis } = sample;
    const [notes, warnings] = [remarks.notes, remarks.warnings].map((texts) =>
      [...texts].map((text) => `${fileName}: ${text}`),
    );
    return {
      classes: { edges: Float64Array.from(edges), amounts: Float64Array.from(amounts), basis },
      notes,
      warnings,
    };
  });
}
