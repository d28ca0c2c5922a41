/** The latest array, stored where the optimiser must assume that it is read. */
export const kept: { array?: Float64Array } = {};

/** Reads a zero, writes, and reads that back. */
export function use(array: Float64Array, seed: number): number {
  const index = seed & 3;
  const zero = array[index]!;
  array[index] = 1;
  kept.array = array;
  return zero + array[index]!;
}
