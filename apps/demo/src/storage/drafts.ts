import { type Draft, draftOf, exampleNamed, sameDraft, titleOf } from "../study/draft";
import { keysUnder, readFiles, readText, writeFiles, writeText } from "./browser-store";

const STUDY = "study:";
const WAITS = "waits:";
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

/** Whether a study is solved only when the user says so: it came in a link, or its last run was long. */
export function waitsForRun(id: string): boolean {
  return readText(WAITS + id) !== undefined;
}

export function setWaitsForRun(id: string, waits: boolean): void {
  if (waits !== waitsForRun(id)) writeText(WAITS + id, waits ? "yes" : undefined);
}

/** Saves a study of the user's own beside the others, and gives its id. */
export function addDraft(draft: Draft, waits: boolean): string {
  let stamp = Date.now();
  while (isEdited(OWN + stamp.toString(36))) stamp++;
  const id = OWN + stamp.toString(36);
  setWaitsForRun(id, waits);
  saveDraft(id, draft);
  return id;
}

export function openAsStudy(draft: Draft, waits: boolean = false): void {
  location.hash = `#/study/${addDraft(draft, waits)}`;
}

/** If another tab has edited the study since `before`, its version becomes a study of its own, whose id is returned. */
export function saveEdit(id: string, before: Draft, after: Draft): string | undefined {
  const text = readText(STUDY + id) ?? before.text;
  if (text === before.text) return void saveDraft(id, after);
  const copy = addDraft({ text, files: before.files }, true);
  // The browser takes this reading before the writing below.
  void readFiles(STUDY + id).then((files) => files && writeFiles(STUDY + copy, files));
  saveDraft(id, { ...after, files: new Map(after.files) });
  return copy;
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
