import { type Draft, draftOf, exampleNamed, sameDraft, titleOf } from "../study/draft";
import { keysUnder, readFiles, readText, writeFiles, writeText } from "./browser-store";

const STUDY = "study:";
const OWN = "own-";

/** An example's id is its name. Only one that was edited is stored. */
export function originalOf(id: string): Draft | undefined {
  const example = exampleNamed(id);
  return example && draftOf(example);
}

export async function loadDraft(id: string): Promise<Draft | undefined> {
  const text = readText(STUDY + id);
  if (text === undefined) return originalOf(id);
  return { text, files: (await readFiles(STUDY + id)) ?? originalOf(id)?.files ?? new Map() };
}

/** `undefined` removes the draft. */
export function saveDraft(id: string, draft: Draft | undefined): void {
  const kept = draft && sameDraft(draft, originalOf(id)) ? undefined : draft;
  writeText(STUDY + id, kept?.text);
  writeFiles(STUDY + id, kept?.files);
}

/** Saves a study of the user's own beside the others, and gives its address. */
export function addDraft(draft: Draft): string {
  const id = `${OWN}${Date.now().toString(36)}`;
  saveDraft(id, draft);
  return `#/study/${id}`;
}

export function openAsStudy(draft: Draft): void {
  location.hash = addDraft(draft);
}

export function isEdited(id: string): boolean {
  return readText(STUDY + id) !== undefined;
}

/** The newest first. */
export function ownDrafts(): { id: string; title: string; created: Date }[] {
  return keysUnder(STUDY + OWN)
    .reverse()
    .map((stamp) => ({
      id: OWN + stamp,
      title: titleOf(readText(STUDY + OWN + stamp) ?? ""),
      created: new Date(Number.parseInt(stamp, 36)),
    }));
}
