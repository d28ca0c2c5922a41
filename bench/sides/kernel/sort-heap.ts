import { merge, sort } from "./sort.js";

function mergeRuns(start: number, middle: number, end: number): void {
  merge(start, middle, end, new Float64Array(end - start));
}

export const run = (times: number): number => sort(times, mergeRuns);
