// Programs of a given size, as file names and texts.
const times = (count, text) => Array.from({ length: count }, (_, index) => text(index)).join("\n");
const IMPORTS = `import { Destructible, destroyer, destructor, move, type Owned, type Ref } from "ts-dtor";`;
const LEAF = `${IMPORTS}
export class Leaf extends Destructible {
  size = 0;
  read(): number { return this.size; }
  [destructor](): void { this.size = -1; }
}
export function consume(leaf: Owned<Leaf>): number { return leaf.read(); }
`;

/** Each file has two records and the functions that use them, and imports an earlier file. */
export function records(count) {
  const file = (index) => `${IMPORTS}
import { consume, Leaf } from "./leaf.js";
import { ${index ? `Node${(index - 1) >> 1}` : "Leaf"} as Parent } from "./${index ? `file${(index - 1) >> 1}` : "leaf"}.js";

export class Node${index} extends Destructible {
  first = new Leaf();
  items: Leaf[] = [];
  current: Leaf | undefined;
  constructor(readonly parent?: Ref<Parent>) { super(); }
  add(leaf: Owned<Leaf>): void { this.items.push(move(leaf)); }
  renew(): void { this.current = new Leaf(); }
  total(): number { return this.items.reduce((sum, item) => sum + item.read(), this.first.read()); }
  [destructor](): void { this.first.size = 0; }
}

export class Named${index} extends Node${index} {
  byName = new Map<string, Leaf>();
  size(): number { return this.byName.size + this.total(); }
}

export function open${index}(ready: boolean): Node${index} {
  using node = new Node${index}();
  using spare = new Leaf();
  if (!ready) throw new Error("not ready");
  node.add(move(spare));
  return move(node);
}

export function work${index}(rounds: number): number {
  using node = open${index}(true);
  let sum = 0;
  for (let round = 0; round < rounds; round++) sum += consume(new Leaf()) + node.total();
  return sum;
}
`;
  return {
    "leaf.ts": LEAF,
    ...Object.fromEntries(Array.from({ length: count }, (_, index) => [`file${index}.ts`, file(index)])),
  };
}

const single = (text) => ({ "main.ts": `${LEAF}\n${text}\n` });

export const ENDLESS = single(`type Deeper<T> = { value: T; next?: Deeper<T[]> };
type Wider<T> = { value: T; left?: Wider<[T]>; right?: Wider<{ item: T }> };
export class Endless extends Destructible { deeper?: Deeper<Leaf>; wider?: Wider<Leaf>; }`);

export const SHAPES = [
  ["files", 5000, records],
  [
    // Half are cases, because TypeScript itself gives up on 2,000 `if` statements in a row.
    "branches in a function",
    2000,
    (count) =>
      single(`export function choose(n: number): number {
        using leaf = new Leaf();
        switch (n) { ${times(count / 2, (index) => `case ${index}: if (leaf.read() > n) return consume(move(leaf)); break;`)} }
        return leaf.read();
      }`),
  ],
  [
    "using declarations in a scope, with an exit after each",
    1000,
    (count) =>
      single(`export function hold(n: number): Leaf | undefined {
        ${times(count, (index) => `using v${index} = new Leaf(); if (n === ${index}) return move(v${index});`)}
      }`),
  ],
  [
    "fields in a record",
    1000,
    (count) =>
      single(`export class Wide extends Destructible {\n${times(count, (index) => `f${index} = new Leaf();`)}\n}`),
  ],
  [
    "overloads",
    200,
    (count) =>
      single(`${times(count, (index) => `class F${index} { close(): void {} }\nexport const d${index} = destroyer((value: F${index}) => value.close());`)}
        export class Owner extends Destructible {\n${times(count, (index) => `f${index} = new F${index}();`)}\n}`),
  ],
  [
    "levels of nested types",
    100,
    (count) =>
      single(`type T0 = Leaf;\n${times(count, (index) => `type T${index + 1} = { parts?: T${index}[] };`)}
        export class Deep extends Destructible { root: T${count} = {}; }`),
  ],
];
