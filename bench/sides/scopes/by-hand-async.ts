import { tally } from "./keep.js";
import { Resource } from "./async.js";

async function scope(id: number): Promise<number> {
  const a = new Resource(id);
  try {
    return a.id;
  } finally {
    await a[Symbol.asyncDispose]();
  }
}

export async function run(times: number): Promise<number> {
  let sum = (tally.released = 0);
  for (let index = 0; index < times; index++) sum = (sum + (await scope(index & 255))) | 0;
  return sum + tally.released;
}
