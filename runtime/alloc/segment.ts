import type { Block, ViewType } from "./allocator.js";

type ViewConstructor<V> = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => V;

export function viewAt<V>(type: ViewType<V>, buffer: ArrayBufferLike, byteOffset: number, length: number): V {
  return new (type as unknown as ViewConstructor<V>)(buffer, byteOffset, length);
}

/** Up to this size a loop is faster than the call of `fill`. */
const LOOP_SIZE = 512;

/** A block that arrays are cut from, with the views that zero it. */
export class Segment {
  readonly block: Block;
  #buffer: ArrayBufferLike;
  #words: Float64Array;

  constructor(block: Block) {
    this.block = block;
    this.#buffer = block.buffer;
    this.#words = this.#wordsOfBuffer();
  }

  #wordsOfBuffer(): Float64Array {
    return new Float64Array(this.#buffer, 0, Math.floor(this.#buffer.byteLength / 8));
  }

  /** Whether its buffer was transferred away. */
  get detached(): boolean {
    return this.#words.length === 0;
  }

  /** Zeroes bytes from an offset that is a multiple of 16. */
  zero(offset: number, size: number): void {
    let index = offset / 8;
    const end = index + Math.floor(size / 8);
    if (end >= this.#words.length && (this.#buffer = this.block.buffer).byteLength >= this.#words.length * 8 + 8) {
      this.#words = this.#wordsOfBuffer();
    }
    const words = this.#words;
    if (size > LOOP_SIZE) words.fill(0, index, end);
    else for (; index < end; index++) words[index] = 0;
    if (size % 8) new Uint8Array(this.#buffer, end * 8, size % 8).fill(0);
  }
}
