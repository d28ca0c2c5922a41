// What an owner checks before it takes a value. A refused value is destroyed, since the caller gave it up.
import { disposable, drain } from "../drop.js";
import { asyncDisposable, drainAsync } from "../drop-async.js";
import { rethrow } from "../errors.js";
import { assertUsable } from "../guards.js";
import type { Work } from "../protocol.js";

/** What an async owner can hold. */
export type AnyDisposable = AsyncDisposable | Disposable;

type Candidate = Partial<AsyncDisposable & Disposable> | null | undefined;

function notDisposable(owner: string): never {
  throw new TypeError(`${owner} was given a value with no dispose method. Wrap the value in own().`);
}

export function assertDisposable(value: Candidate, owner: string): void {
  if (typeof value?.[Symbol.dispose] === "function") return;
  if (!value?.[Symbol.asyncDispose]) notDisposable(owner);
  throw new TypeError(`${owner} cannot wait for a value that is only async-disposable. Use Async${owner}.`);
}

export function assertAnyDisposable(value: Candidate, owner: string): void {
  if (typeof (value?.[Symbol.asyncDispose] ?? value?.[Symbol.dispose]) !== "function") notDisposable(owner);
}

function afterFailure(work: Work, error: unknown): Work {
  work.failure = { error };
  return work;
}

/** The guard of a method that takes `value`. */
export function admit(owner: object, member: string, value: Disposable | undefined): void {
  try {
    assertUsable(owner, member);
  } catch (error) {
    rethrow(drain(afterFailure([disposable, value], error)));
  }
}

/** The guard of an async method that takes `value`. Returns a promise that will reject, or nothing. */
export function refusal(owner: object, member: string, value: AnyDisposable | undefined): Promise<void> | undefined {
  try {
    assertUsable(owner, member);
  } catch (error) {
    return drainAsync(afterFailure([asyncDisposable, value], error));
  }
}
