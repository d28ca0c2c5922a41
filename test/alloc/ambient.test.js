import { setImmediate as turn } from "node:timers/promises";
import { expect, test } from "vitest";
import { ambientAllocator, ambientArray, copyOut, heap, Region, withRegion } from "../../runtime/alloc/index.js";
import { DestroyedError } from "../../runtime/errors.js";
import { destroy } from "./support.js";

test("called code allocates from the innermost region, and from the heap without one", () => {
  const [outer, inner] = [new Region(), new Region()];
  withRegion(outer, () => {
    ambientArray(Uint8Array, 1);
    expect(() => withRegion(inner, () => ambientArray(Uint8Array, 10) && ambientArray(Uint8Array, -1))).toThrow(
      /length/,
    );
    ambientArray(Uint8Array, 100);
  });
  expect([outer.used, inner.used]).toEqual([101, 10]);
  expect(heap.owns(ambientArray(Int32Array, 4))).toBe(true);
  expect(ambientArray(Int32Array, 0)).toHaveLength(0);
});

test("copyOut makes a copy that outlives the region", () => {
  const region = new Region();
  const result = withRegion(region, () => copyOut(ambientArray(Float64Array, 2).fill(1.5)));
  region.reset();
  region.array(Float64Array, 2);
  expect(result).toEqual(new Float64Array([1.5, 1.5]));
  expect(() => copyOut([1])).toThrow(/typed array/);
});

test("concurrent tasks never see each other's region", async () => {
  const seen = [];
  const task = async (name, pause) => {
    const region = new Region();
    const look = () =>
      seen.push(`${name}: ${{ true: "heap" }[ambientAllocator() === heap] ?? ambientAllocator() === region}`);
    look();
    await withRegion(region, async () => {
      look();
      await pause();
      look();
      withRegion(region, look);
    });
  };
  await Promise.all([task("a", turn), task("b", () => {})]);
  expect(seen).toEqual(["a: heap", "a: true", "b: heap", "b: true", "b: heap", "b: true", "a: heap", "a: true"]);
});

test("only a live region can be installed", () => {
  const region = new Region();
  destroy(region);
  expect(() => withRegion(region, () => {})).toThrow(DestroyedError);
  expect(() => withRegion(heap, () => {})).toThrow(/needs a Region/);
});
