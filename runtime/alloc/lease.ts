import { assertUsable } from "../guards.js";
import type { Ref } from "../ownership.js";
import { layout, type Layout } from "../protocol.js";
import { Destructible } from "../record.js";

export type TsDtorVocabulary = true;

/** The use of one object of a pool. Destroying the lease gives the object back. */
export class Lease<T extends object> extends Destructible {
  readonly #value: T;
  readonly #giveBack: (value: T) => void;

  /** @internal */
  constructor(value: T, giveBack: (value: T) => void) {
    super();
    this.#value = value;
    this.#giveBack = giveBack;
  }

  get value(): Ref<T> {
    assertUsable(this, "value");
    return this.#value;
  }

  /** @internal */
  [layout](): Layout {
    return { fields: [["value", (self: Lease<T>) => self, (self: Lease<T>) => self.#giveBack(self.#value)]] };
  }
}
