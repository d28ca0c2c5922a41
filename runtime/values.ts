// What `own`, `leak`, `Object.freeze` and generators with `Owned` parameters need at run time.
import { drop } from "./drop.js";
import { dropAsync, teardown } from "./drop-async.js";
import { movedFields } from "./fields.js";
import { phase } from "./invariants.js";
import { actions, state, thread, type Drop } from "./protocol.js";
import { define } from "./record.js";

/** `owns` lets the leak detector see what the method would destroy. */
function giveMethod(value: unknown, key: symbol, owns: Drop, dispose: () => unknown): void {
  if (value == null) return;
  if (!Object.isExtensible(value)) {
    throw new TypeError("own() cannot add a dispose method to this value. Keep it in a field of a record instead.");
  }
  define(value, key, Object.assign(dispose, { owns }));
}

/** Gives `value` the dispose methods that its shape allows. Together they run once. */
export function owning<T>(value: T, sync: Drop | undefined, async?: Drop): T {
  let done: Promise<void> | boolean = false;
  if (sync) giveMethod(value, Symbol.dispose, sync, () => void (done || ((done = true), drop(sync, value))));
  if (async) {
    giveMethod(value, Symbol.asyncDispose, async, async () => {
      if (done) return void (await Promise.allSettled([done]));
      done = true;
      await (done = dropAsync(async, value));
    });
  }
  return value;
}

export function leaked<T>(value: T, how: Drop): T {
  thread.observer?.excused(value, how);
  return value;
}

/** Moves a record's bookkeeping behind accessors, which go on working once the record is frozen. */
export function freezable<T extends object>(record: T): T {
  if (!Object.isExtensible(record)) return record;
  for (const key of [state, actions, teardown, phase, movedFields]) {
    let value = (record as Record<symbol, unknown>)[key];
    Object.defineProperty(record, key, { get: () => value, set: (next: unknown) => (value = next), enumerable: false });
  }
  return record;
}

/** Runs a generator to its first, generated `yield`, so that closing it unstarted destroys its parameters. */
export function primed<G extends Iterator<unknown> | AsyncIterator<unknown>>(generator: G): G {
  void generator.next();
  return generator;
}
