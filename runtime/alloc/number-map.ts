import { assertUsable } from "../guards.js";
import type { Ref } from "../ownership.js";
import { layout, type Layout } from "../protocol.js";
import { Destructible } from "../record.js";
import type { Allocator, Block, NumericArray, ViewType } from "./allocator.js";
import { emptyBlock } from "./blocks.js";
import { arraySize, checkAllocator } from "./checks.js";
import { heap } from "./heap.js";
import { abandoned } from "./records.js";
import { viewAt } from "./segment.js";

export type TsDtorVocabulary = true;

const NONE = -1;
const FIRST_CAPACITY = 8;

/** The link of a removed slot is below NONE, and encodes the next removed slot. This is its own inverse. */
const flip = (link: number): number => -3 - link;

/** Four arrays of one capacity in one block. Entries never change slots, so iteration survives any change. */
interface Table<V> {
  keys: Float64Array;
  values: V;
  /** For each slot, the next one in its bucket. */
  links: Int32Array;
  /** For each bucket, its first slot. */
  heads: Int32Array;
}

const float = /* @__PURE__ */ new Float64Array(1);
const halves = /* @__PURE__ */ new Int32Array(float.buffer);

function hash(key: number): number {
  let bits = key | 0;
  if (bits !== key && key === key) {
    float[0] = key;
    bits = halves[0]! ^ Math.imul(halves[1]!, 0x9e3779b1);
  }
  bits = Math.imul(bits ^ (bits >>> 16), 0x45d9f3b);
  bits = Math.imul(bits ^ (bits >>> 16), 0x45d9f3b);
  return bits ^ (bits >>> 16);
}

/** A hash map from numbers to the elements of a typed array, in an allocator. Keys compare as in `Map`. */
export class NumberMap<V extends NumericArray> extends Destructible implements Iterable<[number, V[number]]> {
  readonly #allocator: Allocator;
  readonly #type: ViewType<V>;
  #block: Block = emptyBlock();
  #capacity = 0;
  #views: Table<V>;
  /** How many slots have been used, removed ones included. */
  #touched = 0;
  #removed = NONE;
  #size = 0;

  constructor(valueType: ViewType<V>, allocator: Ref<Allocator> = heap) {
    super();
    try {
      arraySize((this.#type = valueType), 0);
      this.#allocator = checkAllocator(allocator, "allocator");
      this.#views = this.#viewsOf(this.#block, 0);
    } catch (error) {
      throw abandoned(this, Destructible, error);
    }
  }

  #viewsOf({ buffer, byteOffset }: Block, capacity: number): Table<V> {
    return {
      keys: new Float64Array(buffer, byteOffset, capacity),
      links: new Int32Array(buffer, byteOffset + capacity * 8, capacity),
      heads: new Int32Array(buffer, byteOffset + capacity * 12, capacity),
      values: viewAt(this.#type, buffer, byteOffset + capacity * 16, capacity),
    };
  }

  /** The views, made again if `memory.grow` has detached them. */
  get #table(): Table<V> {
    if (this.#views.keys.length !== this.#capacity) this.#views = this.#viewsOf(this.#block, this.#capacity);
    return this.#views;
  }

  #find(key: number, member: string): number {
    assertUsable(this, member);
    if (typeof key !== "number") throw new TypeError(`A NumberMap's keys are numbers. Convert this ${typeof key}.`);
    if (!this.#size) return NONE;
    const { keys, links, heads } = this.#table;
    let slot = heads[hash(key) & (this.#capacity - 1)]!;
    while (slot !== NONE && keys[slot] !== key && (key === key || keys[slot] === keys[slot])) slot = links[slot]!;
    return slot;
  }

  #link(slot: number): void {
    const { keys, links, heads } = this.#table;
    const bucket = hash(keys[slot]!) & (this.#capacity - 1);
    links[slot] = heads[bucket]!;
    heads[bucket] = slot;
  }

  /** Doubles a table in which every slot is in use. */
  #double(): void {
    const count = this.#capacity;
    const capacity = count * 2 || FIRST_CAPACITY;
    this.#block = this.#allocator.reallocate(this.#block, capacity * 16 + arraySize(this.#type, capacity));
    const { buffer, byteOffset, byteLength } = this.#block;
    const valuesEnd = count * 16 + arraySize(this.#type, count);
    new Uint8Array(buffer, byteOffset, byteLength).copyWithin(capacity * 16, count * 16, valuesEnd);
    this.#capacity = capacity;
    this.#table.heads.fill(NONE);
    for (let slot = 0; slot < count; slot++) this.#link(slot);
  }

  get size(): number {
    assertUsable(this, "size");
    return this.#size;
  }

  has(key: number): boolean {
    return this.#find(key, "has") !== NONE;
  }

  get(key: number): V[number] | undefined {
    const slot = this.#find(key, "get");
    return slot === NONE ? undefined : this.#table.values[slot];
  }

  set(key: number, value: V[number]): void {
    const found = this.#find(key, "set");
    if (found !== NONE) return void (this.#table.values[found] = value);
    if (this.#size === this.#capacity) this.#double();
    const { keys, values, links } = this.#table;
    const slot = this.#removed === NONE ? this.#touched : this.#removed;
    // First, because a value of the wrong kind throws.
    values[slot] = value;
    if (slot === this.#touched) this.#touched++;
    else this.#removed = flip(links[slot]!);
    keys[slot] = key + 0; // -0 becomes 0
    this.#link(slot);
    this.#size++;
  }

  delete(key: number): boolean {
    const slot = this.#find(key, "delete");
    if (slot === NONE) return false;
    const { links, heads } = this.#table;
    let list = heads;
    let at = hash(key) & (this.#capacity - 1);
    for (; list[at] !== slot; list = links) at = list[at]!;
    list[at] = links[slot]!;
    links[slot] = flip(this.#removed);
    this.#removed = slot;
    this.#size--;
    return true;
  }

  /** Removes all entries, and keeps the memory. */
  clear(): void {
    assertUsable(this, "clear");
    this.#table.heads.fill(NONE);
    this.#touched = this.#size = 0;
    this.#removed = NONE;
  }

  /** The entries, in no promised order. */
  [Symbol.iterator](): IterableIterator<[number, V[number]]> {
    assertUsable(this, "[Symbol.iterator]");
    return this.#entries();
  }

  *#entries(): IterableIterator<[number, V[number]]> {
    for (let slot = 0; this.size && slot < this.#touched; slot++) {
      const { keys, values, links } = this.#table;
      if (links[slot]! >= NONE) yield [keys[slot]!, values[slot]!];
    }
  }

  #release(): void {
    if (this.#capacity) this.#allocator.deallocate(this.#block);
    this.#views = this.#viewsOf((this.#block = emptyBlock()), (this.#capacity = 0));
  }

  /** @internal */
  [layout](): Layout {
    return { fields: [["entries", (self: NumberMap<V>) => self, (self: NumberMap<V>) => self.#release()]] };
  }
}
