import type { Drop } from "../protocol.js";

/** The drop of an array whose elements are destroyed by `how`. */
export const each =
  (how: Drop): Drop =>
  (values: unknown[], work) => {
    for (const value of values) work.push(how, value);
  };

/**
 * The contents of an owning map. A value leaves before it is destroyed, so a destructor that
 * reaches back into the map never meets a destroyed value and cannot destroy one twice.
 */
export class Entries<K, V> {
  readonly map = new Map<K, V>();
  /** What the map held when its owner's destructor ran. */
  #last: V[] | undefined;

  /** Returns the value that is left without an owner, if any. */
  put(key: K, value: V): V | undefined {
    if (this.#last) return value;
    const old = this.map.get(key);
    this.map.set(key, value);
    return old === value ? undefined : old;
  }

  take(key: K): V | undefined {
    const value = this.map.get(key);
    this.map.delete(key);
    return value;
  }

  takeAll(): V[] {
    const values = [...this.map.values()];
    this.map.clear();
    return values;
  }

  close(): void {
    this.#last = this.takeAll();
  }

  owned(): V[] {
    return this.#last ?? [...this.map.values()];
  }
}
