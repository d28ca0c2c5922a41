import { tally } from "./keep.js";
import { Resource } from "./plain.js";

function scope(id: number): number {
  const a = new Resource(id);
  try {
    const b = new Resource(id + 1);
    try {
      const c = new Resource(id + 2);
      try {
        return a.id + b.id + c.id;
      } finally {
        c[Symbol.dispose]();
      }
    } finally {
      b[Symbol.dispose]();
    }
  } finally {
    a[Symbol.dispose]();
  }
}

export function run(times: number): number {
  let sum = (tally.released = 0);
  for (let index = 0; index < times; index++) sum = (sum + scope(index & 255)) | 0;
  return sum + tally.released;
}
