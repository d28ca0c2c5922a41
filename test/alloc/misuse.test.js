import { describe, expect, test } from "vitest";
import * as alloc from "../../runtime/alloc/index.js";
import { DestroyedError } from "../../runtime/errors.js";
import { thread } from "../../runtime/protocol.js";
import { isDestroyed } from "../../runtime/lifecycle.js";
import { subjects } from "./subjects.js";
import { bytes, CountingParent, destroy, thrownBy } from "./support.js";

const { AllocatorError, Bucketizer, FallbackAllocator, FreeList, Region, Segregator, heap } = alloc;

function expectRefusal(action, cause) {
  const error = thrownBy(action);
  expect(error).toBeInstanceOf(AllocatorError);
  expect(error.message).toMatch(cause);
}

describe.each(Object.entries(subjects))("%s", (_, { make }) => {
  const fresh = () => make(new CountingParent(), (layer) => layer);

  test("names the cause of a bad request, and stays usable", () => {
    const allocator = fresh();
    const block = allocator.allocate(32);
    bytes(block).fill(7);
    for (const size of [-1, 1.5, NaN, Infinity, "8", 8n, undefined, null]) {
      expectRefusal(() => allocator.allocate(size), /size must be a whole number/);
      expectRefusal(() => allocator.reallocate(block, size), /size must be a whole number/);
      expectRefusal(() => allocator.grow(block, size), /minimum size/);
      expectRefusal(() => allocator.goodSize(size), /size/);
      expectRefusal(() => alloc.makeArray(allocator, Float64Array, size), /length/);
    }
    for (const alignment of [0, -8, 3, 24, 0.5, NaN, 2 ** 32, "8"]) {
      expectRefusal(() => allocator.allocate(8, alignment), /alignment must be a power of two/);
    }
    expectRefusal(() => allocator.grow(block, 16), /minimum size/);
    expectRefusal(() => allocator.grow(block, 64, 48), /wanted size/);
    expectRefusal(() => allocator.deallocate(undefined), /not a block/);
    expectRefusal(() => allocator.deallocate(new Uint8Array(32)), /does not hold|Foreign free/);
    expectRefusal(() => allocator.reallocate(new Uint8Array(32), 8), /does not hold|Foreign free/);
    expect([...bytes(allocator.reallocate(block, 40)).subarray(0, 32)]).toEqual(Array(32).fill(7));
  });

  test("refuses a second free", () => {
    const allocator = fresh();
    const block = allocator.allocate(32);
    allocator.deallocate(block);
    expectRefusal(() => allocator.deallocate(block), /freed already|Double free/);
  });

  test("throws DestroyedError once destroyed", () => {
    const allocator = fresh();
    const block = allocator.allocate(32);
    allocator.deallocate(block);
    destroy(allocator);
    destroy(allocator);
    for (const member of ["deallocate", "grow", "reallocate", "owns", "deallocateAll"]) {
      expect(() => allocator[member](block, 64)).toThrow(DestroyedError);
    }
    expect(() => allocator.allocate(8)).toThrow(`${allocator.constructor.name}.allocate`);
    expect(() => allocator.goodSize(8)).toThrow(DestroyedError);
  });
});

test("a request that no machine can meet is an AllocatorError", () => {
  expectRefusal(() => heap.allocate(2 ** 52), /no room/);
  expectRefusal(() => new Region().array(Float64Array, 2 ** 49), /no room/);
});

const third = (size) => (size > 32 ? 0 : new FreeList(size));

test.each([
  [() => new Region({ segmentSize: 0 }), /segmentSize/],
  [() => new Region({ limit: -1 }), /limit/],
  [() => new Region({ parent: {} }), /parent must be an allocator/],
  [() => Region.over(new Uint8Array(8)), /pass its buffer/],
  [() => Region.over(undefined), /needs an ArrayBuffer/],
  [() => Region.over(new ArrayBuffer(8), { byteLength: 9 }), /byte 9 of a buffer of 8/],
  [() => Region.over(new ArrayBuffer(8), { grow: true }), /Only a WebAssembly.Memory/],
  [() => new FreeList(0), /block size/],
  [() => new FreeList(8, { parent: 1 }), /parent/],
  [() => new FreeList(8, { keep: 0.5 }), /keep/],
  [() => new alloc.DebugAllocator(null), /parent/],
  [() => new alloc.SecureAllocator({}), /parent/],
  [() => new Segregator(NaN, new FreeList(8), new Region()), /threshold/],
  [() => new Segregator(8, undefined, new Region()), /must be an allocator/],
  [() => new FallbackAllocator(new Region(), {}), /must be an allocator/],
  [() => new Bucketizer(16, 64, third), /bucket must be an allocator/],
  [() => new Bucketizer(1, 2 ** 30, third), /at most 4096/],
  [() => new alloc.Vector(Array), /typed array/],
  [() => new alloc.NumberMap(Int32Array, {}), /allocator/],
  [() => new alloc.RcSlice(Int32Array, -1), /length/],
  [() => new alloc.ObjectPool({}), /function/],
])("%s is refused, and leaves no live record", (construct, cause) => {
  const records = [];
  thread.observer = { created: (record) => records.push(record) };
  try {
    expectRefusal(construct, cause);
  } finally {
    thread.observer = undefined;
  }
  expect(records.filter((record) => !isDestroyed(record))).toEqual([]);
});
