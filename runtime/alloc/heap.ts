import { state } from "../protocol.js";
import type { Allocator, Block } from "./allocator.js";
import { BaseAllocator } from "./base-allocator.js";
import { newBuffer, ourBuffers } from "./buffers.js";

export type TsDtorVocabulary = true;

class Heap extends BaseAllocator {
  take(size: number): Block | string {
    const buffer = newBuffer(size, "block");
    return typeof buffer === "string" ? buffer : { buffer, byteOffset: 0, byteLength: size };
  }

  give(block: Block): void {
    ourBuffers.delete(block.buffer);
  }

  stretch(): undefined {}

  holds({ buffer, byteLength }: Block): boolean {
    return ourBuffers.get(buffer) === "block" && byteLength === buffer.byteLength;
  }

  // The whole thread shares the heap, so no caller may take back everyone's blocks.
  clear(): void {}

  roundSize(size: number): number {
    return size;
  }
}

/** The garbage-collected heap: a new, zeroed buffer for each block. Nothing has to be given back. */
// It has no state and skips its constructor, so it is never a live record: nothing destroys it or reports it as a leak.
export const heap: Allocator = /* @__PURE__ */ (() =>
  Object.create(Heap.prototype, { [state]: { value: undefined } }) as Allocator)();
