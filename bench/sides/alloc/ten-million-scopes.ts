// Prints how much the heap and the buffers grew between the first hundred thousand scopes of each kind and the last.
import { Region, scratch } from "ts-dtor/alloc";
import { use } from "./use.js";

function inScratch(seed: number): number {
  using array = scratch(Float64Array, 4 + (seed % 61));
  return use(array, seed);
}

function inRegion(seed: number): number {
  using region = new Region();
  return use(region.array(Float64Array, 4 + (seed % 61)), seed);
}

function memoryAfter(scopes: number, enter: (seed: number) => number): number {
  for (let seed = 0; seed < scopes; seed++) enter(seed);
  gc!();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function growth(enter: (seed: number) => number): number {
  const before = memoryAfter(100_000, enter);
  return memoryAfter(10_000_000, enter) - before;
}

console.log(JSON.stringify({ scratch: growth(inScratch), "new Region()": growth(inRegion) }));
