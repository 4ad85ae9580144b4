import { InputError } from "@ostwald/numerics";
import { Inflate } from "fflate";
import { TABLE_LIMITS, tooLarge } from "./sheet";

interface Entry {
  method: number;
  packed: number;
  size: number;
  checksum: number;
  offset: number;
}

/** Deflate expands by at most about 1000 times, so a false size is caught within 16 MB. */
const CHUNK = 16_384;

export function damagedWorkbook(reason: string): InputError {
  return new InputError("invalid-workbook", `the workbook cannot be read: ${reason}. Save it again as .xlsx or CSV.`);
}

function crc32(bytes: Uint8Array): number {
  const table = Int32Array.from({ length: 256 }, (_, byte) => {
    let remainder = byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
    return remainder;
  });
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

function inflate(packed: Uint8Array, size: number): Uint8Array {
  const unpacked = new Uint8Array(size);
  let length = 0;
  try {
    const stream = new Inflate((chunk) => {
      unpacked.set(chunk, length);
      length += chunk.length;
    });
    for (let at = 0; at < packed.length; at += CHUNK)
      stream.push(packed.subarray(at, at + CHUNK), at + CHUNK >= packed.length);
  } catch {
    throw damagedWorkbook("a part is damaged, or larger than it claims");
  }
  return unpacked;
}

/** Opens a zip archive, and returns a function that unpacks one part by its name. */
export function openZip(bytes: Uint8Array): (name: string) => Uint8Array | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const field = (at: number, size: 2 | 4): number => {
    if (at < 0 || at + size > bytes.length) throw damagedWorkbook("it is cut short");
    return size === 2 ? view.getUint16(at, true) : view.getUint32(at, true);
  };
  let end = bytes.length - 22;
  while (field(end, 4) !== 0x06054b50) end--;

  const entries = new Map<string, Entry>();
  for (let left = field(end + 10, 2), at = field(end + 16, 4); left > 0; left--) {
    if (field(at, 4) !== 0x02014b50) throw damagedWorkbook("its list of parts is damaged");
    const name = new TextDecoder().decode(bytes.subarray(at + 46, at + 46 + field(at + 28, 2)));
    const [checksum, packed, size, offset] = [16, 20, 24, 42].map((place) => field(at + place, 4));
    entries.set(name.toLowerCase().replaceAll("\\", "/"), {
      method: field(at + 10, 2),
      packed,
      size,
      checksum,
      offset,
    });
    at += 46 + field(at + 28, 2) + field(at + 30, 2) + field(at + 32, 2);
  }

  let total = 0;
  return (name) => {
    const entry = entries.get(name.toLowerCase());
    if (!entry) return undefined;
    total += Math.max(entry.size, entry.packed);
    if (total > TABLE_LIMITS.unpackedBytes)
      throw tooLarge("bytes in the unpacked workbook", TABLE_LIMITS.unpackedBytes);
    const start = entry.offset + 30 + field(entry.offset + 26, 2) + field(entry.offset + 28, 2);
    const packed = bytes.subarray(start, start + entry.packed);
    const part = entry.method === 0 ? packed : inflate(packed, entry.size);
    if (crc32(part) !== entry.checksum) throw damagedWorkbook("a part is damaged");
    return part;
  };
}
