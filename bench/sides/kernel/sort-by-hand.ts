import { LENGTH, merge, sort } from "./sort.js";

export function run(times: number): number {
  const temporary = new Float64Array(LENGTH);
  return sort(times, (start, middle, end) => merge(start, middle, end, temporary));
}
