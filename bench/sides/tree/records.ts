import { Destructible, destructor } from "ts-dtor";

let released = 0;

class Node extends Destructible {
  left: Node | undefined;
  right: Node | undefined;
  constructor(readonly size: number) {
    super();
    if (size > 1) this.left = new Node(size >> 1);
    if (size > 2) this.right = new Node((size - 1) >> 1);
  }
  [destructor](): void {
    released++;
  }
}

export function run(times: number): number {
  let sum = (released = 0);
  for (let index = 0; index < times; index++) {
    using tree = new Node(1000);
    sum += tree.size;
  }
  return sum + released;
}
