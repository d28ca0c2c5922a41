import { layout, type Layout } from "../protocol.js";
import type { Allocator, Block } from "./allocator.js";
import { BaseAllocator } from "./base-allocator.js";
import { dropEach, releaseEach } from "./records.js";

export type TsDtorVocabulary = true;

/** Owns other allocators, and sends each block back to the one that made it. */
export abstract class CompositeAllocator extends BaseAllocator {
  /** @internal */
  readonly parts: Allocator[] = [];

  /** @internal The part that would hold the block. */
  abstract partFor(block: Block): Allocator | undefined;
  /** @internal How far a block may grow and still be sent back to the same part. */
  abstract ceiling(size: number): number;

  /** @internal */
  give(block: Block): void {
    this.partFor(block)!.deallocate(block);
  }

  /** @internal */
  stretch(block: Block, minimum: number, wanted: number): Block | undefined {
    const ceiling = this.ceiling(block.byteLength);
    return minimum > ceiling ? undefined : this.partFor(block)!.grow(block, minimum, Math.min(wanted, ceiling));
  }

  /** @internal */
  holds(block: Block): boolean {
    return this.partFor(block)?.owns(block) ?? false;
  }

  /** @internal */
  clear(): void {
    releaseEach(this.parts, (part) => part.deallocateAll());
  }

  /** @internal */
  override [layout](): Layout {
    return { fields: [["parts", (self: CompositeAllocator) => self.parts, dropEach]] };
  }
}
