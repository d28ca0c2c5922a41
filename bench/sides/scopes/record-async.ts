import { AsyncDestructible, destructor } from "ts-dtor";
import { keep, tally } from "./keep.js";

class Resource extends AsyncDestructible {
  constructor(readonly id: number) {
    super();
    keep(this);
  }
  async [destructor](): Promise<void> {
    tally.released++;
  }
}

async function scope(id: number): Promise<number> {
  await using a = new Resource(id);
  return a.id;
}

export async function run(times: number): Promise<number> {
  let sum = (tally.released = 0);
  for (let index = 0; index < times; index++) sum = (sum + (await scope(index & 255))) | 0;
  return sum + tally.released;
}
