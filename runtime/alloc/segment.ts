import type { Block, ViewType } from "./allocator.js";

type ViewConstructor<V> = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => V;

export function viewAt<V>(type: ViewType<V>, buffer: ArrayBufferLike, byteOffset: number, length: number): V {
  return new (type as unknown as ViewConstructor<V>)(buffer, byteOffset, length);
}

/** Up to this many words a loop is faster than the call of `fill`. */
const LOOP_WORDS = 128;

/** Zeroes an even number of words. */
export function zeroPairs(words: Float64Array, index: number, end: number): void {
  if (end - index > LOOP_WORDS) return void words.fill(0, index, end);
  for (; index < end; index += 2) words[index] = words[index + 1] = 0;
}

const wordsOf = (buffer: ArrayBufferLike): Float64Array =>
  new Float64Array(buffer, 0, Math.floor(buffer.byteLength / 8));

/** A block that arrays are cut from. */
export class Segment {
  readonly block: Block;
  /** Its whole buffer, for zeroing. */
  words: Float64Array;
  /** Up to this offset all bytes are its own. */
  readonly end: number;

  constructor(block: Block, end: number = block.byteOffset + block.byteLength) {
    this.block = block;
    this.end = end;
    this.words = wordsOf(block.buffer);
  }

  /** Whether its buffer was transferred away. */
  get detached(): boolean {
    return this.words.length === 0;
  }

  /** Zeroes bytes from an offset that is a multiple of 16, and on to the next multiple if the block has that. */
  zero(offset: number, size: number): void {
    const end = offset + size + 15;
    if (end < 2 ** 31 && end >> 3 <= this.words.length && (end & -16) <= this.end) {
      zeroPairs(this.words, offset >> 3, (end >> 4) << 1);
    } else {
      const { buffer } = this.block;
      new Uint8Array(buffer, offset, size).fill(0);
      // A memory that has grown has a longer buffer.
      if (buffer.byteLength >= this.words.length * 8 + 8) this.words = wordsOf(buffer);
    }
  }
}
