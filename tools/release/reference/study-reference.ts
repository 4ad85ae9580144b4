// The reference of study files: a page for each kind, and one for the parts that several kinds share.
import { KeyTables, type Schema } from "./schema-table";

type Definitions = Readonly<Record<string, Schema>>;

const HEADER = ["ostwald", "study", "title", "description"];

const LEGEND = `| In the tables | Means |
| --- | --- |
| value | A number, a quantity such as \`50 um\`, or a constant formula: see [the study format](../study-format.md#values) |
| law | The same, or a formula that varies |
| keys | The keys in the rows below it |
| names | Entries under names of your choice, shown as \`NAME\` |
| \`key[]\` | Each entry of a list |
| required | It must be given whenever the key that holds it is |`;

/** The parts that get a section of their own, since more than one kind, or more than one such part, uses them. */
function sharedParts(definitions: Definitions, kinds: readonly string[]): string[] {
  const names = Object.keys(definitions);
  const texts = new Map(names.map((name) => [name, JSON.stringify(definitions[name])]));
  const known = new Map<string, Set<string>>(kinds.map((kind) => [kind, new Set([kind])]));
  const sectionsUsing = (part: string): Set<string> => {
    const sections = known.get(part) ?? new Set();
    if (known.has(part)) return sections;
    known.set(part, sections);
    for (const user of names.filter((name) => name !== part && texts.get(name)?.includes(`/definitions/${part}"`))) {
      const outer = sectionsUsing(user);
      for (const section of outer.size > 1 ? [user] : outer) sections.add(section);
    }
    return sections;
  };
  const isRecursive = (name: string): boolean => !!texts.get(name)?.includes(`/definitions/${name}"`);
  return names.filter((name) => sectionsUsing(name).size > 1 || isRecursive(name)).sort();
}

function withKeys(form: Schema, isKept: (key: string, schema: Schema) => boolean): Schema {
  const properties = Object.entries(form.properties ?? {}).filter(([key, schema]) => isKept(key, schema));
  return { ...form, properties: Object.fromEntries(properties) };
}

/** A later form of a kind lists only the keys in which it differs from those before it. */
function formSection(form: Schema, earlier: readonly Schema[], tables: KeyTables): string[] {
  const own = withKeys(form, (key) => !HEADER.includes(key));
  const textOf = (schema: Schema, key: string): string =>
    JSON.stringify([schema.properties?.[key], !!schema.required?.includes(key)]);
  const alike = (other: Schema): string[] =>
    Object.keys(own.properties ?? {}).filter((key) => textOf(other, key) === textOf(own, key));
  const [nearest] = earlier.toSorted((a, b) => alike(b).length - alike(a).length);
  const same = nearest ? alike(nearest) : [];
  return [
    form.title ? `## ${form.title}` : "",
    form.description ?? "",
    same.length > 0 ? `As under "${nearest.title}": ${same.map((key) => `\`${key}\``).join(", ")}.` : "",
    tables.describe(withKeys(own, (key) => !same.includes(key))).table,
  ];
}

/** The pages by their names, from the JSON Schema of all kinds. */
export function studyReference({ properties, definitions = {} }: Schema): Map<string, string> {
  const kinds = (properties?.study.enum ?? []) as string[];
  const shared = sharedParts(definitions, kinds);
  const linkFrom =
    (page: string) =>
    (name: string): string | undefined =>
      shared.includes(name) ? `[${name}](${page}#${name.toLowerCase()})` : undefined;
  const formsOf = (kind: string): readonly Schema[] => definitions[kind].anyOf ?? [definitions[kind]];
  const page = (parts: string[]): string => parts.filter(Boolean).join("\n\n");

  const header = withKeys(formsOf(kinds[0])[0], (key) => HEADER.includes(key));
  const study = { ...header.properties?.study, const: "KIND" };
  const rows = kinds.map((kind) => `| [\`${kind}\`](${kind}.md) | ${formsOf(kind)[0].description ?? ""} |`);
  const index = [
    "# Study reference",
    "Every key of every kind of study. [The study format](../study-format.md) explains units, formulas and the result.",
    ["| Kind | Is |", "| --- | --- |", ...rows].join("\n"),
    "Methods, size distributions and other parts that several kinds use stand once, in [Shared parts](shared-parts.md).",
    "## Keys of every study",
    new KeyTables(definitions, linkFrom("")).describe({ ...header, properties: { ...header.properties, study } }).table,
    "## Reading the tables",
    LEGEND,
  ];

  const sections = shared.flatMap((name) => {
    const { takes, table } = new KeyTables(definitions, linkFrom("")).describe(definitions[name]);
    return [`## ${name}`, takes === "keys" ? "" : `Takes ${takes}.`, table];
  });
  const legend = "[The index](README.md) has the keys of every study, and explains the tables.";
  const pages = new Map([
    ["README", page(index)],
    ["shared-parts", page(["# Shared parts of studies", legend, ...sections])],
  ]);
  for (const kind of kinds) {
    const tables = new KeyTables(definitions, linkFrom("shared-parts.md"));
    const forms = formsOf(kind).flatMap((form, i, all) => formSection(form, all.slice(0, i), tables));
    pages.set(kind, page([`# \`study: ${kind}\``, legend, ...forms]));
  }
  return pages;
}
