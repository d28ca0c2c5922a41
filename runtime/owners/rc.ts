import { disposable } from "../drop.js";
import { assertUsable } from "../guards.js";
import type { Owned, Ref } from "../ownership.js";
import { destructor, layout, type Layout } from "../protocol.js";
import { Destructible } from "../record.js";
import { assertDisposable } from "./admit.js";
import { release, tooLateToClone, upgrader, type Share } from "./share.js";

/** Refers to a shared value without keeping it alive. It needs no destruction. */
export interface Weak<T extends Disposable> {
  /** A new handle, or `undefined` once the last one is destroyed. */
  upgrade(): Rc<T> | undefined;
}

/** One counted handle on a shared value. The value is destroyed with the last handle. */
export class Rc<T extends Disposable> extends Destructible {
  #share: Share<T>;
  #value: T | undefined;

  constructor(value: Owned<T>) {
    assertDisposable(value, "Rc");
    super();
    this.#share = { value, count: 1 };
    this.#value = value;
  }

  static #join<T extends Disposable>(share: Share<T>): Rc<T> {
    const handle = new Rc<T>(share.value!);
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
  clone(): Rc<T> {
    assertUsable(this, "clone");
    return this.#share.count > 0 ? Rc.#join(this.#share) : tooLateToClone(this);
  }

  weak(): Weak<T> {
    assertUsable(this, "weak");
    return { upgrade: upgrader<T, Rc<T>>(this.#share, Rc.#join) };
  }

  /** @internal */
  [destructor](): void {
    if (!release(this.#share)) this.#value = undefined;
  }

  /** @internal */
  [layout](): Layout {
    return { fields: [["#shared", (self: this) => self.#value, disposable]] };
  }
}
