// Text goes to localStorage, which is written before a reload can cut in. Files are too large for it, and go to IndexedDB.
import type { Files } from "../study/draft";

const PREFIX = "ostwald:";
const SHELF = "files";

/** What was written during this visit, so that the app still works where the browser stores nothing. */
const texts = new Map<string, string | undefined>();
const files = new Map<string, Files | undefined>();
const refused = new Set<string>();
let database: Promise<IDBDatabase> | undefined;

/** Raised on the window when the browser refuses to store something. */
export const STORAGE_FAILED = "ostwald-storage-failed";

function reportFailure(): void {
  dispatchEvent(new Event(STORAGE_FAILED));
}

export function readText(key: string): string | undefined {
  try {
    return texts.get(key) ?? localStorage.getItem(PREFIX + key) ?? undefined;
  } catch {
    return undefined;
  }
}

/** `undefined` removes the entry. */
export function writeText(key: string, text: string | undefined): void {
  texts.delete(key);
  try {
    if (text === undefined) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, text);
  } catch {
    texts.set(key, text);
    reportFailure();
  }
}

/** What follows `start` in each key that starts so. */
export function keysUnder(start: string): string[] {
  try {
    const stored = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX + start));
    return stored.map((key) => key.slice((PREFIX + start).length)).sort();
  } catch {
    return [];
  }
}

async function onShelf<Value>(
  mode: IDBTransactionMode,
  act: (shelf: IDBObjectStore) => IDBRequest<Value>,
): Promise<Value> {
  database ??= new Promise((resolve, reject) => {
    const opening = indexedDB.open("ostwald", 1);
    opening.onupgradeneeded = (): unknown => opening.result.createObjectStore(SHELF);
    opening.onsuccess = (): void => resolve(opening.result);
    opening.onerror = (): void => reject(opening.error);
  });
  const transaction = (await database).transaction(SHELF, mode);
  const request = act(transaction.objectStore(SHELF));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = (): void => resolve(request.result);
    transaction.onabort = (): void => reject(transaction.error);
  });
}

/** Always asks the browser, since another tab may have written since. */
export async function readFiles(key: string): Promise<Files | undefined> {
  const stored = await onShelf<Files | undefined>("readonly", (shelf) => shelf.get(key)).catch(() => files.get(key));
  return refused.has(key) ? files.get(key) : stored;
}

/** `undefined` removes the entry. */
export function writeFiles(key: string, contents: Files | undefined): void {
  if (contents && files.get(key) === contents) return;
  files.set(key, contents);
  refused.delete(key);
  onShelf("readwrite", (shelf) => (contents ? shelf.put(contents, key) : shelf.delete(key)) as IDBRequest).catch(() => {
    refused.add(key);
    reportFailure();
  });
}
