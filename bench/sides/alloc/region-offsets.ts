import { Region } from "ts-dtor/alloc";

const region = Region.over(new ArrayBuffer(65536));

export function run(times: number): number {
  let sum = 0;
  for (let round = 0; round < times; round++) {
    for (let index = 0; index < 1000; index++) sum = (sum + region.allocateOffset(16 + (index & 16))) | 0;
    region.reset();
  }
  return sum;
}
