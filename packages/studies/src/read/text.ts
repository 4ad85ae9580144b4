/** Windows-1252 from 0x80 to 0x9f, where it differs from Latin-1. Node 20's own decoder gets these wrong. */
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ";

/**
 * The text of a file, with LF line ends and no byte-order mark. UTF-16 and UTF-32 are known by their mark or their
 * zero bytes; anything else is UTF-8 if it is valid as such, and otherwise Windows-1252.
 */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes).replace(/^\ufeff+/, "");
  // DOS programs end a file with Ctrl-Z, and CR CR LF comes of converting line ends twice.
  return (text.endsWith("\u001a") ? text.slice(0, -1) : text).replace(/\r(?:\r?\n)?/g, "\n");
}

function decode(bytes: Uint8Array): string {
  const [a, b, c, d] = bytes;
  if (a === 0xff && b === 0xfe && c === 0 && d === 0) return decodeUtf32(bytes, true);
  if (a === 0 && b === 0 && c === 0xfe && d === 0xff) return decodeUtf32(bytes, false);
  const wide = utf16Encoding(bytes);
  if (wide !== undefined) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    // UTF-8 with a stray byte in it still has µ, ° and the like, which no legacy code page gives by chance.
    const lenient = new TextDecoder("utf-8").decode(bytes);
    if ((a === 0xef && b === 0xbb && c === 0xbf) || /[µμ]m|°C/.test(lenient)) return lenient;
    const units = new Uint16Array(bytes);
    for (let i = 0; i < units.length; i++) {
      if (units[i] >= 0x80 && units[i] < 0xa0) units[i] = WINDOWS_1252.charCodeAt(units[i] - 0x80);
    }
    return new TextDecoder("utf-16le").decode(units);
  }
}

function utf16Encoding(bytes: Uint8Array): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  const sampled = Math.min(bytes.length, 4096);
  const zeros = [0, 0];
  for (let i = 0; i < sampled; i++) if (bytes[i] === 0) zeros[i % 2]++;
  if (zeros[1] > sampled / 4 && zeros[0] < sampled / 16) return "utf-16le";
  if (zeros[0] > sampled / 4 && zeros[1] < sampled / 16) return "utf-16be";
  return undefined;
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const units = new Uint16Array(bytes.length >> 1);
  let length = 0;
  for (let at = 0; at + 4 <= bytes.length; at += 4) {
    const point = view.getUint32(at, littleEndian);
    const character = String.fromCodePoint(point <= 0x10ffff ? point : 0xfffd);
    for (let i = 0; i < character.length; i++) units[length++] = character.charCodeAt(i);
  }
  return new TextDecoder("utf-16le").decode(units.subarray(0, length));
}
