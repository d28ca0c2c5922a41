import { use } from "./use.js";

function once(seed: number): number {
  return use(new Float64Array(64), seed);
}

export function run(times: number): number {
  let sum = 0;
  for (let index = 0; index < times; index++) sum += once(index);
  return sum;
}
