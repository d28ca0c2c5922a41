import type { Allocator, ViewType } from "./allocator.js";

/** An allocator was misused, or could not meet a request. It is still usable. */
export class AllocatorError extends Error {
  override name = "AllocatorError";
}

/** By name, because the error may come from another copy of this package. */
export const isRefusal = (error: unknown): error is Error => error instanceof Error && error.name === "AllocatorError";

/** What every block is aligned to at least. */
export const ALIGNMENT = 16;
const MAX_ALIGNMENT = 65536;

export const roundUp = (size: number, step: number): number => Math.ceil(size / step) * step;

const show = (value: unknown): string =>
  typeof value === "number" ? String(value) : `a value of type ${typeof value}`;

export function checkCount(value: number, what: string, least = 0): number {
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new AllocatorError(`The ${what} must be a whole number, ${least} or more, but is ${show(value)}.`);
}

/** A count that may be left out, for no limit. */
export function checkLimit(limit: number | undefined, what: string): number {
  return limit === undefined || limit === Infinity ? Infinity : checkCount(limit, what);
}

export function checkAllocator<A extends Allocator>(allocator: A, what: string): A {
  if (typeof allocator?.allocate === "function") return allocator;
  throw new AllocatorError(`The ${what} must be an allocator, such as heap or a Region.`);
}

export function checkAlignment(alignment: number): number {
  const inRange = Number.isInteger(alignment) && alignment > 0 && alignment <= MAX_ALIGNMENT;
  if (inRange && !(alignment & (alignment - 1))) return alignment;
  throw new AllocatorError(`The alignment must be a power of two up to ${MAX_ALIGNMENT}, but is ${show(alignment)}.`);
}

/** The size in bytes of an array. */
export function arraySize(type: ViewType<unknown>, length: number): number {
  if (typeof length !== "number" || length >>> 0 !== length) checkCount(length, "length");
  const size = length * type?.BYTES_PER_ELEMENT;
  if (size >= 0) return size;
  throw new AllocatorError("The type must be the constructor of a typed array, such as Float64Array.");
}

export function foreignBlock(allocator: object): AllocatorError {
  return new AllocatorError(
    `This ${allocator.constructor.name} does not hold the block: it was freed already, is part of a block, ` +
      `or came from another allocator. Give each whole block back once, to the allocator that made it.`,
  );
}

/** What was asked for, unless the answer is the reason for a refusal. */
export function granted<T>(answer: T | string): T {
  if (typeof answer === "string") throw new AllocatorError(answer);
  return answer;
}
