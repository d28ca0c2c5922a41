let released = 0;

class Node {
  stack = new DisposableStack();
  left: Node | undefined;
  right: Node | undefined;
  constructor(readonly size: number) {
    if (size > 1) this.left = this.stack.use(new Node(size >> 1));
    if (size > 2) this.right = this.stack.use(new Node((size - 1) >> 1));
  }
  [Symbol.dispose](): void {
    released++;
    this.stack.dispose();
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
