import type { Block } from "./allocator.js";
import { spaceOf } from "./blocks.js";

/** A map whose keys are the addresses at which blocks start. */
export class Ledger<T> {
  readonly #spaces = new WeakMap<object, Map<number, T>>();

  get(block: Block): T | undefined {
    return this.#spaces.get(spaceOf(block))?.get(block.byteOffset);
  }

  set(block: Block, value: T): void {
    const space = spaceOf(block);
    this.#spaces.set(space, (this.#spaces.get(space) ?? new Map<number, T>()).set(block.byteOffset, value));
  }

  delete(block: Block): void {
    this.#spaces.get(spaceOf(block))?.delete(block.byteOffset);
  }
}
