import { Region } from "ts-dtor/alloc";
import { use } from "./use.js";

const region = new Region();

export function run(times: number): number {
  let sum = 0;
  for (let round = 0; round < times; round++) {
    for (let index = 0; index < 100; index++) sum += use(region.array(Float64Array, 16 + (index & 63)), index);
    region.reset();
  }
  return sum;
}
