import { filter, median } from "./median.js";

export function run(times: number, width: number): number {
  const window = new Float64Array(width * width);
  return filter(times, width, (corner) => median(corner, width, window));
}
