export default {
  "an async field of a sync record": `class A extends Destructible { pools = [new Pool()]; } // ~`,
  "a destroy": `async function f() { await using p = new Pool(); destroy(p); } // ~`,
  "a dispose call": `async function f(r: AsyncDisposable) { r[Symbol.asyncDispose](); } // ~`,
  "a sync dispose method": `class A { p = new Pool(); [Symbol.dispose]() { void this.p[Symbol.asyncDispose](); } } // ~`,
  "a named method in a sync dispose": `import type { FileHandle } from "node:fs/promises";
    class A { constructor(private file: FileHandle) {} [Symbol.dispose]() { this.file.close(); } } // ~`,
  "a forEach": `async function f(all: AsyncDisposable[]) { all.forEach((r) => r[Symbol.asyncDispose]()); } // ~`,
  "an async destructor of a sync record": `class A extends Destructible { async [destructor]() {} } // ~`,
  "a temporary": `function f() { new Pool().query(); } // ~`,
  "a scope action": `async function f() { scope.exit(async () => {}); } // ~`,
  "a parameter that a sync function keeps": `function f(p: Owned<Pool>) { p.query(); } // ~`,

  awaited: `class A extends AsyncDestructible { pools = [new Pool()]; async [destructor]() {} }
    async function f() { await using p = new Pool(); await scope.exit(async () => {}); await destroy(p); }`,
  "returned or collected": `function f(r: AsyncDisposable) { return r[Symbol.asyncDispose](); }
    async function g(all: AsyncDisposable[]) { await Promise.all(all.map((r) => r[Symbol.asyncDispose]())); }
    async function h(r: AsyncDisposable) { const done = r[Symbol.asyncDispose](); await done; }`,
  "a borrow": `class A extends Destructible { constructor(readonly pool: Ref<Pool>) { super(); } }`,
  "a parameter that is moved on": `function f(p: Owned<Pool>) { return move(p); }`,
};
