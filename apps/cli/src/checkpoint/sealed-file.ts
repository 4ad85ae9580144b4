// Files that are whole or absent, and that show any later damage.
import { createHash, randomUUID } from "node:crypto";
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Deserializer, Serializer } from "node:v8";

const HEAD = Buffer.from("ostwald checkpoint 1\n");
const DIGEST_BYTES = 32;

/** Keeps every bit of plain data: typed arrays, NaN and negative zero too. */
export function pack(data: unknown): Buffer {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(data);
  return serializer.releaseBuffer();
}

export function unpack<Data>(bytes: Uint8Array): Data {
  const deserializer = new Deserializer(bytes);
  deserializer.readHeader();
  return deserializer.readValue();
}

function digestOf(bytes: Uint8Array): Buffer {
  return createHash("sha256").update(bytes).digest();
}

export function writeSealed(path: string, data: unknown): void {
  const body = pack(data);
  const aside = join(dirname(path), `.${randomUUID()}`);
  try {
    writeFileSync(aside, Buffer.concat([HEAD, digestOf(body), body]), { flush: true });
    renameSync(aside, path);
  } finally {
    rmSync(aside, { force: true });
  }
}

/** `undefined` if the file is damaged. */
export function readSealed<Data>(path: string): Data | undefined {
  const bytes = readFileSync(path);
  const body = bytes.subarray(HEAD.length + DIGEST_BYTES);
  const isWhole = Buffer.concat([HEAD, digestOf(body)]).equals(bytes.subarray(0, HEAD.length + DIGEST_BYTES));
  return isWhole ? unpack(body) : undefined;
}
