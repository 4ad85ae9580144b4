import { EXAMPLES, type Example } from "@ostwald/studies";

export type Files = ReadonlyMap<string, Uint8Array>;

/** A study as it stands in the editor, with the files that it may name. */
export interface Draft {
  readonly text: string;
  readonly files: Files;
}

export function encodeFiles(texts: Readonly<Record<string, string>>): Files {
  return new Map(Object.entries(texts).map(([name, text]) => [name, new TextEncoder().encode(text)]));
}

export function draftOf({ text, files }: Example): Draft {
  return { text, files: encodeFiles(files) };
}

export function exampleNamed(wanted: string): Example | undefined {
  return EXAMPLES.find(({ name }) => name === wanted);
}

export function sameBytes(one: Uint8Array, other: Uint8Array | undefined): boolean {
  return one === other || (one.length === other?.length && one.every((byte, i) => byte === other[i]));
}

function sameFiles(one: Files, other: Files): boolean {
  return one.size === other.size && [...one].every(([name, bytes]) => sameBytes(bytes, other.get(name)));
}

export function sameDraft(one: Draft, other: Draft | undefined): boolean {
  return one.text === other?.text && sameFiles(one.files, other.files);
}

/** The value of a key at the top of a study, if it stands on one line. It spares the first page a YAML parser. */
export function headerValue(text: string, key: "study" | "title" | "description"): string | undefined {
  const value = new RegExp(`^(?:${key}|\\{? {0,4}"${key}"): *(.{1,5000})`, "m").exec(text)?.[1];
  if (value === undefined || /^[>|]/.test(value)) return undefined;
  return (/^(["'])(.*)\1/.exec(value)?.[2] ?? value.split(" #")[0]).trim() || undefined;
}

export function titleOf(text: string): string {
  return headerValue(text, "title")?.slice(0, 200) ?? "Untitled study";
}
