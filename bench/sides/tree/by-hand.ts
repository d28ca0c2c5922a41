let released = 0;

class Node {
  disposed = false;
  left: Node | undefined;
  right: Node | undefined;
  constructor(readonly size: number) {
    if (size > 1) this.left = new Node(size >> 1);
    if (size > 2) this.right = new Node((size - 1) >> 1);
  }
  [Symbol.dispose](): void {
    if (this.disposed) return;
    this.disposed = true;
    released++;
    this.right?.[Symbol.dispose]();
    this.left?.[Symbol.dispose]();
  }
}

export function run(times: number): number {
  let sum = (released = 0);
  for (let index = 0; index < times; index++) {
    const tree = new Node(1000);
    try {
      sum += tree.size;
    } finally {
      tree[Symbol.dispose]();
    }
  }
  return sum + released;
}
