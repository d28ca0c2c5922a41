import { describe, expect, test } from "vitest";
import * as alloc from "../../runtime/alloc/index.js";
import { isDestroyed } from "../../runtime/lifecycle.js";
import { bytes, CountingParent, destroy, thrownBy } from "./support.js";

const { Bucketizer, DebugAllocator, FallbackAllocator, FreeList, Region, SecureAllocator, Segregator } = alloc;
const { makeArray, makeArrayFrom, makeMatrix } = alloc;

test("a free list reuses blocks, and keeps no more than it is told to", () => {
  const parent = new CountingParent();
  const list = new FreeList(64, { parent, keep: 2 });
  for (const block of [10, 64, 30, 65].map((size) => list.allocate(size))) list.deallocate(block);
  expect(parent.live.size).toBe(2);
  expect(list.grow(list.allocate(1), 2, 100).byteLength).toBe(64);
  expect([parent.requests, list.goodSize(1)]).toEqual([4, 64]);
});

test("a Bucketizer makes one allocator for each step, and routes by size", () => {
  const buckets = new Map();
  const allocator = new Bucketizer(32, 80, (size) => buckets.set(size, new Region()).get(size));
  for (const size of [1, 32, 33, 80]) allocator.allocate(size);
  expect([...buckets].map(([size, { used }]) => `${size}: ${used}`)).toEqual(["32: 33", "64: 33", "80: 80"]);
  expect(() => allocator.allocate(81)).toThrow(/largest bucket/);
  destroy(allocator);
  expect([...buckets.values()].every(isDestroyed)).toBe(true);
});

test("a Segregator moves a block that outgrows the threshold", () => {
  const [small, large] = [new Region(), new Region()];
  const allocator = new Segregator(64, small, large);
  const block = allocator.grow(allocator.allocate(8), 16, 500);
  expect([small.used, large.used]).toEqual([64, 0]);
  allocator.reallocate(block, 65);
  expect([small.used, large.used]).toEqual([0, 65]);
});

test("a fallback serves only what the primary refuses", () => {
  const primary = Region.over(new ArrayBuffer(64));
  const allocator = new FallbackAllocator(primary);
  expect([48, 48, 16].map((size) => primary.owns(allocator.allocate(size)))).toEqual([true, false, true]);
});

test.each([
  (allocator, block) => allocator.deallocate(block),
  (allocator, block) => allocator.reallocate(block, 500),
  (allocator, block) => allocator.reallocate(block, 1),
  (allocator) => allocator.deallocateAll(),
  destroy,
])("a secure allocator zeroes a block on %s", (free) => {
  const allocator = new SecureAllocator();
  const secret = makeArray(allocator, Uint8Array, 32).fill(42);
  free(allocator, secret);
  expect(secret).toEqual(new Uint8Array(32));
});

describe("the debug allocator", () => {
  const acquire = (allocator) => makeArray(allocator, Int32Array, 4);
  const firstFree = (allocator, block) => allocator.deallocate(block);
  const secondFree = (allocator, block) => allocator.deallocate(block);
  const parents = [() => alloc.heap, () => new Region(), () => Region.over(new WebAssembly.Memory({ initial: 1 }))];

  test("counts, and reports leaks with their stacks after freeing them", () => {
    const parent = new CountingParent();
    const debug = new DebugAllocator(parent);
    acquire(debug);
    debug.deallocate(debug.allocate(100));
    expect(debug.counts).toEqual({ allocations: 2, deallocations: 1, used: 16, peak: 116 });
    expect(debug.leaks()).toEqual([{ size: 16, stack: expect.stringContaining("at acquire") }]);
    expect(() => destroy(debug)).toThrow(/Leak: 16 bytes.*at acquire/s);
    expect(parent.live.size).toBe(0);
  });

  test.each(parents)("shows all three places of a double free over %s", (parent) => {
    const debug = new DebugAllocator(parent());
    const array = acquire(debug);
    firstFree(debug, array);
    expect(() => secondFree(debug, array)).toThrow(/Double free.*at acquire.*at firstFree.*at secondFree/s);
    debug.deallocate(makeArray(debug, Int32Array, 0));
    destroy(debug);
  });

  test("shows where a foreign block, or a part of a block, was freed", () => {
    const debug = new DebugAllocator();
    expect(() => firstFree(debug, new Uint8Array(4))).toThrow(/Foreign free.*at firstFree/s);
    expect(() => firstFree(debug, acquire(debug).subarray(0, 1))).toThrow(/Foreign free.*at acquire/s);
  });

  test.each(parents.slice(0, 2))("detaches a stale view, and no other, over %s", (parent) => {
    const debug = new DebugAllocator(parent());
    const [stale, live] = [acquire(debug), acquire(debug)];
    debug.deallocate(stale);
    expect([stale.length, stale[0], live.length]).toEqual([0, undefined, 4]);
    expect(() => stale.fill(1)).toThrow(TypeError);
  });

  test("keeps addresses in given memory, and overwrites what was freed", () => {
    const buffer = new ArrayBuffer(64);
    const debug = new DebugAllocator(Region.over(buffer));
    const array = acquire(debug);
    debug.deallocate(array);
    expect(array.buffer).toBe(buffer);
    expect(new Set(bytes(array))).toEqual(new Set([0xdd]));
  });
});

describe("typed helpers", () => {
  function* count(end, failure) {
    for (let value = 0; value < end; value++) yield value;
    if (failure) throw failure;
  }

  test.each([0, 1, 8, 9, 1000])("make an array from %i values, which can be freed", (length) => {
    for (const parent of [alloc.heap, new Region({ segmentSize: 256 }), new FreeList(50)]) {
      for (const allocator of [parent, new DebugAllocator(parent)]) {
        for (const values of [count(length), [...count(length)]]) {
          const array = makeArrayFrom(allocator, Float64Array, values);
          expect(array).toEqual(Float64Array.from(count(length)));
          allocator.deallocate(array);
          expect(allocator.leaks?.() ?? []).toEqual([]);
        }
      }
    }
  });

  test("fill a region to its last byte", () => {
    expect(makeArrayFrom(Region.over(new ArrayBuffer(100)), Int32Array, count(25))).toHaveLength(25);
  });

  test("keep nothing when the values or the allocator fail", () => {
    const failure = new Error("broken");
    const [parent, refusing] = [new CountingParent(), new DebugAllocator(new Region({ limit: 100 }))];
    expect(thrownBy(() => makeArrayFrom(parent, Int32Array, count(20, failure)))).toBe(failure);
    expect(() => makeArrayFrom(refusing, Int32Array, count(100))).toThrow(/limit/);
    expect([parent.live.size, refusing.leaks()]).toEqual([0, []]);
  });

  test("make a matrix in one block", () => {
    const parent = new CountingParent();
    const matrix = makeMatrix(parent, Int16Array, 2, 3);
    matrix[1][0] = 7;
    expect([matrix.length, ...matrix.data]).toEqual([2, 0, 0, 0, 7, 0, 0]);
    parent.deallocate(matrix.data);
    expect(() => makeMatrix(parent, Int16Array, -2, -3)).toThrow(/rows/);
    expect(parent.live.size).toBe(0);
  });
});
