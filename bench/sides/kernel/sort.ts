import { randomNumbers } from "./random.js";

export const LENGTH = 10_000;
const input = randomNumbers(LENGTH);
const values = new Float64Array(LENGTH);

type Merge = (start: number, middle: number, end: number) => void;

/** Merges two sorted runs through `temporary`. */
export function merge(start: number, middle: number, end: number, temporary: Float64Array): void {
  let left = start;
  let right = middle;
  for (let at = 0; at < end - start; at++) {
    const fromLeft = right === end || (left < middle && values[left]! <= values[right]!);
    temporary[at] = values[fromLeft ? left++ : right++]!;
  }
  for (let at = start; at < end; at++) values[at] = temporary[at - start]!;
}

function sortRange(start: number, end: number, mergeRuns: Merge): void {
  if (end - start < 2) return;
  const middle = (start + end) >> 1;
  sortRange(start, middle, mergeRuns);
  sortRange(middle, end, mergeRuns);
  mergeRuns(start, middle, end);
}

export function sort(times: number, mergeRuns: Merge): number {
  for (let round = 0; round < times; round++) {
    values.set(input);
    sortRange(0, LENGTH, mergeRuns);
  }
  return values.reduce((sum, value, index) => sum + value * index);
}
