import { scratch } from "ts-dtor/alloc";
import { merge, sort } from "./sort.js";

function mergeRuns(start: number, middle: number, end: number): void {
  using temporary = scratch(Float64Array, end - start);
  merge(start, middle, end, temporary);
}

export const run = (times: number): number => sort(times, mergeRuns);
