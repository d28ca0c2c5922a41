import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test } from "vitest";
import { AllocatorError, scratch } from "../../runtime/alloc/index.js";
import { scratchArray, scratchMark, scratchRegion, scratchRelease } from "../../runtime/alloc/scratch-stack.js";
import { NotTransformedError } from "../../runtime/errors.js";
import { bytes, destroy } from "./support.js";

function withScratch(type, length, action) {
  const mark = scratchMark();
  try {
    return action(scratchArray(type, length));
  } finally {
    scratchRelease(mark);
  }
}

test("scratch needs the transformer", () => {
  expect(() => scratch(Uint8Array, 1)).toThrow(NotTransformedError);
});

test("nested scopes get zeroed, aligned arrays of their own", () => {
  const { scope } = fc.letrec((tie) => ({
    scope: fc.tuple(
      fc.constantFrom(Uint8Array, Int32Array, Float32Array, BigInt64Array),
      fc.oneof(fc.nat(5), fc.nat(5), fc.nat(300), fc.constantFrom(30_000, 70_000)),
      fc.oneof({ maxDepth: 4 }, fc.constant([]), fc.array(tie("scope"), { maxLength: 3 })),
    ),
  }));
  const isFullOf = (array, byte) => Buffer.alloc(array.byteLength, byte).equals(bytes(array));
  const enter = ([type, length, inner], depth) =>
    withScratch(type, length, (array) => {
      assert(array instanceof type && array.length === length && array.byteOffset % 16 === 0);
      assert(isFullOf(array, 0));
      bytes(array).fill(depth);
      for (const each of inner) enter(each, depth + 1);
      assert(isFullOf(array, depth));
    });
  fc.assert(
    fc.property(scope, (tree) => enter(tree, 1)),
    { seed: 3, numRuns: 500 },
  );
  expect(scratchMark()).toBe(0);
});

test("a bad request is an AllocatorError that changes nothing", () => {
  withScratch(Uint8Array, 4, () => {});
  for (const length of [-1, 0.5, NaN, "4", 4n, 2 ** 52]) {
    expect(() => scratchArray(Uint8Array, length)).toThrow(AllocatorError);
    expect(() => scratchRegion().array(Uint8Array, length)).toThrow(AllocatorError);
  }
  expect(() => scratchArray(undefined, 4)).toThrow(/typed array/);
  expect(scratchMark()).toBe(0);
});

test("the stack recovers when its buffer is transferred away", () => {
  withScratch(Uint8Array, 8, ({ buffer }) => structuredClone(buffer, { transfer: [buffer] }));
  expect(withScratch(Uint8Array, 8, (array) => [...array])).toEqual(Array(8).fill(0));
});

test("suspended scopes end in any order, and their memory is reused zeroed", () => {
  const [first, second, third] = [scratchRegion(), scratchRegion(), scratchRegion()];
  const early = first.array(Uint8Array, 100).fill(1);
  const late = second.array(Uint8Array, 100).fill(2);
  destroy(first);
  const reused = third.array(Uint8Array, 100);
  expect(reused.buffer).toBe(early.buffer);
  expect([reused.some(Boolean), late.every((byte) => byte === 2)]).toEqual([false, true]);
});
