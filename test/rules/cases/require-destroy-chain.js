export default {
  "a field left out": `class A { a = acquire();
    b = acquire(); // ~
    [Symbol.dispose]() { this.a[Symbol.dispose](); } }`,
  "a field set in the constructor": `class A { h: Handle; constructor() { this.h = acquire(); } [Symbol.dispose]() {} } // ~`,
  "a field set in a method": `class A { h?: Handle; open() { this.h ??= acquire(); } [Symbol.dispose]() {} } // ~`,
  "an array left out": `class A { all: Handle[] = []; add() { this.all.push(acquire()); } [Symbol.dispose]() {} } // ~`,
  "a field that dispose only reads": `class A { h = acquire(); [Symbol.dispose]() { this.h.size(); } } // ~`,
  "an ordinary class that holds a record": `class A { file = new File(); read() { return this.file.read(); } } // ~`,
  "an override that skips super": `class A { h = acquire(); [Symbol.dispose]() { this.h[Symbol.dispose](); } }
    class B extends A { [Symbol.dispose]() {} } // ~`,
  "an async override that skips super": `class A { p = new Pool(); async [Symbol.asyncDispose]() { await this.p[Symbol.asyncDispose](); } }
    class B extends A { async [Symbol.asyncDispose]() {} } // ~`,
  "a named destroy method": {
    settings: { destroyMethods: ["dispose"] },
    code: `declare class Mesh { dispose(): void }
      class A { a = new Mesh();
        b = new Mesh(); // ~
        dispose() { this.a.dispose(); } }
      class B extends A { dispose() {} } // ~`,
  },

  "released through a helper": `class A { #h = acquire(); close() { this.#h[Symbol.dispose](); } [Symbol.dispose]() { this.close(); } }`,
  "released by using": `class A { #h = acquire(); [Symbol.dispose]() { using _ = this.#h; } }`,
  "released in a loop": `class A { a = acquire(); b = acquire(); all = [acquire()];
    [Symbol.dispose]() { for (const h of [this.a, this.b]) h[Symbol.dispose](); this.all.forEach((h) => h[Symbol.dispose]()); } }`,
  "released through a pattern": `class A { h = acquire(); [Symbol.dispose]() { const { h } = this; h[Symbol.dispose](); } }`,
  "held by a stack": `class A { #stack = new DisposableStack(); a = this.#stack.use(acquire()); b = acquire();
    constructor() { this.#stack.use(this.b); } [Symbol.dispose]() { this.#stack.dispose(); } }`,
  "given from outside": `class A { h: Handle; constructor(h: Handle, readonly other: Handle) { this.h = h; } [Symbol.dispose]() {} }`,
  "a timer": `class A { timer = setTimeout(() => {}); [Symbol.dispose]() { clearTimeout(this.timer); } }`,
  "an override that calls super": `class A { h = acquire(); [Symbol.dispose]() { this.h[Symbol.dispose](); } }
    class B extends A { [Symbol.dispose]() { try { coin(); } finally { super[Symbol.dispose](); } } }`,
  "a base with nothing to do": `abstract class A { abstract [Symbol.dispose](): void } class B extends A { [Symbol.dispose]() {} }
    class C { [Symbol.dispose]() {} } class D extends C { [Symbol.dispose]() { coin(); } }`,
  "a hook that the base calls": `abstract class A { protected abstract end(): void; [Symbol.dispose]() { this.end(); } }
    class B extends A { h = acquire(); protected end() { this.h[Symbol.dispose](); } }`,
  "a record": `class A extends Destructible { h = acquire(); file = new File(); }`,
};
