import { filter, median } from "./median.js";

function medianAt(corner: number, width: number): number {
  return median(corner, width, new Float64Array(width * width));
}

export const run = (times: number, width: number): number => filter(times, width, medianAt);
