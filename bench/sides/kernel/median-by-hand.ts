import { filter, median } from "./median.js";

const window = new Float64Array(9);

function medianAt(centre: number): number {
  return median(centre, window);
}

export const run = (times: number): number => filter(times, medianAt);
