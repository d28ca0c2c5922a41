// What the transformer would generate for the records in this folder.
import { disposable, isAlive } from "../drop.js";
import { fail, rethrow } from "../errors.js";
import { chain, type Failure, type RecordObject, type Work } from "../protocol.js";
import { abandon } from "../record.js";

export const lives = (record: object): boolean => isAlive(record as RecordObject);

/** Destroys what the constructor of a direct subclass of `base` had built, and returns the error to throw. */
export function abandoned(record: object, base: { prototype: unknown }, error: unknown): unknown {
  return abandon(record as RecordObject, error, (base.prototype as RecordObject)[chain]);
}

/** The drop of a list. What has no dispose method is left to the collector. */
export function dropEach(values: readonly unknown[], work: Work): void {
  for (const value of values) {
    if ((value as Partial<Disposable> | undefined)?.[Symbol.dispose]) work.push(disposable, value);
  }
}

/** Runs the action on each value, last first, also after one has thrown. */
export function releaseEach<T>(values: readonly T[], action: (value: T) => void): void {
  let failure: Failure;
  for (let index = values.length; index--;) {
    try {
      action(values[index]!);
    } catch (error) {
      failure = fail(error, failure);
    }
  }
  rethrow(failure);
}
