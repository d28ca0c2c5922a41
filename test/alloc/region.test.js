import { describe, expect, test } from "vitest";
import { AllocatorError, Region, Vector } from "../../runtime/alloc/index.js";
import { disposable, drop } from "../../runtime/drop.js";
import { DestroyedError } from "../../runtime/errors.js";
import { bytes, CountingParent, destroy, probe, thrownBy } from "./support.js";

const fails = (message) => () => {
  throw new Error(message);
};

describe("arrays", () => {
  test.each([Uint8Array, Int16Array, Float32Array, Float64Array, BigInt64Array])(
    "%o are aligned and zeroed",
    (type) => {
      for (let round = 0; round < 2; round++) {
        const region = new Region({ segmentSize: 4096 });
        for (const length of [3, 0, 1, 17, 300, 50_000, 5]) {
          const array = region.array(type, length);
          expect([array.constructor, array.length, array.byteOffset % 16]).toEqual([type, length, 0]);
          expect(array.some(Boolean)).toBe(false);
          bytes(array).fill(0xff);
        }
        destroy(region);
      }
    },
  );

  test("are zeroed when a round gets as far as the last one, or less far, or further", () => {
    const region = new Region();
    for (const count of [40, 40, 10, 40, 200, 200]) {
      for (let index = 0; index < count; index++) {
        const array = region.array(Uint8Array, 500);
        expect(array.some(Boolean)).toBe(false);
        array.fill(0xff);
      }
      expect(region.used).toBe(count * 500);
      region.reset();
    }
  });

  test("uninitialized shows that memory is reused", () => {
    const region = new Region();
    region.array(Uint8Array, 4).fill(9);
    region.reset();
    expect([...region.uninitialized(Uint8Array, 4)]).toEqual([9, 9, 9, 9]);
  });

  test("an offset lies in the region's buffer", () => {
    const region = new Region({ segmentSize: 256 });
    for (const [size, alignment] of [[5], [200], [200], [8, 128]]) {
      const byteOffset = region.allocateOffset(size, alignment);
      expect(byteOffset % (alignment ?? 16)).toBe(0);
      expect(region.owns({ buffer: region.buffer, byteOffset, byteLength: size })).toBe(true);
    }
    for (const size of [-16, 0.5, NaN, "16", 16n]) expect(() => region.allocateOffset(size)).toThrow(AllocatorError);
    expect(region.used).toBe(413);
  });

  test("the limit is exact, and covers nested regions", () => {
    const region = new Region({ limit: 100 });
    region.array(Uint8Array, 3);
    const inner = region.nested();
    expect(() => inner.array(Uint8Array, 98)).toThrow(/past the region's limit, which leaves 97/);
    inner.array(Uint8Array, 97);
    expect([region.used, inner.used]).toEqual([100, 97]);
    destroy(inner);
    for (let count = 0; count < 97; count++) region.allocateOffset(1);
    expect(() => region.allocateOffset(1)).toThrow(AllocatorError);
  });

  test("a destroyed region hands out nothing", () => {
    const region = new Region();
    region.array(Uint8Array, 1);
    destroy(region);
    for (const member of ["array", "uninitialized"])
      expect(() => region[member](Uint8Array, 0)).toThrow(DestroyedError);
    for (const member of ["allocateOffset", "nested", "mark", "release", "reset"]) {
      expect(() => region[member](0)).toThrow(`Region.${member} was used after`);
    }
    expect(() => region.used).toThrow(DestroyedError);
  });
});

describe("the last block", () => {
  test("is freed, and then the one before it, across segments", () => {
    const region = new Region({ segmentSize: 256 });
    const blocks = [3, 200, 200, 1000, 7].map((size) => region.allocate(size));
    region.deallocate(blocks[1]);
    expect(region.used).toBe(1410);
    for (const block of blocks.reverse()) region.deallocate(block);
    expect(region.used).toBe(0);
  });

  test("grows in place, as far as there is room", () => {
    const region = Region.over(new ArrayBuffer(256));
    const first = region.allocate(16);
    const last = region.allocate(16);
    expect(region.grow(first, 32)).toBeUndefined();
    expect(region.grow(last, 241)).toBeUndefined();
    expect(region.grow(last, 32, 1000)).toMatchObject({ byteOffset: 16, byteLength: 240 });
  });
});

describe("marks", () => {
  test("release memory and adopted values, and can be used again", () => {
    const log = [];
    const parent = new CountingParent();
    const region = new Region({ parent, segmentSize: 64 });
    region.adopt(probe(log, "kept"));
    region.allocate(10);
    const mark = region.mark();
    for (const name of ["a", "b"]) {
      region.adopt(probe(log, name));
      region.allocate(500);
      region.release(mark);
      expect([region.used, parent.live.size]).toEqual([10, 1]);
    }
    expect(log).toEqual(["a", "b"]);
    expect(region.mark()).toBe(mark);
  });

  test("are stale after an earlier one's release or a reset, and in another region", () => {
    const region = new Region();
    const outer = region.mark();
    region.allocate(8);
    const inner = region.mark();
    region.release(outer);
    region.allocate(8);
    region.mark();
    for (const mark of [inner, new Region().mark(), undefined, 0]) expect(() => region.release(mark)).toThrow(/stale/);
    expect(region.used).toBe(8);
    region.reset();
    expect(() => region.release(outer)).toThrow(AllocatorError);
  });
});

describe("adopted values", () => {
  test.each([destroy, (region) => region.reset()])("go last first, once, whatever throws", (end) => {
    const log = [];
    const region = new Region();
    region.adopt(probe(log, "a", fails("a")));
    region.adopt(probe(log, "b", () => region.reset()));
    region.adopt(probe(log, "c", fails("c")));
    const error = thrownBy(() => end(region));
    destroy(region);
    expect(log).toEqual(["c", "b", "a"]);
    expect([error.error.message, error.suppressed.message]).toEqual(["a", "c"]);
  });

  test("can still use their memory while they are destroyed", () => {
    const parent = new CountingParent();
    const region = new Region({ parent });
    region.adopt(new Vector(Int32Array, region)).push(1);
    destroy(region);
    expect(parent.live.size).toBe(0);
  });

  test("are destroyed when the region cannot take them", () => {
    const log = [];
    const region = new Region();
    const inner = region.nested();
    expect(() => region.adopt(probe(log, "blocked"))).toThrow(AllocatorError);
    destroy(inner);
    region.adopt(probe(log, "adopter", () => region.adopt(probe(log, "late"))));
    expect(() => destroy(region)).toThrow(/being destroyed/);
    expect(() => region.adopt(probe(log, "destroyed"))).toThrow(DestroyedError);
    expect(log).toEqual(["blocked", "adopter", "late", "destroyed"]);
    expect(() => new Region().adopt({})).toThrow(/own\(\)/);
  });
});

describe("a nested region", () => {
  test("continues its parent's stack, and blocks the parent until it ends", () => {
    const region = new Region();
    const kept = region.array(Uint8Array, 16).fill(1);
    const inner = region.nested();
    const temporary = inner.array(Uint8Array, 16);
    expect(temporary.buffer).toBe(kept.buffer);
    for (const use of [() => region.allocateOffset(0), () => region.reset(), () => region.nested()]) {
      expect(use).toThrow(/nested region lives/);
    }
    expect(() => destroy(region)).toThrow(AllocatorError);
    inner.array(Uint8Array, 1_000_000);
    destroy(inner);
    expect(region.array(Uint8Array, 1).byteOffset).toBe(temporary.byteOffset);
    expect(kept.every(Boolean)).toBe(true);
  });

  test("keeps its memory when the parent's owner is destroyed, and then finishes the parent", () => {
    const log = [];
    const parent = new CountingParent();
    const outer = new Region({ parent });
    outer.allocate(8);
    outer.adopt(probe(log, "outer"));
    const middle = outer.nested();
    middle.adopt(probe(log, "middle"));
    const inner = middle.nested();
    for (const region of [outer, middle]) expect(() => drop(disposable, region)).toThrow(AllocatorError);
    inner.allocate(8);
    expect([log, parent.live.size]).toEqual([[], 1]);
    destroy(inner);
    expect([log, parent.live.size]).toEqual([["middle", "outer"], 0]);
  });
});

describe("the pool", () => {
  const spike = () => {
    const region = new Region();
    const buffers = Array.from({ length: 40 }, () => region.uninitialized(Uint8Array, 2 ** 20).buffer);
    destroy(region);
    return new Set(buffers);
  };

  test("keeps some of a spike, but at most 16 MiB", () => {
    const first = spike();
    const kept = [...spike()]
      .filter((buffer) => first.has(buffer))
      .reduce((sum, { byteLength }) => sum + byteLength, 0);
    expect(kept).toBeGreaterThan(0);
    expect(kept).toBeLessThanOrEqual(16 * 2 ** 20);
  });

  test("does not hand out a buffer that was transferred away", () => {
    const region = new Region();
    const { buffer } = region.array(Uint8Array, 8);
    structuredClone(buffer, { transfer: [buffer] });
    region.reset();
    expect(region.array(Uint8Array, 8)).toHaveLength(8);
  });
});

describe("Region.over", () => {
  test("touches nothing outside its extent", () => {
    const all = new Uint8Array(100).fill(1);
    const region = Region.over(all.buffer, { byteOffset: 10, byteLength: 31 });
    expect(region.array(Uint8Array, 25).byteOffset).toBe(16);
    expect(() => region.array(Uint8Array, 1)).toThrow(/has 0 left/);
    expect(region.array(Float64Array, 0)).toHaveLength(0);
    expect([all.indexOf(0), all.lastIndexOf(0)]).toEqual([16, 40]);
  });

  test.each([false, true])("survives memory.grow (shared: %s)", (shared) => {
    const memory = new WebAssembly.Memory({ initial: 1, maximum: 2, shared });
    const region = Region.over(memory);
    const block = region.allocate(8);
    bytes(block).fill(5);
    expect(() => region.array(Uint8Array, 70_000)).toThrow(/does not fit/);
    memory.grow(1);
    new Uint8Array(memory.buffer).fill(1, 16);
    for (const length of [9, 70_000, 9]) {
      const array = region.array(Uint8Array, length);
      expect(array.buffer).toBe(memory.buffer);
      expect(array.some(Boolean)).toBe(false);
    }
    expect([region.owns(block), bytes(block)[7]]).toEqual([true, 5]);
  });

  test("grows the memory when asked to, up to its maximum", () => {
    const memory = new WebAssembly.Memory({ initial: 0, maximum: 3 });
    const region = Region.over(memory, { grow: true });
    const early = region.array(Uint8Array, 8);
    region.array(Uint8Array, 70_000);
    expect(() => region.array(Uint8Array, 140_000)).toThrow(AllocatorError);
    expect(memory.buffer.byteLength).toBe(2 * 65536);
    expect(() => region.deallocate(early)).toThrow(/memory.grow/);
  });

  test("gives right offsets past 2 GiB", () => {
    const region = Region.over(new WebAssembly.Memory({ initial: 32770 }), { byteOffset: 2 ** 31 - 16 });
    const offsets = [region.allocateOffset(1), region.allocateOffset(17), region.array(Int32Array, 4).byteOffset];
    expect(offsets).toEqual([2 ** 31 - 16, 2 ** 31, 2 ** 31 + 32]);
  });
});
