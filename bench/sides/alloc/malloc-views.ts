import { MemPool } from "@thi.ng/malloc";
import { use } from "./use.js";

const pool = new MemPool({ size: 65536, align: 16 });

export function run(times: number): number {
  let sum = 0;
  for (let round = 0; round < times; round++) {
    for (let index = 0; index < 100; index++) sum += use(pool.callocAs("f64", 16 + (index & 63))!, index);
    pool.freeAll();
  }
  return sum;
}
