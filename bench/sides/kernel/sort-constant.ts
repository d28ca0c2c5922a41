import { LENGTH, merge, sort } from "./sort.js";

const temporary = new Float64Array(LENGTH);

function mergeRuns(start: number, middle: number, end: number): void {
  merge(start, middle, end, temporary);
}

export const run = (times: number): number => sort(times, mergeRuns);
