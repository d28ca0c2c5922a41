import assert from "node:assert/strict";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as alloc from "../../runtime/alloc/index.js";
import { DestroyedError } from "../../runtime/errors.js";
import { CountingParent, destroy, probe } from "./support.js";

const { AllocatorError, DebugAllocator, NumberMap, ObjectPool, RcSlice, Region, Vector } = alloc;

/** Runs a check in a parent that fails once, in a debug allocator, and in a memory that grows at every step. */
function inEachAllocator(arbitrary, check) {
  const property = fc.property(arbitrary, fc.nat(4), (operations, failAt) => {
    const parent = new CountingParent(failAt);
    check(operations, parent, () => {});
    assert.equal(parent.live.size, 0);
    const debug = new DebugAllocator();
    check(operations, debug, () => {});
    destroy(debug);
    const memory = new WebAssembly.Memory({ initial: 1 });
    check(operations, Region.over(memory), () => memory.grow(0));
  });
  fc.assert(property, { seed: 11, numRuns: 60 });
}

/** Whether the action ran. A refusal must change nothing. */
function unlessRefused(action) {
  try {
    action();
    return true;
  } catch (error) {
    if (error.message !== "The parent refuses.") throw error;
    return false;
  }
}

describe("Vector", () => {
  test("behaves as an array does", () => {
    const operation = fc.tuple(fc.constantFrom("push", "push", "push", "pop", "set", "resize", "reserve"), fc.nat(60));
    inEachAllocator(fc.array(operation, { maxLength: 60, size: "max" }), (operations, allocator, disturb) => {
      const vector = new Vector(Int32Array, allocator);
      let model = [];
      for (const [name, value] of operations) {
        disturb();
        if (name === "pop") assert.equal(vector.pop(), model.pop());
        else if (name === "set") {
          if (value < model.length) vector.set(value, (model[value] = vector.get(value) + 1));
        } else if (unlessRefused(() => vector[name](value))) {
          if (name === "push") model.push(value);
          if (name === "resize") model = Array.from({ length: value }, (_, index) => model[index] ?? 0);
        }
        assert.deepEqual([[...vector], [...vector.view], vector.length], [model, model, model.length]);
      }
      destroy(vector);
    });
  });

  test("grows in place as a region's last block, and gives it back", () => {
    const region = new Region();
    const vector = new Vector(BigInt64Array, region);
    for (let value = 0n; value < 1024n; value++) vector.push(value);
    expect(region.used).toBe(8192);
    destroy(vector);
    expect(region.used).toBe(0);
    expect(() => vector.push(1n)).toThrow(DestroyedError);
  });

  test("refuses an index that it does not have", () => {
    const vector = new Vector(Uint8Array);
    vector.push(1);
    for (const index of [-1, 1, 0.5, NaN]) expect(() => vector.set(index, 0)).toThrow(RangeError);
  });
});

describe("NumberMap", () => {
  test.each([Uint8Array, Float64Array])("of %o behaves as a Map does", (type) => {
    const key = fc.oneof(fc.nat(40), fc.nat(40), fc.constantFrom(-0, NaN, Infinity, 0.5, 2 ** 53, -1), fc.double());
    const names = ["set", "set", "set", "set", "get", "has", "delete", "delete"];
    const name = fc.oneof({ weight: 60, arbitrary: fc.constantFrom(...names) }, fc.constant("clear"));
    const sequence = fc.array(fc.tuple(name, key, fc.nat(255)), { maxLength: 150, size: "max" });
    inEachAllocator(sequence, (operations, allocator, disturb) => {
      const [map, model] = [new NumberMap(type, allocator), new Map()];
      for (const [name, key, value] of operations) {
        disturb();
        if (name !== "set") assert.equal(map[name](key), model[name](key));
        else if (unlessRefused(() => map.set(key, value))) model.set(key, value);
        assert.equal(map.size, model.size);
      }
      assert.deepEqual([new Map(map), [...map].length], [model, model.size]);
      destroy(map);
    });
  });

  test("recycles removed slots", () => {
    const debug = new DebugAllocator();
    const map = new NumberMap(Int32Array, debug);
    for (let key = 0; key < 10_000; key++) {
      map.set(key, key);
      map.delete(key - 5);
    }
    expect([map.size, debug.counts.allocations]).toEqual([5, 1]);
  });

  test("can be changed while it is iterated, and is unchanged by a bad entry", () => {
    const map = new NumberMap(Int32Array);
    for (let key = 0; key < 100; key++) map.set(key, key);
    for (const [key] of map) map.delete(key);
    expect(() => map.set(1, 1n)).toThrow(TypeError);
    expect(() => map.set("1", 1)).toThrow(/keys are numbers/);
    expect([map.size, ...map]).toEqual([0]);
  });
});

