import { tally } from "./keep.js";
import { Resource } from "./plain.js";

function scope(id: number): number {
  using a = new Resource(id);
  using b = new Resource(id + 1);
  using c = new Resource(id + 2);
  return a.id + b.id + c.id;
}

export function run(times: number): number {
  let sum = (tally.released = 0);
  for (let index = 0; index < times; index++) sum = (sum + scope(index & 255)) | 0;
  return sum + tally.released;
}
