import { suite } from "./support.js";

suite("paths through a function", {
  branches: `
    function oneSided() { const c = connect(); if (coin()) c.close(); } // ~ no-leak
    function both() { const c = connect(); if (coin()) c.close(); else adopt(c); }
    function chain(n: number) { const c = connect(); if (n < 0) c.close(); else if (n > 0) adopt(c); } // ~ no-leak
    function either() { let c; if (coin()) c = connect(); else c = connect(); c.close(); }
    function ternary() { const c = coin() ? connect() : undefined; c?.close(); }
    function dropped() { connect(); } // ~ no-leak
    function receiver() { return connect().send(); } // ~ no-leak`,
  "tests for absence": `
    function early() { const c = tryConnect(); if (!c) return; c.close(); }
    function compared() { const c = tryConnect(); if (c === undefined) throw new Error(); c.close(); }
    function guarded() { const c = tryConnect(); if (c != null) c.close(); }
    function anded() { const c = tryConnect(); c && c.close(); }
    function twoReasons() { const c = tryConnect(); if (!c || coin()) return; c.close(); } // ~ no-leak
    function inHead() { let c; while ((c = tryConnect())) c.close(); }
    function lazily() { let c: Conn | undefined; for (const _ of "ab") { c ??= connect(); c.send(); } c?.close(); }`,
  "conditions that go together": `
    function same(flag: boolean) { let c; if (flag) c = connect(); work(); if (flag) c!.close(); }
    function opposite(mode: string) { const c = connect(); if (mode === "keep") adopt(c); if (mode !== "keep") c.close(); }
    function noted() { const c = connect(); let kept = false; if (coin()) { adopt(c); kept = true; } if (!kept) c.close(); }
    function committed() {
      const c = connect();
      let ok = false;
      try { if (coin()) return undefined; c.send(); ok = true; return c; } finally { if (!ok) c.close(); }
    }
    function ownOrGiven(given?: Conn) { const c = given ?? connect(); c.send(); if (!given) c.close(); }
    function neverOwn(given?: Conn) { const c = given ?? connect(); c.send(); } // ~ no-leak
    function unrelated(a: boolean, b: boolean) { let c; if (a) c = connect(); if (b) c?.close(); } // ~ no-leak`,
  loops: `
    function skips() { for (const _ of "ab") { const c = connect(); if (coin()) continue; c.close(); } } // ~ no-leak
    function breaks() { while (coin()) { const c = connect(); if (coin()) break; c.close(); } } // ~ no-leak
    function last() { let c; do c = connect(); while (coin()); c.close(); } // ~ no-leak
    function rolling() { let old: Conn | undefined; while (coin()) { const c = connect(); old?.close(); old = c; } old?.close(); }
    function renewed() { let c = connect(); while (coin()) { c.close(); c = connect(); c.send(); } c.close(); }
    function retry() { for (;;) { const c = connect(); if (c.send() > 0) return c; c.close(); } }
    function again() { const c = connect(); while (true) { c.send(); c.close(); } } // ~ no-use-after-move // ~ no-double-destroy`,
  labels: `
    function out() { outer: for (;;) { const c = connect(); for (;;) { if (coin()) break outer; break; } c.close(); } } // ~ no-leak
    function next() { outer: while (coin()) { const c = connect(); while (coin()) continue outer; c.close(); } } // ~ no-leak
    function block() { const c = connect(); inner: { if (coin()) break inner; c.send(); } c.close(); }`,
  switch: `
    function missing(n: number) { const c = connect(); switch (n) { case 1: c.close(); break; case 2: adopt(c); } } // ~ no-leak
    function complete(n: number) { const c = connect(); switch (n) { case 1: c.send(); default: c.close(); } }
    function exhaustive(n: "a" | "b") { const c = connect(); switch (n) { case "a": c.close(); break; case "b": adopt(c); } }
    function falls(n: number) { const c = connect(); switch (n) { case 1: c.close(); default: c.send(); c.close(); } } // ~ no-use-after-move // ~ no-double-destroy
    declare function unreachable(value: never): never;
    function checked(n: "a") { const c = connect(); switch (n) { case "a": return c; default: unreachable(n); } }`,
  "failure paths": `
    function throws() { const c = connect(); if (coin()) throw new Error(); return c; } // ~ no-leak
    function dies() { const c = connect(); if (coin()) die(); return c; } // ~ no-leak
    function cleansUp() { const c = connect(); try { c.send(); return c; } catch (error) { c.close(); throw error; } }
    function onlyOne() {
      const c = connect(); // ~ no-leak
      try { c.send(); } catch (error) { if (error instanceof TypeError) { c.close(); throw error; } throw new Error("other"); }
      return c;
    }
    function swallows() { const c = connect(); try { c.send(); } catch { return; } c.close(); } // ~ no-leak
    function always() { let c; try { c = connect(); if (coin()) return; c.send(); } finally { c?.close(); } }
    function mayThrow() { const c = connect(); work(); c.close(); }
    function inTry() { try { const c = connect(); work(); c.close(); } catch { work(); } }
    function closesAgain() { const c = connect(); try { c.send(); c.close(); work(); } catch { c.close(); } }
    function exits() { const c = connect(); if (coin()) process.exit(1); c.close(); }
    function nested() { const a = connect(); try { const b = connect(); try { work(); } finally { try { work(); } finally { b.close(); } } } finally { a.close(); } }`,
  "aliases and destructuring": `
    function alias() { const a = connect(); const b = a; b.close(); }
    function aliasUsed() { const a = connect(); const b = a; b.close(); a.send(); } // ~ no-use-after-move
    function overwritten() { let c = connect(); // ~ no-leak
      c = connect(); c.close(); }
    function swapped() { let a = connect(), b = connect(); [a, b] = [b, a]; a.close(); b.close(); }
    function boxed() { const box = { c: connect() }; box.c.close(); }
    function halfBoxed() { const box = { a: connect(),
      b: connect() }; // ~ no-leak
      const { a } = box; a.close(); }
    function pair() { return { a: connect(), b: connect(), n: 1 }; }
    function half() { const { a, b } = pair(); a.close(); b.send(); } // ~ no-leak
    function whole() { const { a, b, n } = pair(); a.close(); b.close(); return n; }
    async function both() { const [a, b] = await Promise.all([openPipe(), openPipe()]); await a.close(); await b.close(); }
    function picked() { const a = connect(), b = connect(); (coin() ? a : b).send(); a.close(); b.close(); }
    function hoisted() { if (coin()) { var c = connect(); } c!?.close(); }`,
  "local collections": `
    function all() { const list: Conn[] = []; for (const _ of "ab") list.push(connect()); for (const c of list) c.close(); }
    function each() { const list = [connect(), connect()]; list.forEach((c) => c.close()); }
    function indexed() { const list = [connect()]; for (let i = 0; i < list.length; i++) list[i]!.close(); }
    function drained() { const list = [connect()]; while (list.length) list.pop()!.close(); }
    function mapped() { const list = [1, 2].map(() => connect()); try { work(); } finally { for (const c of list) c.close(); } }
    function given() { const map = new Map<string, Conn>(); map.set("a", connect()); return map; }
    function none() { const list: Conn[] = []; list.push(connect()); for (const c of list) c.send(); } // ~ no-leak
    function noneMapped() { const list = [1, 2].map(() => connect()); return list.length; } // ~ no-leak
    function popped() { const list = [connect()]; list.pop(); return list; } // ~ no-leak`,
  closures: `
    function cleanup() { const c = connect(); return () => c.close(); }
    function onlyUses() { const c = connect(); return () => c.send(); } // ~ no-leak
    function hoisted() { const c = connect(); setTimeout(stop); function stop() { c.close(); } }
    function before() { let c: Conn | undefined; const stop = () => c?.close(); c = connect(); return stop; }
    function bound() { const c = connect(); return c.close.bind(c); }
    function wrapped(): Disposable { const c = connect(); return { [Symbol.dispose]() { c[Symbol.dispose](); } }; }
    function promised() { const c = connect(); return c.query().finally(() => c.close()); }
    function inside() { return [1].map(() => { const c = connect(); return c.send(); }); } // ~ no-leak
    function shadowed() { const c = connect(); return (c: Conn) => c.close(); } // ~ no-leak
    function hooks() { let c: Conn; return { start() { c = connect(); }, stop() { c.close(); } }; }
    function noStop() { let c: Conn; return { start() { c = connect(); }, ping() { c.send(); } }; } // ~ no-leak`,
  "generators and promises": `
    function* gives() { for (;;) yield connect(); }
    function* keeps() { const c = connect(); yield c.send(); } // ~ no-leak
    function* lends() { using c = connect(); yield c.send(); }
    function takes() { for (using c of gives()) c.send(); }
    function forgets() { for (const c of gives()) c.send(); } // ~ no-leak
    async function soon() { const pending = openPipe(); const pipe = await pending; await pipe.close(); }
    function thenable() { return openPipe().then((pipe) => pipe.close()); }
    function thenForgets() { return openPipe().then((pipe) => pipe.write()); } // ~ no-leak`,
  "use after dispose": `
    function maybe() { const c = connect(); if (coin()) c[Symbol.dispose](); c.send(); c.close(); } // ~ no-use-after-move // ~ no-double-destroy
    function leaves() { const c = connect(); if (coin()) { c.close(); return; } c.send(); c.close(); }
    function parameter(c: Conn) { c.close(); c.send(); } // ~ no-use-after-move
    function returned() { const c = connect(); c.close(); return c; } // ~ no-use-after-move
    function finish(c: Conn) { c.send(); c.close(); }
    function viaCallee() { const c = connect(); finish(c); c.send(); } // ~ no-use-after-move
    function unlisted(all: Set<Conn>, c: Conn) { c.close(); all.delete(c); console.log(c); }
    function early() { using c = connect(); c.close(); }
    function elements(all: Conn[]) { all[0]!.close(); all[1]!.send(); for (const c of all) c.close(); }
    function inStack() { const stack = new DisposableStack(); const c = stack.use(connect()); stack.dispose(); c.send(); } // ~ no-use-after-move`,
});

suite(
  "leakOnThrow",
  {
    "a call between acquiring and releasing": `
      function exposed() { const c = connect(); work(); c.close(); } // ~ no-leak
      function guarded() { const c = connect(); try { work(); } finally { c.close(); } }
      function atOnce() { const c = connect(); c.close(); }
      async function awaited() { const pipe = await openPipe(); return pipe; }
      function handed() { const c = connect(); adopt(c); work(); }
      class Two implements Disposable {
        a = connect(); // ~ no-leak
        b = connect();
        [Symbol.dispose]() { this.a.close(); this.b.close(); }
      }`,
  },
  { settings: { leakOnThrow: true } },
);
