import type { StudyResult } from "@ostwald/studies";
import { type Draft, sameBytes } from "./draft";

/** A finished run. */
export interface Run {
  readonly number: number;
  readonly draft: Draft;
  readonly result: StudyResult;
}

function leaves(data: unknown, path: string): [string, string][] {
  if (typeof data !== "object" || data === null) return [[path, String(data)]];
  const step = (key: string): string => (Array.isArray(data) ? `${path}[${key}]` : path ? `${path}.${key}` : key);
  return Object.entries(data).flatMap(([key, value]) => leaves(value, step(key)));
}

/** The keys and files in which `run` differs from `other`, each with what `run` has there. */
export function changes(run: Run, other: Run): Map<string, string> {
  const [own, others] = [run, other].map(({ result }) => {
    const { title: _title, description: _description, ...keys } = result.study;
    return new Map(leaves(keys, ""));
  });
  const keys = [...new Set([...own.keys(), ...others.keys()])].filter((key) => own.get(key) !== others.get(key));
  const files = [...run.draft.files].filter(([name, bytes]) => !sameBytes(bytes, other.draft.files.get(name) ?? bytes));
  return new Map([
    ...keys.map((key) => [key, own.get(key) ?? "not set"] as const),
    ...files.map(([name]) => [name, "other contents"] as const),
  ]);
}