describe("ObjectPool", () => {
  function poolOf(options) {
    const log = [];
    let made = 0;
    return [new ObjectPool(() => probe(log, ++made), options), log];
  }

  test("resets and reuses what a lease gives back", () => {
    const pool = new ObjectPool(() => [], { reset: (list) => (list.length = 0) });
    const lease = pool.lease();
    const list = lease.value;
    list.push(1);
    destroy(lease);
    destroy(lease);
    expect(() => lease.value).toThrow(DestroyedError);
    expect([pool.lease().value === list, pool.lease().value === list, list]).toEqual([true, false, []]);
  });

  test("destroys each object once: past the cap, with the pool, or with a later lease", () => {
    const [pool, log] = poolOf({ keep: 1 });
    const [first, second, third] = [pool.lease(), pool.lease(), pool.lease()];
    [first, second, pool, third].forEach(destroy);
    expect(log).toEqual([2, 1, 3]);
    expect(() => pool.lease()).toThrow(DestroyedError);
  });

  test("destroys an object that could not be reset", () => {
    const [pool, log] = poolOf({ reset: () => assert.fail("stuck") });
    expect(() => destroy(pool.lease())).toThrow("stuck");
    destroy(pool);
    expect(log).toEqual([1]);
  });

  test("refuses what it could not destroy", () => {
    expect(() => new ObjectPool(() => ({ async [Symbol.asyncDispose]() {} })).lease()).toThrow(/cannot wait/);
  });
});

describe("RcSlice", () => {
  test("shares until written to, and frees with its last owner", () => {
    const parent = new CountingParent();
    const whole = new RcSlice(Int32Array, 4, parent);
    whole.mutable().set([1, 2, 3]);
    const tail = whole.share(1);
    const middle = tail.share(1, 2);
    expect([whole.count, parent.requests, ...middle.view]).toEqual([3, 1, 3]);
    tail.mutable()[0] = 9;
    expect([[...whole.view], [...tail.view], whole.count, tail.count]).toEqual([[1, 2, 3, 0], [9, 3, 0], 2, 1]);
    expect(() => middle.share(0, 2)).toThrow(AllocatorError);
    [whole, tail].forEach(destroy);
    expect([parent.live.size, ...middle.view]).toEqual([1, 3]);
    destroy(middle);
    expect(parent.live.size).toBe(0);
    expect(() => middle.view).toThrow(DestroyedError);
  });

  test("stays shared when the copy is refused", () => {
    const slice = new RcSlice(Int32Array, 4, new CountingParent(2));
    expect(() => slice.share().mutable()).toThrow(AllocatorError);
    expect(slice.count).toBe(2);
  });

  test("hands its elements to the collector, copying only if it must", () => {
    const debug = new DebugAllocator();
    const [alone, shared, elsewhere] = [undefined, undefined, debug].map((from) => new RcSlice(Uint8Array, 2, from));
    const other = shared.share();
    const moved = [alone, shared, elsewhere].map((slice) => {
      const { buffer } = slice.mutable().fill(7);
      const reader = slice === shared && slice.share();
      const array = slice.toHeap();
      expect([[...array], slice.view.length, reader && reader.count]).toEqual([[7, 7], 0, reader && 1]);
      return array.buffer === buffer;
    });
    expect([moved, debug.leaks(), [...other.view]]).toEqual([[true, false, false], [], [0, 0]]);
  });
});
