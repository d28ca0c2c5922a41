export default {
  "a move on one path": `function f() { using a = new File(); if (coin()) take(move(a)); a.read(); } // ~`,
  "the next round of a loop": `function f() { using a = new File(); while (coin()) take(move(a)); } // ~`,
  "a later argument": `declare function both(a: Owned<File>, text: string): void;
    function f() { using a = new File(); both(move(a), a.read()); } // ~`,
  "a finally": `function f() { using a = new File(); try { take(move(a)); } finally { a.read(); } } // ~`,
  "a catch": `function f() { using a = new File(); try { take(move(a)); } catch { a.read(); } } // ~`,
  "a case that falls through": `function f(n: number) { using a = new File(); switch (n) { case 1: destroy(a); case 2: a.read(); } } // ~`,
  "an Owned parameter": `function f(a: Owned<File>) { take(move(a)); return a.path; } // ~`,
  "a const that was taken": `function f() { const a = new File(); take(a); a.read(); } // ~`,
  "an alias": `function f() { using a = new File(); const same = a; destroy(a); same.read(); } // ~`,
  "a borrow of a field": `class A extends Destructible { file = new File(); }
    function f() { using a = new A(); const { file } = a; destroy(a); file.read(); } // ~`,
  "a field": `class A extends Destructible { file = new File(); m() { take(move(this.file)); this.file.read(); } } // ~`,
  "a closure made afterwards": `function f() { using a = new File(); destroy(a); [1].map(() => a.read()); } // ~`,
  "a disposed parameter": `function f(h: Handle) { h[Symbol.dispose](); return h.size(); } // ~`,
  "a helper that disposes": `function end(h: Handle) { h[Symbol.dispose](); } function f() { const h = acquire(); end(h); h.size(); } // ~`,
  "a closed file handle": `import { open } from "node:fs/promises";
    async function f() { const file = await open("a"); await file.close(); await file.sync(); } // ~`,

  "a path that leaves": `declare function fail(): never;
    function f() { using a = new File(); if (coin()) { take(move(a)); fail(); } a.read(); }`,
  "a loop that ends": `function f() { using a = new File(); while (coin()) { if (coin()) { take(move(a)); break; } a.read(); } }`,
  "a new value each round": `function f() { while (coin()) { using a = new File(); a.read(); take(move(a)); } }`,
  "a new value": `function f() { let a = new File(); take(a); a = new File(); a.read(); take(a); }`,
  "a field that is set again": `class A extends Destructible { file = new File(); m() { take(move(this.file)); this.file = new File(); this.file.read(); } }`,
  "an optional field": `class A extends Destructible { file?: File; m() { destroy(this.file); return this.file === undefined; } }`,
  "a shadowing name": `function f() { using a = new File(); destroy(a); { using a = new File(); a.read(); } }`,
  "asking whether it is destroyed": `function f() { const a = new File(); a[Symbol.dispose](); return isDestroyed(a); }`,
  "a flag of a disposed value": `function f() { const stack = new DisposableStack(); stack.dispose(); return stack.disposed; }`,
  "removing a disposed value": `function f(all: Set<Handle>) { for (const h of all) { h[Symbol.dispose](); all.delete(h); } }`,
};
