import { scratch } from "ts-dtor/alloc";
import { filter, median } from "./median.js";

function medianAt(corner: number, width: number): number {
  using window = scratch(Float64Array, width * width);
  return median(corner, width, window);
}

export const run = (times: number, width: number): number => filter(times, width, medianAt);
