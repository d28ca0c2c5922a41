import { filter, median } from "./median.js";

const window = new Float64Array(25);

function medianAt(corner: number, width: number): number {
  return median(corner, width, window);
}

export const run = (times: number, width: number): number => filter(times, width, medianAt);
