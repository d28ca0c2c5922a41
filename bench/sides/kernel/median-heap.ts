import { filter, median } from "./median.js";

function medianAt(centre: number): number {
  return median(centre, new Float64Array(9));
}

export const run = (times: number): number => filter(times, medianAt);
