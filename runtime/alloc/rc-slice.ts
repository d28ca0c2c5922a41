import { assertUsable } from "../guards.js";
import type { Ref } from "../ownership.js";
import { layout, type Layout } from "../protocol.js";
import { Destructible } from "../record.js";
import type { Allocator, NumericArray, ViewType } from "./allocator.js";
import { bytesOf, copyBytes } from "./blocks.js";
import { AllocatorError, checkCount } from "./checks.js";
import { heap } from "./heap.js";
import { abandoned } from "./records.js";
import { Storage } from "./storage.js";

export type TsDtorVocabulary = true;

interface Shared<V extends NumericArray> {
  readonly storage: Storage<V>;
  count: number;
}

function unshared<V extends NumericArray>(allocator: Allocator, type: ViewType<V>, length: number): Shared<V> {
  const storage = new Storage(allocator, type);
  storage.resize(length);
  return { storage, count: 1 };
}

function letGo(shared: Shared<NumericArray>): void {
  if (!--shared.count) shared.storage.release();
}

/** A part of an array that several owners share. The last one to be destroyed frees the memory. */
export class RcSlice<V extends NumericArray> extends Destructible {
  #shared: Shared<V>;
  #start = 0;
  #length: number;

  /** A new, zeroed array. */
  constructor(type: ViewType<V>, length: number, allocator: Ref<Allocator> = heap) {
    super();
    try {
      this.#shared = unshared(allocator, type, (this.#length = length));
      bytesOf(this.#shared.storage.block).fill(0);
    } catch (error) {
      throw abandoned(this, Destructible, error);
    }
  }

  /** How many slices share the memory. */
  get count(): number {
    assertUsable(this, "count");
    return this.#shared.count;
  }

  /** The elements, for reading. */
  get view(): Readonly<V> {
    assertUsable(this, "view");
    return this.#elements();
  }

  #elements(): V {
    return this.#shared.storage.view(this.#start, this.#length);
  }

  /** The elements, for writing until the slice is next shared. If it is shared now, it first gets its own copy. */
  mutable(): V {
    assertUsable(this, "mutable");
    const { storage, count } = this.#shared;
    if (count > 1) {
      const copy = unshared(storage.allocator, storage.type, this.#length);
      copyBytes(this.#elements(), copy.storage.block);
      this.#switchTo(copy, 0, this.#length);
    }
    return this.#elements();
  }

  #switchTo(shared: Shared<V>, start: number, length: number): void {
    const old = this.#shared;
    this.#shared = shared;
    this.#start = start;
    this.#length = length;
    letGo(old);
  }

  /** Another owner of the elements from `start` up to `end`: all of them unless given. Nothing is copied. */
  share(start = 0, end?: number): RcSlice<V> {
    assertUsable(this, "share");
    checkCount(start, "start");
    if (checkCount((end ??= this.#length), "end", start) > this.#length) {
      throw new AllocatorError(`The end, ${end}, is past a slice of length ${this.#length}. Share a part of it.`);
    }
    const slice = new RcSlice(this.#shared.storage.type, 0);
    this.#shared.count++;
    slice.#switchTo(this.#shared, this.#start + start, end - start);
    return slice;
  }

  /** Hands the elements to the collector, and leaves this slice empty. Unshared heap memory is not copied. */
  toHeap(): V {
    assertUsable(this, "toHeap");
    const { storage, count } = this.#shared;
    const elements = this.#elements();
    const result = count === 1 && storage.allocator === heap ? elements : Uint8Array.prototype.slice.call(elements);
    this.#switchTo(unshared(heap, storage.type, 0), 0, 0);
    return result as V;
  }

  /** @internal */
  [layout](): Layout {
    return { fields: [["elements", (self: RcSlice<V>) => self.#shared, (shared: Shared<V>) => letGo(shared)]] };
  }
}
