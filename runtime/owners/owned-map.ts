import { disposable, drop } from "../drop.js";
import { assertUsable } from "../guards.js";
import type { Owned, Ref } from "../ownership.js";
import { destructor, layout, type Layout } from "../protocol.js";
import { Destructible } from "../record.js";
import { admit, assertDisposable } from "./admit.js";
import { each, Entries } from "./entries.js";

const values = /* @__PURE__ */ each(disposable);

/** A map that owns its values: it destroys those it displaces, and the rest with itself, last inserted first. */
export class OwnedMap<K, V extends Disposable> extends Destructible implements Iterable<[K, Ref<V>]> {
  readonly #entries = new Entries<K, V>();

  get size(): number {
    return this.#map("size").size;
  }

  has(key: K): boolean {
    return this.#map("has").has(key);
  }

  get(key: K): Ref<V> | undefined {
    return this.#map("get").get(key);
  }

  /** Stores `value`, then destroys what the key held. */
  set(key: K, value: Owned<V>): this {
    assertDisposable(value, "OwnedMap");
    admit(this, "set", value);
    drop(disposable, this.#entries.put(key, value));
    return this;
  }

  /** Removes a value and destroys it. Says whether there was one. */
  delete(key: K): boolean {
    assertUsable(this, "delete");
    const value = this.#entries.take(key);
    drop(disposable, value);
    return value !== undefined;
  }

  /** Removes a value and hands it to the caller. */
  take(key: K): V | undefined {
    assertUsable(this, "take");
    return this.#entries.take(key);
  }

  /** Removes all values and destroys them, last inserted first. */
  clear(): void {
    assertUsable(this, "clear");
    drop(values, this.#entries.takeAll());
  }

  keys(): IterableIterator<K> {
    return this.#map("keys").keys();
  }

  values(): IterableIterator<Ref<V>> {
    return this.#map("values").values();
  }

  entries(): IterableIterator<[K, Ref<V>]> {
    return this.#map("entries").entries();
  }

  [Symbol.iterator](): IterableIterator<[K, Ref<V>]> {
    return this.entries();
  }

  forEach(visit: (value: Ref<V>, key: K) => void): void {
    this.#map("forEach").forEach((value, key) => visit(value, key));
  }

  #map(member: string): ReadonlyMap<K, V> {
    assertUsable(this, member);
    return this.#entries.map;
  }

  /** @internal */
  [destructor](): void {
    this.#entries.close();
  }

  /** @internal */
  [layout](): Layout {
    return { fields: [["#entries", (self: this) => self.#entries.owned(), values]] };
  }
}
