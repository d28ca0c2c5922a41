import { Destructible, destructor } from "ts-dtor";
import { keep, tally } from "./keep.js";

export class Resource extends Destructible {
  constructor(readonly id: number) {
    super();
    keep(this);
  }
  [destructor](): void {
    tally.released++;
  }
}
