import { DestroyedError } from "../errors.js";

/** What the handles of one value have in common. Weak handles keep only this. */
export interface Share<T> {
  /** Cleared with the last strong handle, so that weak ones let the value be collected. */
  value: T | undefined;
  count: number;
}

/** Gives up one count, and says whether it was the last. */
export function release(share: Share<unknown>): boolean {
  if (--share.count > 0) return false;
  share.value = undefined;
  return true;
}

/** Makes the function that a weak handle calls. It is made here so that it captures no strong handle. */
export function upgrader<T, Handle>(share: Share<T>, join: (share: Share<T>) => Handle): () => Handle | undefined {
  return () => (share.count > 0 ? join(share) : undefined);
}

export function tooLateToClone(handle: object): never {
  throw new DestroyedError(
    `${handle.constructor.name}.clone was used while the value was being destroyed. Use a weak handle, and test it.`,
  );
}
