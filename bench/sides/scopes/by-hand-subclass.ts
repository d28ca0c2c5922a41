import { tally } from "./keep.js";
import { Resource } from "./plain.js";

class Owner extends Resource {
  part = new Resource(1);
  override [Symbol.dispose](): void {
    if (this.disposed) return;
    tally.released += 2;
    this.part[Symbol.dispose]();
    super[Symbol.dispose]();
  }
}

function scope(id: number): number {
  const a = new Owner(id);
  try {
    return a.id;
  } finally {
    a[Symbol.dispose]();
  }
}

export function run(times: number): number {
  let sum = (tally.released = 0);
  for (let index = 0; index < times; index++) sum = (sum + scope(index & 255)) | 0;
  return sum + tally.released;
}
