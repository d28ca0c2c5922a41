import { AsyncDestructible } from "../async-record.js";
import { asyncDisposable } from "../drop-async.js";
import { assignedAsync, taken } from "../fields.js";
import { assertUsable } from "../guards.js";
import type { Owned, Ref } from "../ownership.js";
import { layout, type Layout } from "../protocol.js";
import { assertAnyDisposable, refusal, type AnyDisposable } from "./admit.js";

/** Owns one value or none, and awaits its destruction. */
export class AsyncUnique<T extends AnyDisposable> extends AsyncDestructible {
  #value: T | undefined;

  constructor(value?: Owned<T>) {
    if (value != null) assertAnyDisposable(value, "AsyncUnique");
    super();
    this.#value = value;
  }

  get value(): Ref<T> | undefined {
    assertUsable(this, "value");
    return this.#value;
  }

  /** Stores `value` at once, and settles when what was there is destroyed. */
  async reset(value?: Owned<T>): Promise<void> {
    if (value != null) assertAnyDisposable(value, "AsyncUnique");
    await (refusal(this, "reset", value) ??
      assignedAsync(value, this.#value, (this.#value = value), this as never, "#unique"));
  }

  /** Hands the value to the caller and leaves this empty. */
  take(): T | undefined {
    assertUsable(this, "take");
    return taken(this.#value, (this.#value = undefined), this as never, "#unique", false);
  }

  /** @internal */
  [layout](): Layout {
    return { fields: [["#unique", (self: this) => self.#value, asyncDisposable]] };
  }
}
