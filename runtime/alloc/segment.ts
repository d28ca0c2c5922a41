import type { Block, ViewType } from "./allocator.js";

type ViewConstructor<V> = new (buffer: ArrayBufferLike, byteOffset: number, length: number) => V;

export function viewAt<V>(type: ViewType<V>, buffer: ArrayBufferLike, byteOffset: number, length: number): V {
  return new (type as unknown as ViewConstructor<V>)(buffer, byteOffset, length);
}

/** A block that arrays are cut from. */
export class Segment {
  readonly block: Block;
  /** Its whole buffer. */
  #bytes: Uint8Array;

  constructor(block: Block) {
    this.block = block;
    this.#bytes = new Uint8Array(block.buffer);
  }

  /** Whether its buffer was transferred away. */
  get detached(): boolean {
    return this.#bytes.length === 0;
  }

  zero(start: number, end: number): void {
    // A memory that has grown has a new buffer.
    if (end > this.#bytes.length || this.detached) this.#bytes = new Uint8Array(this.block.buffer);
    this.#bytes.fill(0, start, end);
  }
}
