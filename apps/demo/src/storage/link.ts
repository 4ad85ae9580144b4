import { EXAMPLES } from "@ostwald/studies";
import { type Draft, draftOf, sameBytes } from "../study/draft";

/** Longer addresses are cut by mail and chat programs. */
const LONGEST_LINK = 16_000;
/** That of a study file. It keeps a short link from unpacking to gigabytes. */
const MOST_BYTES = 1_000_000;
const DAMAGED = "This link is damaged or cut short. Ask for it again, or for the study's file.";

function bundledFiles(): Map<string, Uint8Array> {
  return new Map(EXAMPLES.flatMap((example) => [...draftOf(example).files]));
}

/** Undefined once there are too many bytes. */
async function through(bytes: Uint8Array, stream: GenericTransformStream): Promise<Blob | undefined> {
  const reader = new Blob([bytes as BlobPart]).stream().pipeThrough<BlobPart & Uint8Array>(stream).getReader();
  const parts: BlobPart[] = [];
  for (let size = 0; size <= MOST_BYTES; ) {
    const { value } = await reader.read();
    if (!value) return new Blob(parts);
    parts.push(value);
    size += value.length;
  }
  await reader.cancel();
  return undefined;
}

/**
 * An address that holds the study's text after its `#`, which a browser sends to no server. It names the bundled files
 * that the study uses. The user's own are `leftOut`.
 */
export async function linkTo({ text, files }: Draft): Promise<{ address: string; leftOut: string[] }> {
  const known = bundledFiles();
  const bundled = [...files].filter(([name, bytes]) => sameBytes(bytes, known.get(name))).map(([name]) => name);
  const plain = new TextEncoder().encode(JSON.stringify({ text, bundled }));
  const packed = plain.length <= MOST_BYTES && (await through(plain, new CompressionStream("deflate")));
  if (!packed || (4 * packed.size) / 3 > LONGEST_LINK) {
    throw new Error("This study is too long for a link. Download it, and send the file.");
  }
  const base64 = btoa(String.fromCharCode(...new Uint8Array(await packed.arrayBuffer())));
  const code = base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  const leftOut = [...files.keys()].filter((name) => !bundled.includes(name) && text.includes(name));
  return { address: new URL(`#/shared/${code}`, location.href).href, leftOut };
}

export async function draftIn(code: string): Promise<Draft> {
  const tooLarge = new Error("This link is too large to be one of Ostwald's. Ask for the study's file.");
  if (code.length > LONGEST_LINK) throw tooLarge;
  try {
    const packed = Uint8Array.from(atob(code.replaceAll("-", "+").replaceAll("_", "/")), (sign) => sign.charCodeAt(0));
    const plain = await through(packed, new DecompressionStream("deflate"));
    if (!plain) throw tooLarge;
    const { text, bundled } = JSON.parse(await plain.text());
    if (typeof text !== "string") throw new Error(DAMAGED);
    return { text, files: new Map([...bundledFiles()].filter(([name]) => bundled.includes(name))) };
  } catch (error) {
    throw error === tooLarge ? error : new Error(DAMAGED);
  }
}
