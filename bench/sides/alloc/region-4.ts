import { Region } from "ts-dtor/alloc";
import { use } from "./use.js";

export function run(times: number): number {
  using region = new Region();
  let sum = 0;
  for (let index = 0; index < times; index++) {
    sum += use(region.array(Float64Array, 4), index);
    if (index % 100 === 99) region.reset();
  }
  return sum;
}
