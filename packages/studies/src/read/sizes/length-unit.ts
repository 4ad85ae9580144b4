import { InputError } from "@ostwald/numerics";
import { show } from "@ostwald/numerics/internal";
import { LENGTH, sameDimension } from "../../quantity/dimension";
import { parseUnit, toSI } from "../../quantity/parse-unit";

import { UNITS } from "../../quantity/unit-table";

export function metresPer(unit: string): number {
  const parsed = UNITS.get(unit) ?? parseUnit(unit, ["unit"]);
  if (sameDimension(parsed.dimension, LENGTH)) return toSI(1, parsed);
  throw new InputError("invalid-unit", `expected a unit of length such as um or mm, got ${show(unit)}`, ["unit"]);
}
