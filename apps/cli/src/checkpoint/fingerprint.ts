import { createHash, type Hash } from "node:crypto";

function add(hash: Hash, data: unknown): void {
  if (ArrayBuffer.isView(data)) {
    hash.update(`bytes ${data.byteLength} `).update(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
  } else if (typeof data === "object" && data !== null) {
    const entries = data instanceof Map || data instanceof Set ? [...data.entries()] : Object.entries(data);
    hash.update(`entries ${entries.length} `);
    for (const entry of entries) for (const part of entry) add(hash, part);
  } else hash.update(`${typeof data === "string" ? JSON.stringify(data) : String(data)} `);
}

/** The same for equal plain data, in any process. The bytes of a serialization are not. */
export function fingerprintOf(data: unknown): string {
  const hash = createHash("sha256");
  add(hash, data);
  return hash.digest("hex").slice(0, 32);
}
