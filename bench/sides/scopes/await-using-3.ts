import { tally } from "./keep.js";
import { Resource } from "./async.js";

async function scope(id: number): Promise<number> {
  await using a = new Resource(id);
  await using b = new Resource(id + 1);
  await using c = new Resource(id + 2);
  return a.id + b.id + c.id;
}

export async function run(times: number): Promise<number> {
  let sum = (tally.released = 0);
  for (let index = 0; index < times; index++) sum = (sum + (await scope(index & 255))) | 0;
  return sum + tally.released;
}
