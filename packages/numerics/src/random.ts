import { invalidValue, requireInteger } from "./validate";

const WORD = 2 ** 32;

/** A one-to-one scrambling of 32 bits, in which each bit changes about half of the others. */
function scramble(word: number): number {
  const a = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const b = Math.imul(a ^ (a >>> 13), 0xc2b2ae35);
  return b ^ (b >>> 16);
}

/**
 * Seeded random numbers by xoshiro128**, with a period of 2^128 - 1. Each pair of `seed` and `stream` starts a sequence
 * of its own: give each task its index as `stream`, and the results do not depend on which thread runs it.
 */
export class Random {
  private readonly words = new Int32Array(4);

  constructor(seed: number, stream: number = 0) {
    requireInteger(seed, ["seed"], 0, Number.MAX_SAFE_INTEGER);
    requireInteger(stream, ["stream"], 0, Number.MAX_SAFE_INTEGER);
    const { words } = this;
    words.set([seed % WORD, Math.floor(seed / WORD), stream % WORD, Math.floor(stream / WORD)]);
    // Each step can be undone, so no two pairs share a state.
    for (let i = 0; i < 16; i++) words[i & 3] ^= scramble(words[(i + 3) & 3] + Math.imul(i + 1, 0x9e3779b9));
  }

  /** Goes on from what `save` gave, bit for bit. */
  static restore(state: ArrayLike<number>): Random {
    const words = Array.from(state ?? [], (word, i) => requireInteger(word, ["state", i], 0, WORD - 1));
    if (words.length !== 4 || !words.some(Boolean)) throw invalidValue(["state"], "four words, not all zero", state);
    const random = new Random(0);
    random.words.set(words);
    return random;
  }

  /** The whole state, as four unsigned 32-bit words. */
  save(): number[] {
    return Array.from(this.words, (word) => word >>> 0);
  }

  /** A whole number from 0 to 2^32 - 1. */
  uint32(): number {
    const { words } = this;
    const a = words[0];
    const b = words[1];
    const c = words[2] ^ a;
    const d = words[3] ^ b;
    words[0] = a ^ d;
    words[1] = b ^ c;
    words[2] = c ^ (b << 9);
    words[3] = (d << 11) | (d >>> 21);
    const product = Math.imul(b, 5);
    return Math.imul((product << 7) | (product >>> 25), 9) >>> 0;
  }

  /** In [0, 1), with 53 random bits. */
  uniform(): number {
    return ((this.uint32() >>> 5) * 2 ** 26 + (this.uint32() >>> 6)) / 2 ** 53;
  }

  /** A whole number from 0 to `count` - 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  /** With mean 0 and standard deviation 1. */
  normal(): number {
    return Math.sqrt(2 * this.exponential()) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** With mean 1. */
  exponential(): number {
    return -Math.log1p(-this.uniform());
  }
}
