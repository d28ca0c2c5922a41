import { keep, tally } from "./keep.js";

/** What people write by hand: a class that may be disposed twice. */
export class Resource {
  disposed = false;
  constructor(readonly id: number) {
    keep(this);
  }
  [Symbol.dispose](): void {
    if (this.disposed) return;
    this.disposed = true;
    tally.released++;
  }
}
