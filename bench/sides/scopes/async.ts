import { keep, tally } from "./keep.js";

export class Resource {
  constructor(readonly id: number) {
    keep(this);
  }
  async [Symbol.asyncDispose](): Promise<void> {
    tally.released++;
  }
}
