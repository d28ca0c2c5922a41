// Blocks in memory whose buffer can be replaced, as `memory.grow` does.
import type { Block } from "./allocator.js";

/** A `WebAssembly.Memory`, or the holder of a buffer that is never replaced. */
interface Memory {
  readonly buffer: ArrayBufferLike;
  readonly grow?: unknown;
}

/** For each buffer that was given to `Region.over`, or has replaced one: where to find the current one. */
const memories = /* @__PURE__ */ new WeakMap<ArrayBufferLike, Memory>();

/** A block that follows its memory from buffer to buffer. */
export class GivenBlock implements Block {
  readonly memory: Memory;
  readonly byteOffset: number;
  readonly byteLength: number;

  constructor(memory: Memory, byteOffset: number, byteLength: number) {
    this.memory = memory;
    this.byteOffset = byteOffset;
    this.byteLength = byteLength;
  }

  get buffer(): ArrayBufferLike {
    const { buffer } = this.memory;
    const known = memories.get(buffer);
    if (known !== this.memory && !known?.grow) memories.set(buffer, this.memory);
    return buffer;
  }
}

/** Whether the block lies in memory that was given to `Region.over`, where its address means something. */
export const isGiven = (block: Block): boolean => memories.has(block.buffer);

/** What blocks of one address space have in common, before and after it grows. */
export function spaceOf({ buffer }: Block): object {
  const memory = memories.get(buffer);
  return memory?.grow ? memory : buffer;
}

/** A block in the same memory as `sibling`, which must be one that an allocator made, not a view. */
export function blockAt(sibling: Block, byteOffset: number, byteLength: number): Block {
  return sibling instanceof GivenBlock
    ? new GivenBlock(sibling.memory, byteOffset, byteLength)
    : { buffer: sibling.buffer, byteOffset, byteLength };
}

export const emptyBlock = (): Block => ({ buffer: noBytes, byteOffset: 0, byteLength: 0 });
const noBytes = /* @__PURE__ */ new ArrayBuffer(0);

/** Whether this is a view that has lost its buffer, and with it its offset and length. */
export const isDetached = ({ buffer }: Block): boolean => buffer !== noBytes && buffer.byteLength === 0;

export const bytesOf = (block: Block): Uint8Array => new Uint8Array(block.buffer, block.byteOffset, block.byteLength);

/** Copies as many bytes as both blocks have. */
export function copyBytes(from: Block, to: Block): void {
  const size = Math.min(from.byteLength, to.byteLength);
  if (size) bytesOf(to).set(new Uint8Array(from.buffer, from.byteOffset, size));
}

/** The same bytes, as a block that stays right when its memory grows. */
export function lasting({ buffer, byteOffset, byteLength }: Block): Block {
  const memory = memories.get(buffer);
  return memory ? new GivenBlock(memory, byteOffset, byteLength) : { buffer, byteOffset, byteLength };
}
