import { type FieldPath, InputError } from "@ostwald/numerics";
import { formatPath, show } from "@ostwald/numerics/internal";
import { type Dimension, PURE, sameDimension, siUnit } from "../../quantity/dimension";

/** A study as plain data, validated or not. */
export type Keys = Readonly<Record<string, unknown>>;

/** A value as a study writes it, so that it reads back to the same bits and the same dimension. */
export function inSI(value: number, dimension: Dimension | undefined): number | string {
  return !dimension || sameDimension(dimension, PURE) ? value : `${value} ${siUnit(dimension)}`;
}

export function valueAt(data: unknown, key: FieldPath): unknown {
  return key.reduce((node, part) => (Object.hasOwn(Object(node), part) ? Object(node)[part] : undefined), data);
}

/** A copy with one value set. A new entry comes first, since a parameter may use only those above it. */
export function withValue<Data>(data: Data, [first, ...rest]: FieldPath, value: unknown): Data {
  const inner = rest.length === 0 ? value : withValue(valueAt(data, [first]) ?? {}, rest, value);
  if (Array.isArray(data)) return data.with(Number(first), inner) as Data;
  return (Object.hasOwn(Object(data), first) ? { ...data, [first]: inner } : { [first]: inner, ...data }) as Data;
}

/** Where a name of `estimate` or `conditions` points: at a key such as `solute.initial` or `temperature[1][1]`, or a parameter. */
export function keyOf(name: string, model: Keys, ownKeys: readonly string[], path: FieldPath): FieldPath {
  const parts = name.replace(/\[(\d+)\]/g, ".$1").split(".");
  if (parts.length === 1) {
    const isKey = ownKeys.includes(name) && valueAt(model, ["parameters", name]) === undefined;
    if (valueAt(model, ["define", name]) !== undefined && !isKey) return ["define", name];
    return isKey ? [name] : ["parameters", name];
  }
  const key = parts.map((part) => (/^\d+$/.test(part) ? Number(part) : part));
  for (const [i, part] of key.entries()) {
    const above = valueAt(model, key.slice(0, i));
    const fits = Array.isArray(above)
      ? typeof part === "number" && part < above.length
      : typeof part === "string" && (above === undefined || typeof above === "object");
    if (fits) continue;
    const detail = `the model's ${formatPath(key.slice(0, i))} is ${show(above)}, which has no entry ${show(part)}`;
    throw new InputError("unknown-key", detail, path);
  }
  return key;
}

export function startsWith(path: FieldPath, prefix: FieldPath): boolean {
  return prefix.every((part, i) => part === path[i]);
}
