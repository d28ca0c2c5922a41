/** The same numbers each time, with no pattern. */
export function randomNumbers(length: number): Float64Array {
  let state = 1;
  return Float64Array.from({ length }, () => (state = (state * 48271) % 2147483647) / 2147483647);
}
