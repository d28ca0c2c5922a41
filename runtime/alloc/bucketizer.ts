import { layout, type Layout } from "../protocol.js";
import type { Allocator, Block } from "./allocator.js";
import { request } from "./base-allocator.js";
import { AllocatorError, checkAllocator, checkCount, roundUp } from "./checks.js";
import { CompositeAllocator } from "./composite-allocator.js";
import { abandoned } from "./records.js";

export type TsDtorVocabulary = true;

const MOST_BUCKETS = 4096;

/** One allocator for each `step` bytes of size, up to `max`. It refuses larger requests. */
export class Bucketizer extends CompositeAllocator {
  readonly #step: number;
  readonly #max: number;

  /** `create` makes the allocator of each bucket, given the largest size that the bucket serves. */
  constructor(step: number, max: number, create: (size: number) => Allocator & Disposable) {
    super();
    try {
      this.#step = checkCount(step, "step", 1);
      this.#max = checkCount(max, "largest size", 1);
      if (max > step * MOST_BUCKETS) {
        throw new AllocatorError(`A Bucketizer has at most ${MOST_BUCKETS} buckets. Raise the step.`);
      }
      if (typeof create !== "function") throw new AllocatorError("Pass a function that makes each bucket's allocator.");
      for (let size = 1; size <= max; size += step) {
        this.parts.push(create(this.ceiling(size)));
        checkAllocator(this.parts.at(-1)!, "bucket");
      }
    } catch (error) {
      throw abandoned(this, CompositeAllocator, error);
    }
  }

  #bucket(size: number): Allocator | undefined {
    return size > this.#max ? undefined : this.parts[Math.ceil(size / this.#step) - 1];
  }

  /** @internal */
  take(size: number, alignment: number): Block | string {
    const bucket = this.#bucket(size);
    if (bucket) return request(bucket, size, alignment);
    return `A request for ${size} bytes is past the largest bucket, of ${this.#max}. Put the Bucketizer in a Segregator.`;
  }

  /** @internal */
  partFor(block: Block): Allocator | undefined {
    return this.#bucket(block.byteLength);
  }

  /** @internal */
  ceiling(size: number): number {
    return Math.min(roundUp(size, this.#step), this.#max);
  }

  /** @internal */
  roundSize(size: number): number {
    const bucket = this.#bucket(size);
    return bucket ? Math.min(bucket.goodSize(size), this.ceiling(size)) : size;
  }

  /** @internal */
  override [layout](): Layout {
    return {};
  }
}
