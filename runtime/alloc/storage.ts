import type { Allocator, Block, NumericArray, ViewType } from "./allocator.js";
import { emptyBlock } from "./blocks.js";
import { arraySize, checkAllocator, isRefusal } from "./checks.js";
import { viewAt } from "./segment.js";

const FIRST_CAPACITY = 8;

/** An array in an allocator that can be given more room, and that follows a memory as it grows. */
export class Storage<V extends NumericArray> {
  readonly allocator: Allocator;
  readonly type: ViewType<V>;
  block: Block = emptyBlock();
  capacity = 0;
  #items: V;

  constructor(allocator: Allocator, type: ViewType<V>) {
    arraySize(type, 0);
    this.allocator = checkAllocator(allocator, "allocator");
    this.type = type;
    this.#items = this.view(0, 0);
  }

  /** All elements. Read it again after anything that may allocate. */
  get items(): V {
    return this.#items.length === this.capacity ? this.#items : (this.#items = this.view(0, this.capacity));
  }

  view(start: number, length: number): V {
    return viewAt(this.type, this.block.buffer, this.block.byteOffset + start * this.type.BYTES_PER_ELEMENT, length);
  }

  #use(block: Block): void {
    this.block = block;
    this.capacity = Math.floor(block.byteLength / this.type.BYTES_PER_ELEMENT);
    this.#items = this.view(0, this.capacity);
  }

  resize(capacity: number): void {
    this.#use(this.allocator.reallocate(this.block, arraySize(this.type, capacity)));
  }

  /** Makes room for `length` elements. It doubles where it can, in place if possible. */
  reserve(length: number): void {
    if (length <= this.capacity) return;
    const { allocator, block } = this;
    const minimum = arraySize(this.type, length);
    const wanted = allocator.goodSize(arraySize(this.type, Math.max(length, this.capacity * 2, FIRST_CAPACITY)));
    const grown = allocator.grow(block, minimum, wanted);
    if (grown) return this.#use(grown);
    try {
      this.#use(allocator.reallocate(block, wanted));
    } catch (error) {
      if (!isRefusal(error) || wanted === minimum) throw error;
      this.resize(length);
    }
  }

  release(): void {
    const { block } = this;
    this.#use(emptyBlock());
    if (block.byteLength) this.allocator.deallocate(block);
  }
}
