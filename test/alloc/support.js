import { AllocatorError } from "../../runtime/alloc/index.js";

export const destroy = (value) => value[Symbol.dispose]();
export const bytes = (block) => new Uint8Array(block.buffer, block.byteOffset, block.byteLength);

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown.");
}

/** A disposable that logs each time it is disposed, and then runs `after`. */
export const probe = (log, name, after) => ({
  [Symbol.dispose]() {
    log.push(name);
    after?.();
  },
});

/**
 * An allocator such as a user would write. Its blocks are dirty and start inside their buffers, it checks
 * that nobody wrote past them, and it refuses request number `failAt`.
 */
export class CountingParent {
  live = new Map();
  requests = 0;

  constructor(failAt = 0) {
    this.failAt = failAt;
  }

  allocate(size, alignment = 16) {
    if (++this.requests === this.failAt) throw new AllocatorError("The parent refuses.");
    const buffer = new Uint8Array(alignment + size + 16).fill(0xee).buffer;
    const block = { buffer, byteOffset: alignment, byteLength: size };
    this.live.set(buffer, block);
    return block;
  }

  owns({ buffer, byteOffset, byteLength }) {
    const block = this.live.get(buffer);
    return block?.byteOffset === byteOffset && block.byteLength === byteLength;
  }

  deallocate(block) {
    if (!this.owns(block)) throw new Error("The parent was given a block that it does not hold.");
    const all = new Uint8Array(block.buffer);
    const fences = [...all.subarray(0, block.byteOffset), ...all.subarray(-16)];
    if (fences.some((byte) => byte !== 0xee)) throw new Error("Bytes outside a block were written.");
    this.live.delete(block.buffer);
  }

  grow() {}

  reallocate(block, size, alignment) {
    const moved = this.allocate(size, alignment);
    if (block.byteLength) {
      bytes(moved).set(bytes(block).subarray(0, size));
      this.deallocate(block);
    }
    return moved;
  }

  goodSize(size) {
    return size;
  }
}
