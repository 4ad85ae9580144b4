import { type FieldPath, InputError } from "@ostwald/numerics";
import { invalidValue, show } from "@ostwald/numerics/internal";
import { saltSolution, toMassVirial, type VirialCondition } from "@ostwald/protein-virial";
import { overLimit } from "../../document/place";
import { dimension, PURE, sameDimension, VOLUME } from "../../quantity/dimension";
import type { Scope } from "../../quantity/scope";
import type { Value } from "../../schema/value";
import type { VirialData } from "./schema";

const MOLARITY = dimension({ mol: 1, m: -3 });
/** That of mol mL/g², which is also its SI unit: the factors cancel. */
const MASS_VIRIAL = dimension({ mol: 1, m: 3, kg: -2 });
const MOST_CONDITIONS = 200;

export const CUBIC_ANGSTROM = 1e-30;

/** A condition, and the study's key for each of its fields. */
export interface Placed {
  readonly condition: VirialCondition;
  readonly paths: Readonly<Record<string, FieldPath>>;
}

interface Entry {
  readonly value: Value | undefined;
  readonly path: FieldPath;
}

function entriesOf(value: Value | Value[] | undefined, key: string): Entry[] {
  return Array.isArray(value) ? value.map((each, k) => ({ value: each, path: [key, k] })) : [{ value, path: [key] }];
}

/** In mol/L. A bare 0.15 would be SI, a thousandth of what is meant, so it is refused. */
export function molarity(scope: Scope, value: Value, path: FieldPath): number {
  const amount = scope.number(value, path, MOLARITY);
  if (amount < 0) throw invalidValue(path, "zero or a positive concentration", value);
  if (amount === 0 || scope.dimensionOf(value, path)) return amount / 1000;
  throw new InputError(
    "missing-unit",
    `a concentration must carry its unit, as in 0.15 M, but got ${show(value)}`,
    path,
  );
}

/** Which of the two keys for the amount of salt is in use. */
function saltKey(
  keys: { ionicStrength?: unknown; concentration?: unknown },
  path: FieldPath,
): "ionicStrength" | "concentration" {
  if ((keys.ionicStrength === undefined) !== (keys.concentration === undefined)) {
    return keys.concentration === undefined ? "ionicStrength" : "concentration";
  }
  const detail = "give either ionicStrength or the salt's concentration, such as 0.15 M";
  throw new InputError("invalid-value", detail, [
    ...path,
    keys.concentration === undefined ? "ionicStrength" : "concentration",
  ]);
}

function conditionOf(data: VirialData, scope: Scope, salt: Entry, pH: Entry, temperature: Entry): Placed {
  const amount = molarity(scope, salt.value ?? 0, salt.path);
  const { ionicStrength, valence } = saltSolution(data.salt ?? "NaCl", amount);
  const buffer = molarity(scope, data.buffer ?? 0, ["buffer"]);
  return {
    condition: {
      ionicStrength: salt.path.includes("concentration") ? ionicStrength + buffer : amount,
      valence,
      pH: scope.optionalNumber(pH.value, pH.path, PURE),
      temperature: scope.temperature(temperature.value ?? 0, temperature.path),
    },
    paths: { ionicStrength: salt.path, pH: pH.path, temperature: temperature.path },
  };
}

/** Every combination, with the salt running fastest and the temperature slowest. */
export function studyConditions(data: VirialData, scope: Scope): Placed[] {
  const key = saltKey(data, []);
  if (data.buffer !== undefined && key === "ionicStrength" && data.measured?.concentration === undefined) {
    throw new InputError("invalid-value", "goes with concentration. An ionicStrength includes the buffer.", ["buffer"]);
  }
  const [salts, pHs, temperatures] = ([key, "pH", "temperature"] as const).map((name) => entriesOf(data[name], name));
  if (salts.length * pHs.length * temperatures.length > MOST_CONDITIONS) {
    throw overLimit("combinations of salt, pH and temperature", MOST_CONDITIONS, [key]);
  }
  return temperatures.flatMap((temperature) =>
    pHs.flatMap((pH) => salts.map((salt) => conditionOf(data, scope, salt, pH, temperature))),
  );
}

/** The measured B2 in Å³, and its condition. */
export function measuredValue(
  data: VirialData,
  scope: Scope,
  molarMass: number,
): (Placed & { B2: number }) | undefined {
  const { measured } = data;
  if (!measured) return undefined;
  if (data.dispersionScale !== undefined) {
    throw new InputError("invalid-value", "is fitted to the measured value. Give only one of the two.", [
      "dispersionScale",
    ]);
  }
  const [pH, temperature] = (["pH", "temperature"] as const).map((name): Entry => {
    const shared = entriesOf(data[name], name);
    if (measured[name] === undefined && shared.length === 1) return shared[0];
    if (measured[name] !== undefined) return { value: measured[name], path: ["measured", name] };
    throw new InputError("invalid-value", `the study has several: say at which ${name} B2 was measured`, [
      "measured",
      name,
    ]);
  });
  const key = saltKey(measured, ["measured"]);
  const path = ["measured", "B2"];
  const unit = scope.dimensionOf(measured.B2, path);
  const value = scope.number(measured.B2, path);
  const isVolume = unit && sameDimension(unit, VOLUME);
  if (value !== 0 && !isVolume && !(unit && sameDimension(unit, MASS_VIRIAL))) {
    throw invalidValue(path, "a value with its unit, such as -2e-4 mol mL/g2 or -70 nm3", measured.B2);
  }
  const B2 = value / (isVolume ? CUBIC_ANGSTROM : toMassVirial(1, molarMass));
  return { ...conditionOf(data, scope, { value: measured[key], path: ["measured", key] }, pH, temperature), B2 };
}
