import { destructor } from "ts-dtor";
import { tally } from "./keep.js";
import { Resource } from "./record.js";

class Owner extends Resource {
  part = new Resource(1);
  override [destructor](): void {
    tally.released += 2;
  }
}

function scope(id: number): number {
  using a = new Owner(id);
  return a.id;
}

export function run(times: number): number {
  let sum = (tally.released = 0);
  for (let index = 0; index < times; index++) sum = (sum + scope(index & 255)) | 0;
  return sum + tally.released;
}
