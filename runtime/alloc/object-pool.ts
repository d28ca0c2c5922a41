import { drain } from "../drop.js";
import { rethrow } from "../errors.js";
import { assertUsable } from "../guards.js";
import { layout, type Layout, type Work } from "../protocol.js";
import { Destructible } from "../record.js";
import { AllocatorError, checkLimit } from "./checks.js";
import { Lease } from "./lease.js";
import { abandoned, dropEach, lives } from "./records.js";

export type TsDtorVocabulary = true;

/** Reuses objects that are costly to make. It destroys those that it does not keep, if they are disposable. */
export class ObjectPool<T extends object> extends Destructible {
  readonly #spare: T[] = [];
  readonly #create: () => T;
  readonly #reset: ((value: T) => void) | undefined;
  readonly #keep: number;

  /** `reset` runs on each object that comes back. `keep` is the most spare objects that it holds on to. */
  constructor(create: () => T, options?: { reset?: (value: T) => void; keep?: number }) {
    super();
    try {
      this.#create = create;
      this.#reset = options?.reset;
      this.#keep = checkLimit(options?.keep, "option keep");
      if (typeof create !== "function" || typeof (this.#reset ?? create) !== "function") {
        throw new AllocatorError("An ObjectPool needs a function that makes an object, and reset must be one too.");
      }
    } catch (error) {
      throw abandoned(this, Destructible, error);
    }
  }

  /** A spare object, or else a new one. The lease may outlive the pool. */
  lease(): Lease<T> {
    assertUsable(this, "lease");
    return new Lease(this.#spare.pop() ?? this.#made(), this.#takeBack);
  }

  #made(): T {
    const value: T & Partial<Disposable & AsyncDisposable> = this.#create();
    if (Object(value) !== value) throw new AllocatorError("The pool's function returned no object. Return a new one.");
    if (!value[Symbol.asyncDispose] || value[Symbol.dispose]) return value;
    void value[Symbol.asyncDispose]!();
    throw new AllocatorError("A pool cannot wait for [Symbol.asyncDispose]. Pool objects that are destroyed at once.");
  }

  #wanted(): boolean {
    return lives(this) && this.#spare.length < this.#keep;
  }

  readonly #takeBack = (value: T): void => {
    const work: Work = [];
    try {
      if (this.#wanted()) this.#reset?.(value);
      // Asked again, because `reset` may have filled or destroyed the pool.
      if (this.#wanted()) return void this.#spare.push(value);
    } catch (error) {
      work.failure = { error };
    }
    dropEach([value], work);
    rethrow(drain(work));
  };

  /** @internal */
  [layout](): Layout {
    return { fields: [["spare", (self: ObjectPool<T>) => self.#spare, dropEach]] };
  }
}
