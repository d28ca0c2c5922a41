// Moves out of fields and assignments to them. Emitted code does the read and the store in the
// argument list, because only it can reach a private field.
import { disposable, drain } from "./drop.js";
import { asyncDisposable, drainAsync } from "./drop-async.js";
import { rethrow } from "./errors.js";
import { onDestroy } from "./lifecycle.js";
import { chain, DESTROYED, MOVED_FROM, state } from "./protocol.js";
import type { Drop, RecordObject, Work } from "./protocol.js";

export const movedFields: unique symbol = Symbol.for("ts-dtor.movedFields");
type Owner = RecordObject & { [movedFields]?: Set<string> };

/** Whether the owner's chain has reached this field, so that what the field holds is destroyed. */
function passed(owner: Owner, field: string): boolean {
  const progress = owner[state] >= DESTROYED ? 0 : ~owner[state];
  return progress >= 0 && owner[chain].steps.findLastIndex((step) => step[0] === field) >= progress;
}

/** Finishes a move out of a field. `required` says that the field's type does not admit `undefined`. */
export function taken<T>(value: T, _stored: unknown, owner: Owner, field: string, required: boolean): T | undefined {
  if (passed(owner, field)) return undefined;
  if (required && owner[state] >= 0 && owner[state] < DESTROYED) {
    (owner[movedFields] ??= new Set()).add(field);
    owner[state] |= MOVED_FROM;
  }
  return value;
}

/** Everything that `how` would destroy in a container. */
export function partsOf(how: Drop, container: unknown): Set<unknown> {
  const parts = new Set();
  const work: Work = [how, container];
  while (work.length) {
    const value = work.pop();
    const drop = work.pop() as Drop;
    if (drop.length < 2 || drop === disposable || drop === asyncDisposable) parts.add(value);
    else if (value != null) drop(value, work);
  }
  return parts;
}

/** The arguments of an assignment. `owner` is absent for a parameter, and `parts` for what is no container. */
type Assignment<T> = [
  value: T,
  old: unknown,
  stored: unknown,
  how: Drop,
  owner?: Owner,
  field?: string,
  parts?: typeof partsOf,
];

function displaced(
  kept: unknown,
  gone: unknown,
  how: Drop,
  owner?: Owner,
  field?: string,
  parts?: typeof partsOf,
): Work | undefined {
  if (owner?.[state]) {
    // Nothing will destroy a value that arrives after the chain has passed.
    if (passed(owner, field!)) [kept, gone] = [gone, kept];
    else if (owner[movedFields]?.delete(field!) && !owner[movedFields].size && owner[state] > 0) {
      owner[state] &= ~MOVED_FROM;
    }
  }
  if (gone == null || gone === kept) return undefined;
  const work: Work = [how, gone];
  // As in `this.list = this.list.filter(…)`, the new container may hold parts of the old one.
  work.spared = parts?.(how, kept);
  return work;
}

export function assigned<T>(
  value: T,
  old: unknown,
  _stored: unknown,
  how: Drop,
  owner?: Owner,
  field?: string,
  parts?: typeof partsOf,
): T {
  const work = displaced(value, old, how, owner, field, parts);
  if (work) rethrow(drain(work));
  return value;
}

/** Returns what there is to await, if anything. */
export function assignedAsync(...[value, old, , ...rest]: Assignment<unknown>): Promise<void> | undefined {
  const work = displaced(value, old, ...rest);
  return work && drainAsync(work);
}

/** For an async value where nothing can be awaited: the owner's chain waits for the teardown, and reports its error. */
export function assignedUnawaited<T>(...assignment: Assignment<T>): T {
  const teardown = assignedAsync(...assignment);
  const owner = assignment[4];
  if (teardown && owner?.[Symbol.asyncDispose] && owner[state] < DESTROYED) {
    onDestroy(owner as never, () => teardown);
    teardown.catch(() => {});
  }
  return assignment[0];
}
