import { randomNumbers } from "./random.js";

const SIDE = 256;
const image = randomNumbers(SIDE * SIDE);
const filtered = new Float64Array(SIDE * SIDE);

/** Sorts a square of pixels into `window`, and returns the middle one. */
export function median(corner: number, width: number, window: Float64Array): number {
  let count = 0;
  for (let row = corner; row < corner + width * SIDE; row += SIDE) {
    for (let pixel = row; pixel < row + width; pixel++) {
      const value = image[pixel]!;
      let at = count++;
      for (; at > 0 && window[at - 1]! > value; at--) window[at] = window[at - 1]!;
      window[at] = value;
    }
  }
  return window[count >> 1]!;
}

export function filter(times: number, width: number, medianAt: (corner: number, width: number) => number): number {
  for (let round = 0; round < times; round++) {
    for (let y = 0; y <= SIDE - width; y++) {
      for (let x = 0; x <= SIDE - width; x++) filtered[y * SIDE + x] = medianAt(y * SIDE + x, width);
    }
  }
  return filtered.reduce((sum, value) => sum + value);
}
