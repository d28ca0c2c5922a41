// Programs in the styles that people write with records. A false finding here would break someone's build.
import { RECORDS, suite } from "./support.js";

const PRELUDE = `
    import type { Weak } from "ts-dtor";
    import * as A from "ts-dtor/alloc";
    import { EventEmitter } from "node:events";
    import { open, type FileHandle } from "node:fs/promises";
    import { openSync, closeSync, writeSync } from "node:fs";
    import { createServer, type Server } from "node:net";
    class P extends Destructible { constructor(readonly name = "") { super(); } ping() { return this.name; } async slow() { return 1; } child(): P { return new P(); } static make(): P { return new P(); } }
    class AP extends AsyncDestructible { async q() { return 1; } }
    declare function say(x: unknown): void; declare function take(p: Owned<P>): void;
    function attempt(a: () => unknown) { try { a(); } catch {} }`;

suite(
  "programs with records",
  {
    "that are correct": `${PRELUDE}
    declare function fail(m: string): never;
    function a1() { using a = new P(); attempt(() => a.ping()); attempt(() => take(move(a))); }
    function a2() { let esc: Ref<P> | undefined; { using a = new P(); const f = () => a.ping(); f(); } return esc; }
    class Tree extends Destructible { children: Tree[] = []; parent?: Ref<Tree>; add(c: Owned<Tree>): Ref<Tree> { c.parent = this; const r: Ref<Tree> = c; this.children.push(move(c)); return r; }
      mk(): Ref<Tree> { const t = new Tree(); t.parent = this; this.children.push(t); return t; }
      find(n: number): Ref<Tree> | undefined { for (const c of this.children) { const f = c.find(n); if (f) return f; } return this; }
      detach(i: number): Tree { const [c] = this.children.splice(i, 1); return c!; }
      adoptAll(o: Tree) { this.children.push(...o.children.splice(0)); }
      steal(o: Tree) { this.children = move(o.children); }
      drain(): Tree[] { const all = move(this.children); this.children = []; return all; }
      sorted() { this.children = [...this.children].sort(); this.children = this.children.slice(1).concat(new Tree()); }
      get first(): Ref<Tree> | undefined { return this.children[0]; }
    }
    function cyc() { const a = new Tree(); const b = new Tree(); a.children.push(b); b.children.push(a); destroy(a); }
    class N extends Destructible { next?: N; }
    function cyc2() { using a = new N(); const b = new N(); a.next = b; b.next = new N(); }
    function cyc3() { const a = new N(); const b = new N(); a.next = b; b.next = a; a[Symbol.dispose](); }
    function cyc4() { const a = new N(); a.next = a; using _ = a; }
    function c5() { const a = new P(); using b = a; a.ping(); b.ping(); }
    function c6(): P { const a = new P(); try { a.ping(); } catch (e) { destroy(a); throw e; } return a; }
    function c7() { using a = coin() ? new P() : undefined; using b = coin() ? P.make() : null; a?.ping(); return b?.name; }
    function c8() { for (using a of [new P(), new P()]) a.ping(); for (using a = new P(); coin(); ) a.ping(); }
    function* gen(): Generator<P> { using keep = new P(); yield new P(); yield keep.child(); using x = new P(); yield move(x); }
    function c9() { for (using a of gen()) a.ping(); }
    async function c10() { await using a = new AP(); const [x, y] = await Promise.all([a.q(), a.q()]); const t = a.q(); await t; return x + y; }
    async function c11() { await using a = new AP(); return await a.q().then((n) => n + 1); }
    function c12(ps: P[]): Ref<P> | undefined { let best: Ref<P> | undefined; for (const p of ps) best = p; return best; }
    function c13(...ps: Owned<P>[]) { for (const p of ps) p.ping(); }
    function c14() { c13(new P(), new P()); using a = new P(); c13(move(a)); }
    class H<T extends Disposable> extends Destructible { v: T; constructor(v: Owned<T>) { super(); this.v = move(v); } get(): Ref<T> { return this.v; } take(): T { return move(this.v); } }
    function c15() { using h = new H(new P()); h.get().ping(); using p = h.take(); }
    type Job = { kind: "idle" } | { kind: "busy"; w: P };
    class J extends Destructible { job: Job = { kind: "idle" }; start(w: Owned<P>) { this.job = { kind: "busy", w: move(w) }; } stop() { this.job = { kind: "idle" }; } d: Record<string, P> = {}; put(k: string) { this.d[k] ??= new P(); } opts = { log: undefined as Ref<P> | undefined, own: new P() }; set(l: Ref<P>) { this.opts.log = l; this.opts = { log: l, own: new P() }; } }
    type Fd = number & { brand: "fd" }; export const closeFd = destroyer((fd: Fd) => closeSync(fd));
    class F extends Destructible { fd = openSync("a", "w") as Fd; w() { writeSync(this.fd, "a"); } raw(): number { return this.fd; } }
    function c16() { using fd = own(openSync("a", "w") as Fd); writeSync(fd, "x"); return writeSync(fd, "y"); }
    class S extends AsyncDestructible { private constructor(readonly f: Owned<FileHandle>, readonly s: Owned<Server>) { super(); }
      static async open(): Promise<S> { await using f = await open("a"); const s = createServer(); await new Promise<void>((r) => s.listen(0, r)); return new S(move(f), s); }
      read() { return this.f.readFile(); } port() { return this.s.address(); } server(): Server { return this.s; } }
    class E extends destructible(EventEmitter) { p = new P(); constructor(bus: Ref<EventEmitter>) { super(); const f = () => this.p.ping(); bus.on("x", f); onDestroy(this, () => void bus.off("x", f)); } }
    function c17() { using bus = new E(new EventEmitter()); using e = new E(bus); bus.on("y", () => e.p.ping()); bus.emit("y"); }
    function c18() { let w: Weak<P>; { using rc = new Rc(new P()); w = rc.weak(); } using up = w.upgrade(); }
    class Sh extends Destructible { constructor(readonly rc: Owned<Rc<P>>) { super(); } } function c19() { using rc = new Rc(new P()); return new Sh(rc.clone()); }
    function c20() { using u = new Unique(new P()); const p = u.take(); if (!p) return undefined; return p; }
    function c21() { using m = new OwnedMap<string, P>(); m.set("a", new P()).set("b", new P()); for (const [, v] of m) v.ping(); return [...m.keys()]; }
    function c22() { using m = new OwnedMap<string, P>(); return Array.from(m.keys()); }
    function withP<R>(f: (p: P) => R): R { using p = new P(); return f(p); }
    async function withAP<R>(f: (p: AP) => Promise<R>): Promise<R> { await using p = new AP(); return await f(p); }
    function c23() { return withP((p) => p.name) + withAP((p) => p.q()); }
    function c24(make: () => P) { using a = make(); make().ping(); } c24(() => new P()); c24(P.make);
    const registry = new Map<string, Ref<P>>(); function c25() { using a = new P(); registry.set("a", a); scope.exit(() => void registry.delete("a")); }
    function c26() { using a = new P(); const log: string[] = []; const names = [a].map((p) => p.name); log.push(a.name); return { log, names }; }
    function c27() { using a = new P(); using b = new P(); const best = coin() ? a : b; return best.name; }
    function c28() { using a = new P(); using b = new P(); return coin() ? move(a) : move(b); }
    function c29(a: Owned<P> | undefined): P { return move(a) ?? new P(); }
    function c30() { using a = new P(); return a.child(); }
    function c31() { using a = new P(); const r = leak(move(a)); r.ping(); const g = untilExit(new P()); g.ping(); return g; }
    class St { static inst = untilExit(new P()); static get(): Ref<P> { return St.inst; } }
    class Tx extends Destructible { constructor(private db: Ref<P>) { super(); } commit() {} } class DB extends Destructible { p = new P(); begin(): Tx { return new Tx(this.p); } }
    function c32() { using db = new DB(); using tx = db.begin(); tx.commit(); db.begin().commit(); }
    function c33() { using p = new P(); const tx = new Tx(p); tx.commit(); destroy(tx); }
    function c34() { using r = new A.Region(); const p = r.adopt(new P()); p.ping(); using v = new A.Vector(Float64Array, r); v.push(1); return v.view.slice(); }
    function c35() { using r = new A.Region(); return A.withRegion(r, () => A.copyOut(A.ambientArray(Int32Array, 2))); }
    function c36() { using s = new A.RcSlice(Int32Array, 2); return s.share(); }
    function c37(out: Float64Array) { using t = A.scratch(Float64Array, 3); out.set(t); return t.reduce((a, b) => a + b, 0) + Buffer.from(t).length; }
    function c38() { using a = new P(); const t = setTimeout(() => a.ping(), 1); clearTimeout(t); }
    function c39() { using a = new P(); say(a); say([a]); say({ a }); say(\`\${a}\`); return JSON.stringify(a); }
    class B2 extends Destructible { constructor(protected p: Owned<P>) { super(); } } class D2 extends B2 { constructor(p: Owned<P>) { super(move(p)); } }
    class D3 extends Tx { constructor(p: Ref<P>) { super(p); } } class D4 extends B2 { constructor() { super(new P()); } }
    function c40() { const a = new P(); a[Symbol.dispose](); attempt(() => a.name); return isDestroyed(a); }
    async function c41() { const a = new AP(); const first = a[Symbol.asyncDispose](); await first; }
    function c42() { using s = new DisposableStack(); const a = s.use(new P()); using b = new P(); s.use(move(b)); s.defer(() => say(a.name)); return s.move(); }
    function c43(): [P, P] { using a = new P(); return [new P(), move(a)]; }
    function c44() { using both = own(c43()); const [x, y] = both; x.ping(); y.ping(); }
    function c45() { using d = new DB(); const { p } = d; p.ping(); let cur = d.p; cur = d.p; return cur.name; }
    function c46() { let cur = new P(); for (let i = 0; i < 3; i++) { const next = cur.child(); destroy(cur); cur = next; } return cur; }
    function c47() { using a = new P(); switch (a.name) { case "a": take(move(a)); break; case "b": destroy(a); return; default: a.ping(); } }
    function c48() { using a = new P(); try { if (coin()) fail("x"); } catch { a.ping(); } take(move(a)); }
    class Lazy extends Destructible { #p?: P; get p(): Ref<P> { if (!this.#p) this.#p = new P(); return this.#p; } set p(v: Owned<P>) { this.#p = move(v); } reset() { using old = move(this.#p); this.#p = new P(); old?.ping(); } }
    function c49() { using l = new Lazy(); l.p = new P(); l.p.ping(); }
    function c50(): Promise<P> { return Promise.resolve(new P()); }
    function c51(): Promise<P> { return c50().then((p) => p); }
    function c52(): Promise<AP> { const a = new AP(); return a.q().then(() => a); }
    function c53() { const out: P[] = []; for (const n of ["a"]) { using p = new P(n); p.ping(); out.push(move(p)); } return out; }
    function c54() { using all = own([] as P[]); all.push(new P()); return all.map((p) => p.name); }
    function c55() { using all = own([new P()]); return all.length > 0 ? all.pop() : undefined; }
    function c56() { using d = new DB(); say(d.p === d.p); d.p = d.p; const same = d.p; d.p = same; }
    function c57() { using a = new P(); using b = new P(); const seen = new Set<Ref<P>>([a]); seen.add(b); const m = new Map([[a, 1]]); return seen.size + m.size; }
    function c58() { new P().child().child().ping(); coin() && new P(); void new P(); (coin() ? new P() : P.make()).ping(); const n = new DB().p.name; return n; }
    async function c59() { say(await new AP().q()); await new P().slow(); for await (const x of [1]) say(x); }
    function c60(k: Ref<Tree>) { using t = new Tree(); t.parent = k; return move(t); }
    function c61() { using root = new Tree(); const c = root.add(new Tree()); c.add(new Tree()); return move(root); }
    function c62() { using root = new Tree(); const kid = new Tree(); kid.parent = root; root.children.push(kid); return move(root); }
    function c63() { const root = new Tree(); const kid = new Tree(); kid.parent = root; root.add(kid); return root; }
    function checked<T>(value: T): T { return value; } function identity() { using a = checked(new P()); }`,
    "that are faulty": `${PRELUDE}
    class Tx extends Destructible { constructor(private db: Ref<P>) { super(); } commit() {} } class DB extends Destructible { p = new P(); begin(): Tx { return new Tx(this.p); } }
    function f1() { using r = new A.Region(); return A.makeMatrix(r, Int32Array, 2, 2)[0]; } // ! no-escape
    function f2() { using r = new A.Region(); return new A.FreeList(8, { parent: r }); } // ! no-escape
    function f3() { using r = new A.Region(); return A.makeArray(r, Int32Array, 3); } // ! no-escape
    function f5() { using r = new A.Region(); return new A.Vector(Float64Array, r); } // ! no-escape
    function f6() { let f: () => string; { using a = new P(); f = () => a.ping(); } return f; } // ! no-escape
    function f7() { const fs: (() => string)[] = []; for (const n of "ab") { using a = new P(n); fs.push(() => a.ping()); } return fs; } // ! no-escape
    class K { v?: Float64Array; m() { using t = A.scratch(Float64Array, 2); this.v = t; } } // ! no-escape
    function f8() { using a = new P(); return (async () => { await 0; a.ping(); })(); } // ~ no-escape
    function* f9() { let v; { using t = A.scratch(Float64Array, 2); v = t.subarray(1); } yield v; } // ! no-escape
    function f11() { using a = new P(); const o = { a }; destroy(a); o.a.ping(); } // ! no-use-after-move
    function f12() { using d = new DB(); const { p } = d; destroy(d); p.ping(); } // ! no-use-after-move
    function f13() { using a = new P(); take2(move(a), a.name); } declare function take2(p: Owned<P>, n: string): void; // ! no-use-after-move
    function f15() { using r = new A.Region(); return r.adopt(new P()); } // ! no-escape
    const f16 = (d: DB): P => d.p; // ! require-move
    function f17() { using a = new P(); return { get name() { return a.name; } }; } // ! no-escape
    function f18() { using a = new P(); return class { m() { a.ping(); } }; } // ! no-escape
    function f19() { using a = new P(); void a.slow(); } // ~ no-escape
    function f20(bus: EventEmitter) { using r = new A.Region(); const v = r.array(Uint8Array, 1); setTimeout(() => v[0], 0); } // ! no-escape
    function f22() { using a = new P(); return Promise.resolve(a); } // ! no-escape
    function stale(d: DB) { const old = d.p; d.p = new P(); old.ping(); } // ~ no-use-after-move
    function repeated() { using a = new P(); [1, 2].forEach(() => take(move(a))); } // ~ no-use-after-move
    function lender() { using a = new Lock(); using guest = new Host(a); destroy(a); guest.greet(); } // ~ no-use-after-move
    class Host extends Destructible { constructor(private lock: Ref<Lock>) { super(); } greet() { this.lock.touch(); } }
    class Row extends Destructible { cells = [new P()]; replace() { this.cells[0] = new P(); } } // ~ no-leak`,
  },
  { files: RECORDS },
);
