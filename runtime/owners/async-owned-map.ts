import { AsyncDestructible } from "../async-record.js";
import { asyncDisposable, dropAsync } from "../drop-async.js";
import { assertUsable } from "../guards.js";
import type { Owned, Ref } from "../ownership.js";
import { destructor, layout, type Layout } from "../protocol.js";
import { assertAnyDisposable, refusal, type AnyDisposable } from "./admit.js";
import { each, Entries } from "./entries.js";

const values = /* @__PURE__ */ each(asyncDisposable);

/** An `OwnedMap` that awaits the destruction of its values. Its contents change before the first wait. */
export class AsyncOwnedMap<K, V extends AnyDisposable> extends AsyncDestructible implements Iterable<[K, Ref<V>]> {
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
  async set(key: K, value: Owned<V>): Promise<void> {
    assertAnyDisposable(value, "AsyncOwnedMap");
    await (refusal(this, "set", value) ?? dropAsync(asyncDisposable, this.#entries.put(key, value)));
  }

  /** Removes a value and destroys it. Says whether there was one. */
  async delete(key: K): Promise<boolean> {
    assertUsable(this, "delete");
    const value = this.#entries.take(key);
    await dropAsync(asyncDisposable, value);
    return value !== undefined;
  }

  /** Removes a value and hands it to the caller. */
  take(key: K): V | undefined {
    assertUsable(this, "take");
    return this.#entries.take(key);
  }

  /** Removes all values and destroys them, last inserted first. */
  async clear(): Promise<void> {
    assertUsable(this, "clear");
    await dropAsync(values, this.#entries.takeAll());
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
