const DISPOSE = { destroyMethods: ["dispose"] };
const MESH = "declare class Mesh { dispose(): void; draw(): void }";

export default {
  "never destroyed": `function f() { const h = acquire(); return h.size(); } // ~`,
  "a record that is never destroyed": `function f() { const file = new File(); file.read(); } // ~`,
  "a discarded result": `function f() { acquire(); } // ~`,
  "a receiver": `function f() { return acquire().size(); } // ~`,
  "an awaited result": `declare function later(): Promise<Handle>;
    async function f() { const h = await later(); h.size(); } // ~`,
  "an early return": `function f() { const h = acquire(); if (coin()) return; h[Symbol.dispose](); } // ~`,
  "a continue": `function f() { for (const n of [1]) { const h = acquire(); if (n) continue; h[Symbol.dispose](); } } // ~`,
  "a labelled break": `function f() { out: for (;;) { const h = acquire(); for (;;) { if (coin()) break out; break; } h[Symbol.dispose](); } } // ~`,
  "one case of a switch": `function f(n: number) { const h = acquire(); switch (n) { case 1: h[Symbol.dispose](); break; default: } } // ~`,
  "a short circuit": `function f() { const h = acquire(); coin() && h[Symbol.dispose](); } // ~`,
  "a factory that throws": `function f() { const h = acquire(); if (!h.size()) throw new Error(); return h; } // ~`,
  "a factory that calls a never function": `declare function fail(): never;
    function f() { const h = acquire(); if (!h.size()) fail(); return h; } // ~`,
  "a release on only one failure path": `function f() {
      const h = acquire(); // ~
      if (coin()) { h[Symbol.dispose](); throw new Error(); }
      if (coin()) throw new Error();
      return h;
    }`,
  "a catch that forgets": `function f() {
      const h = acquire(); // ~
      try { h.size(); return h; } catch { return undefined; }
    }`,
  "an overwritten variable": `function f() {
      let h = acquire(); // ~
      h = acquire();
      h[Symbol.dispose]();
    }`,
  "a variable overwritten in a loop": `function f() { let h: Handle | undefined;
      while (coin()) h = acquire(); // ~
      h?.[Symbol.dispose]();
    }`,
  "an overwritten field": `class A { #h = acquire();
      reset() { this.#h = acquire(); } // ~
      [Symbol.dispose]() { this.#h[Symbol.dispose](); }
    }`,
  "a cleared field": `class A { #h: Handle | undefined = acquire();
      reset() { this.#h = undefined; } // ~
      [Symbol.dispose]() { this.#h?.[Symbol.dispose](); }
    }`,
  "an element removed from an owning array": `class A extends Destructible { files: File[] = [];
      a() { this.files.splice(0, 1); } // ~
      b() { this.files.length = 0; } // ~
      c() { this.files[0] = new File(); } // ~
      d() { const last = this.files.pop(); last?.read(); } // ~
    }`,
  "an element removed from an owning map": `class A extends Destructible { files = new Map<string, File>();
      a() { this.files.delete("a"); } // ~
      b() { this.files.clear(); } // ~
    }`,
  "an element removed from a map that is released by hand": `class A { #all = new Map<string, Handle>();
      add(key: string) { if (!this.#all.has(key)) this.#all.set(key, acquire()); }
      remove(key: string) { this.#all.delete(key); } // ~
      [Symbol.dispose]() { for (const h of this.#all.values()) h[Symbol.dispose](); }
    }`,
  "a helper that only borrows": `function look(h: Handle) { return h.size(); }
    function f() { const h = acquire(); look(h); } // ~`,
  "a helper that gives": `function make() { return acquire(); }
    function f() { const h = make(); h.size(); } // ~`,
  "a moved value that nobody takes": `function f() { using a = new File(); const b = move(a); b.read(); } // ~`,
  "a local array of records": `function f() { const files = [new File()]; return files.length; } // ~`,
  "a generator": `function* f() { const h = acquire(); yield h.size(); } // ~`,
  "a stack": `function f() { const stack = new DisposableStack(); stack.use(acquire()); } // ~`,
  "a named destroy method": {
    settings: DISPOSE,
    code: `${MESH} function f() { const m = new Mesh(); m.draw(); } // ~`,
  },
  "a call that throws, by option": {
    settings: { leakOnThrow: true },
    code: `function f() { const h = acquire(); coin(); h[Symbol.dispose](); } // ~`,
  },

  "a call that throws": `function f() { const h = acquire(); coin(); h[Symbol.dispose](); }`,
  "try and finally": `function f() { const h = acquire(); try { if (coin()) return; } finally { h[Symbol.dispose](); } }`,
  "a catch that releases": `function f() { const h = acquire(); try { if (coin()) throw new Error(); return h; } catch (e) { h[Symbol.dispose](); throw e; } }`,
  "a success flag": `function f() { const h = acquire(); let ok = false;
    try { if (coin()) throw new Error(); ok = true; return h; } finally { if (!ok) h[Symbol.dispose](); } }`,
  "a late assignment": `function f() { let h: Handle | undefined; try { h = acquire(); h.size(); } finally { if (h) h[Symbol.dispose](); } }`,
  "an absent value": `declare function find(): Handle | null; function f() { const h = find(); if (!h) return; h[Symbol.dispose](); }`,
  "one condition twice": `function f(own: boolean, given: Handle) { const h = own ? acquire() : given; h.size(); if (own) h[Symbol.dispose](); }`,
  "an alias": `function f() { const h = acquire(); const same = h; same[Symbol.dispose](); }`,
  "handed to using": `function f() { const h = acquire(); using _ = h; }`,
  "returned in data": `function f() { const a = acquire(), b = acquire(); return { a, list: [b] }; }`,
  "released by a returned closure": `function f() { const h = acquire(); return () => h[Symbol.dispose](); }`,
  "released by a promise": `function f() { const h = acquire(); return h.fetch().finally(() => h[Symbol.dispose]()); }`,
  "released by a scope action": `function f() { const h = acquire(); scope.exit(() => h[Symbol.dispose]()); h.size(); }`,
  "released by a helper": `function end(h: Handle) { h[Symbol.dispose](); } function f() { const h = acquire(); end(h); }`,
  "yielded or resolved": `function* f() { const h = acquire(); yield h; } const p = new Promise<Handle>((done) => { const h = acquire(); done(h); });`,
  "a stack that is moved": `function f() { using stack = new DisposableStack(); const h = stack.use(acquire()); h.size(); return stack.move(); }`,
  "a registration": `abstract class A { protected abstract _register<T extends Disposable>(value: T): T;
    m() { const h = this._register(acquire()); h.size(); } }`,
  "a cache": `const cache = new Map<string, Handle>();
    function get(key: string) { let h = cache.get(key); if (!h) { h = acquire(); cache.set(key, h); } return h; }
    function f() { const h = get("a"); h.size(); get("b").size(); }`,
  "a singleton": `let shared: Handle | undefined; const get = () => (shared ??= acquire()); function f() { get().size(); }`,
  "a method that returns this": `class B implements Disposable { a() { return this; } b(): B { return this; } [Symbol.dispose]() {} }
    function f() { using b = new B(); b.a().b(); const same = b.b(); same.a(); }`,
  "what ends by itself": `import fs from "node:fs"; import net from "node:net"; import { spawn } from "node:child_process";
    import { Worker } from "node:worker_threads"; import readline from "node:readline"; import { mock } from "node:test";
    function* count() { yield 1; }
    function f() { const t = setInterval(() => {}, 1); t.unref(); setImmediate(() => {}); const s = fs.createReadStream("a"); s.on("data", () => {});
      const socket = net.connect(1); socket.write(""); const c = spawn("a"); c.on("exit", () => {}); const w = new Worker("a"); w.postMessage(1);
      const g = count(); g.next(); mock.fn(); }`,
  "an alias of Symbol.dispose": `const end: typeof Symbol.dispose = Symbol.dispose; function f() { const h = acquire(); h[end](); }`,
  "a named method that dispose calls": `class C { shut() {} [Symbol.dispose]() { this.shut(); } } function f() { const c = new C(); c.shut(); }`,
  "a field released before it is replaced": `class A { #h?: Handle;
    reset() { this.#h?.[Symbol.dispose](); this.#h = acquire(); }
    swap() { const old = this.#h; this.#h = acquire(); old?.[Symbol.dispose](); }
    lazy() { if (!this.#h) this.#h = acquire(); this.#h ??= acquire(); }
    again() { this.close(); this.#h = acquire(); }
    close() { if (this.#h) { this.#h[Symbol.dispose](); this.#h = undefined; } }
    [Symbol.dispose]() { this.close(); } }`,
  "elements released as they are removed": `class A extends Destructible { files: File[] = []; named = new Map<string, File>();
    a() { using _ = this.files.pop(); }
    b() { return this.files.shift(); }
    c() { this.named.get("a")?.[Symbol.dispose](); this.named.delete("a"); }
    d() { for (const file of this.files.splice(0)) file[Symbol.dispose](); }
    e() { for (const file of this.named.values()) file[Symbol.dispose](); this.named.clear(); }
    g() { const file = this.named.get("a"); this.named.delete("a"); return file; } }`,
  "a record's field, a temporary and leak": `class A extends Destructible { file = new File(); reset() { this.file = new File(); } }
    function f() { new File().read(); leak(new File()); }`,
  "settings that excuse": {
    settings: { lends: ["acquire"], ignoreTypes: ["Mesh"], ...DISPOSE },
    code: `${MESH} function f() { const h = acquire(); h.size(); const m = new Mesh(); m.draw(); }`,
  },
};
