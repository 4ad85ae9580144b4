export const EMPTY: Float64Array = new Float64Array(0);

/** `array` if it has room for `length` numbers, else a new one with some to spare. */
export function withRoom(array: Float64Array, length: number): Float64Array {
  return array.length >= length ? array : new Float64Array(length + (length >> 2));
}

/** Vectors of one exact length, which can change without new storage. Their contents do not survive a change. */
export class VectorPool {
  vectors: Float64Array[];
  private storage = EMPTY;

  constructor(count: number) {
    this.vectors = new Array<Float64Array>(count).fill(EMPTY);
  }

  resize(length: number): Float64Array[] {
    const { vectors } = this;
    if (vectors[0].length === length) return vectors;
    this.storage = withRoom(this.storage, length * vectors.length);
    for (let i = 0; i < vectors.length; i++) vectors[i] = this.storage.subarray(i * length, (i + 1) * length);
    return vectors;
  }
}
