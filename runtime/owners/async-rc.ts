import { asyncDisposable } from "../drop-async.js";
import { assertUsable } from "../guards.js";
import type { Owned, Ref } from "../ownership.js";
import { destructor, layout, type Layout } from "../protocol.js";
import { AsyncDestructible } from "../async-record.js";
import { assertAnyDisposable, type AnyDisposable } from "./admit.js";
import { release, tooLateToClone, upgrader, type Share } from "./share.js";

/** Refers to a shared value without keeping it alive. It needs no destruction. */
export interface AsyncWeak<T extends AnyDisposable> {
  /** A new handle, or `undefined` once the last one is destroyed. */
  upgrade(): AsyncRc<T> | undefined;
}

/** One counted handle on a shared value. The last handle awaits the destruction of the value. */
export class AsyncRc<T extends AnyDisposable> extends AsyncDestructible {
  #share: Share<T>;
  #value: T | undefined;

  constructor(value: Owned<T>) {
    assertAnyDisposable(value, "AsyncRc");
    super();
    this.#share = { value, count: 1 };
    this.#value = value;
  }

  static #join<T extends AnyDisposable>(share: Share<T>): AsyncRc<T> {
    const handle = new AsyncRc<T>(share.value!);
    handle.#share = share;
    share.count++;
    return handle;
  }

  get value(): Ref<T> {
    assertUsable(this, "value");
    return this.#value!;
  }

  /** How many handles share the value. */
  get count(): number {
    assertUsable(this, "count");
    return this.#share.count;
  }

  /** Another handle on the same value. The caller owns it. */
  clone(): AsyncRc<T> {
    assertUsable(this, "clone");
    return this.#share.count > 0 ? AsyncRc.#join(this.#share) : tooLateToClone(this);
  }

  weak(): AsyncWeak<T> {
    assertUsable(this, "weak");
    return { upgrade: upgrader<T, AsyncRc<T>>(this.#share, AsyncRc.#join) };
  }

  /** @internal */
  [destructor](): void {
    if (!release(this.#share)) this.#value = undefined;
  }

  /** @internal */
  [layout](): Layout {
    return { fields: [["#shared", (self: this) => self.#value, asyncDisposable]] };
  }
}
