import { assertUsable } from "../guards.js";
import type { Ref } from "../ownership.js";
import { layout, type Layout } from "../protocol.js";
import { Destructible } from "../record.js";
import type { Allocator, NumericArray, ViewType } from "./allocator.js";
import { bytesOf } from "./blocks.js";
import { checkCount } from "./checks.js";
import { heap } from "./heap.js";
import { abandoned } from "./records.js";
import { Storage } from "./storage.js";

export type TsDtorVocabulary = true;

/** A growable typed array in an allocator. */
export class Vector<V extends NumericArray> extends Destructible implements Iterable<V[number]> {
  readonly #storage: Storage<V>;
  #length = 0;

  constructor(type: ViewType<V>, allocator: Ref<Allocator> = heap) {
    super();
    try {
      this.#storage = new Storage(allocator, type);
    } catch (error) {
      throw abandoned(this, Destructible, error);
    }
  }

  get length(): number {
    assertUsable(this, "length");
    return this.#length;
  }

  /** The elements, not copied. The view is stale once the vector has grown. */
  get view(): V {
    assertUsable(this, "view");
    return this.#storage.view(0, this.#length);
  }

  #checked(index: number, member: string): number {
    assertUsable(this, member);
    if (Number.isInteger(index) && index >= 0 && index < this.#length) return index;
    throw new RangeError(`The index ${index} is not in a vector of length ${this.#length}. Use push or resize first.`);
  }

  get(index: number): V[number] {
    return this.#storage.items[this.#checked(index, "get")]!;
  }

  set(index: number, value: V[number]): void {
    this.#storage.items[this.#checked(index, "set")] = value;
  }

  push(value: V[number]): void {
    assertUsable(this, "push");
    this.#storage.reserve(this.#length + 1);
    this.#storage.items[this.#length] = value;
    this.#length++;
  }

  pop(): V[number] | undefined {
    assertUsable(this, "pop");
    return this.#length ? this.#storage.items[--this.#length] : undefined;
  }

  /** Makes room for that many elements in all. */
  reserve(capacity: number): void {
    assertUsable(this, "reserve");
    this.#storage.reserve(checkCount(capacity, "capacity"));
  }

  /** Cuts the vector short, or lengthens it with zeros. */
  resize(length: number): void {
    assertUsable(this, "resize");
    this.#storage.reserve(checkCount(length, "length"));
    if (length > this.#length) bytesOf(this.#storage.view(this.#length, length - this.#length)).fill(0);
    this.#length = length;
  }

  [Symbol.iterator](): IterableIterator<V[number]> {
    assertUsable(this, "[Symbol.iterator]");
    return this.#values();
  }

  *#values(): IterableIterator<V[number]> {
    for (let index = 0; index < this.length; index++) yield this.#storage.items[index]!;
  }

  /** @internal */
  [layout](): Layout {
    return { fields: [["items", (self: Vector<V>) => self.#storage, (storage: Storage<V>) => storage.release()]] };
  }
}
