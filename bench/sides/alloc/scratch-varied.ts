import { scratch } from "ts-dtor/alloc";
import { use } from "./use.js";

function once(seed: number): number {
  using array = scratch(Float64Array, 16 + (seed % 997));
  return use(array, seed);
}

export function run(times: number): number {
  let sum = 0;
  for (let index = 0; index < times; index++) sum += once(index);
  return sum;
}
