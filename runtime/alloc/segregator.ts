import type { Owned } from "../ownership.js";
import { layout, type Layout } from "../protocol.js";
import type { Allocator, Block } from "./allocator.js";
import { request } from "./base-allocator.js";
import { checkAllocator, checkCount } from "./checks.js";
import { CompositeAllocator } from "./composite-allocator.js";
import { abandoned } from "./records.js";
import { ScopedAllocator } from "./scoped-allocator.js";

export type TsDtorVocabulary = true;

/** Sends requests of up to `threshold` bytes to `small`, and the others to `large`: the heap unless given. */
export class Segregator extends CompositeAllocator {
  readonly #threshold: number;

  constructor(threshold: number, small: Owned<Allocator & Disposable>, large?: Owned<Allocator & Disposable>) {
    super();
    // This file is not compiled by the transformer, so there is no move() to write.
    // @dtor-expect no-escape
    this.parts.push(small, large ?? new ScopedAllocator());
    try {
      this.#threshold = checkCount(threshold, "threshold");
      for (const part of this.parts) checkAllocator(part, "part of a Segregator");
    } catch (error) {
      throw abandoned(this, CompositeAllocator, error);
    }
  }

  #partOfSize(size: number): Allocator {
    return this.parts[size > this.#threshold ? 1 : 0]!;
  }

  /** @internal */
  take(size: number, alignment: number): Block | string {
    return request(this.#partOfSize(size), size, alignment);
  }

  /** @internal */
  partFor(block: Block): Allocator {
    return this.#partOfSize(block.byteLength);
  }

  /** @internal */
  ceiling(size: number): number {
    return size > this.#threshold ? Infinity : this.#threshold;
  }

  /** @internal */
  roundSize(size: number): number {
    return Math.min(this.#partOfSize(size).goodSize(size), this.ceiling(size));
  }

  /** @internal */
  override [layout](): Layout {
    return {};
  }
}
