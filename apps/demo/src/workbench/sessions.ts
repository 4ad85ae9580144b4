import { loadDraft, waitsForRun } from "../storage/drafts";
import { Session } from "../study/session";

const MOST_KEPT = 6;
const recent = new Map<string, Session>();

/** The stored study of this id. The last few keep their runs, so that going back costs no solve. */
export async function openSession(id: string): Promise<Session | undefined> {
  const draft = await loadDraft(id);
  if (!draft) return undefined;
  const session = recent.get(id) ?? new Session(draft);
  session.draft = draft;
  session.isQuick = !waitsForRun(id);
  recent.delete(id);
  recent.set(id, session);
  for (const old of [...recent.keys()].slice(0, -MOST_KEPT)) recent.delete(old);
  return session;
}
