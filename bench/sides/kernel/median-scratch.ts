import { scratch } from "ts-dtor/alloc";
import { filter, median } from "./median.js";

function medianAt(centre: number): number {
  using window = scratch(Float64Array, 9);
  return median(centre, window);
}

export const run = (times: number): number => filter(times, medianAt);
