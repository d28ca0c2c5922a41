import { randomNumbers } from "./random.js";

const SIDE = 64;
const image = randomNumbers(SIDE * SIDE);
const filtered = new Float64Array(SIDE * SIDE);

/** Sorts the nine pixels around `centre` into `window`, and returns the middle one. */
export function median(centre: number, window: Float64Array): number {
  let count = 0;
  for (let row = centre - SIDE; row <= centre + SIDE; row += SIDE) {
    for (let pixel = row - 1; pixel <= row + 1; pixel++) {
      const value = image[pixel]!;
      let at = count++;
      for (; at > 0 && window[at - 1]! > value; at--) window[at] = window[at - 1]!;
      window[at] = value;
    }
  }
  return window[4]!;
}

export function filter(times: number, medianAt: (centre: number) => number): number {
  for (let round = 0; round < times; round++) {
    for (let y = 1; y < SIDE - 1; y++) {
      for (let x = 1; x < SIDE - 1; x++) filtered[y * SIDE + x] = medianAt(y * SIDE + x);
    }
  }
  return filtered.reduce((sum, value) => sum + value);
}
