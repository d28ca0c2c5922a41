import type { Owned } from "../ownership.js";
import { layout, type Layout } from "../protocol.js";
import type { Allocator, Block } from "./allocator.js";
import { request } from "./base-allocator.js";
import { checkAllocator } from "./checks.js";
import { CompositeAllocator } from "./composite-allocator.js";
import { abandoned } from "./records.js";
import { ScopedAllocator } from "./scoped-allocator.js";

export type TsDtorVocabulary = true;

/** Asks `primary` first, and what that refuses of `fallback`: the heap unless given. */
export class FallbackAllocator extends CompositeAllocator {
  constructor(primary: Owned<Allocator & Disposable>, fallback?: Owned<Allocator & Disposable>) {
    super();
    // This file is not compiled by the transformer, so there is no move() to write.
    // @dtor-expect no-escape
    this.parts.push(primary, fallback ?? new ScopedAllocator());
    try {
      for (const part of this.parts) checkAllocator(part, "part of a FallbackAllocator");
    } catch (error) {
      throw abandoned(this, CompositeAllocator, error);
    }
  }

  /** @internal */
  take(size: number, alignment: number): Block | string {
    const block = request(this.parts[0]!, size, alignment);
    return typeof block === "string" ? request(this.parts[1]!, size, alignment) : block;
  }

  /** @internal */
  partFor(block: Block): Allocator {
    return this.parts[this.parts[0]!.owns(block) ? 0 : 1]!;
  }

  /** @internal */
  ceiling(): number {
    return Infinity;
  }

  /** @internal */
  roundSize(size: number): number {
    return this.parts[0]!.goodSize(size);
  }

  /** @internal */
  override [layout](): Layout {
    return {};
  }
}
