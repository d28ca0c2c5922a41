import { suite } from "./support.js";

suite("hand-written classes", {
  "a field left out": `
    class Left implements Disposable {
      a = connect();
      b: Conn; // ~ require-destroy-chain
      list = [connect()]; // ~ require-destroy-chain
      constructor() { this.b = connect(); }
      [Symbol.dispose]() { this.a[Symbol.dispose](); }
    }
    class OnlyOnSwap implements Disposable {
      #c = connect(); // ~ require-destroy-chain
      swap() { this.#c.close(); this.#c = connect(); }
      [Symbol.dispose]() {}
    }
    class NoDispose { #c = connect(); ping() { this.#c.send(); } } // ~ require-destroy-chain`,
  "the ways to release one": `
    class Helper implements Disposable { #c = connect(); [Symbol.dispose]() { this.#stop(); } #stop() { this.#c.close(); } }
    class Aliased implements Disposable { c = connect(); [Symbol.dispose]() { const { c } = this; c.close(); } }
    class Listed implements Disposable { a = connect(); b = connect(); [Symbol.dispose]() { for (const c of [this.a, this.b]) c.close(); } }
    class Scoped implements Disposable { #c = connect(); [Symbol.dispose]() { using _ = this.#c; } }
    class Stacked implements Disposable {
      #stack = new DisposableStack();
      #a = this.#stack.use(connect());
      #b = connect();
      #c = connect();
      constructor() { this.#stack.use(this.#b); this.#stack.defer(() => this.#c.close()); }
      [Symbol.dispose]() { this.#stack.dispose(); }
    }
    class Moved implements Disposable {
      #all: DisposableStack; #a: Conn;
      constructor() { using stack = new DisposableStack(); this.#a = stack.use(connect()); if (coin()) throw new Error(); this.#all = stack.move(); }
      [Symbol.dispose]() { this.#all.dispose(); }
    }
    class Named { #c = connect(); close() { this.#c.close(); } }
    class Given { constructor(private c: Conn) {} ping() { this.c.send(); } }
    class Elements implements Disposable {
      #map = new Map<string, Conn>(); #jobs: { conn: Conn }[] = [];
      add(key: string) { this.#map.set(key, connect()); this.#jobs.push({ conn: connect() }); }
      [Symbol.dispose]() { for (const [, c] of this.#map) c.close(); this.#jobs.forEach(({ conn }) => conn.close()); this.#map.clear(); }
    }
    class Unknown { #c = connect(); constructor() { adopt(this.#c); } }
    class Base { protected c = connect(); } class Below extends Base { close() { this.c.close(); } }
    class Holder { c = connect(); } function user() { const holder = new Holder(); holder.c.close(); }
    class Session { hasEnded = false; async endSession() { this.hasEnded = true; } async [Symbol.asyncDispose]() { await this.endSession(); } }
    class Cursor { #s?: Session = new Session(); async rewind() { if (this.#s && !this.#s.hasEnded) await this.#s.endSession(); this.#s = undefined; } }
    class Brief { #c?: Conn; run() { this.#c = connect(); try { work(); } finally { this.#c.close(); } } }`,
  overrides: `
    import { PassThrough } from "node:stream";
    class Base implements Disposable { #c = connect(); [Symbol.dispose]() { this.#c.close(); } }
    class Skips extends Base { [Symbol.dispose]() { work(); } } // ~ require-destroy-chain
    class Calls extends Base { [Symbol.dispose]() { if (coin()) return; super[Symbol.dispose](); } }
    class Middle extends Base {} class Far extends Middle { [Symbol.dispose]() {} } // ~ require-destroy-chain
    abstract class Abstract { abstract [Symbol.dispose](): void } class First extends Abstract { [Symbol.dispose]() {} }
    class Empty { [Symbol.dispose]() {} } class Second extends Empty { [Symbol.dispose]() { work(); } }
    class Async { async [Symbol.asyncDispose]() { await later(); } }
    class AsyncSkips extends Async { async [Symbol.asyncDispose]() {} } // ~ require-destroy-chain
    class Stream extends PassThrough { async [Symbol.asyncDispose]() {} } // ~ require-destroy-chain
    class Idle { [Symbol.dispose]() {} async [Symbol.asyncDispose]() { await later(); } } // ~ require-destroy-chain
    class Busy extends Idle { [Symbol.dispose]() { void this[Symbol.asyncDispose](); } }
    class Floats extends Async { async [Symbol.asyncDispose]() { super[Symbol.asyncDispose](); } } // ~ no-unawaited-destroy`,
  "an overwritten field": `
    class Client implements Disposable {
      #c = connect();
      #maybe?: Conn;
      reconnect() { this.#c = connect(); } // ~ no-leak
      replace() { this.#c.close(); this.#c = connect(); }
      swap() { const old = this.#c; this.#c = connect(); old.close(); }
      halfSwap() { const old = this.#c; this.#c = connect(); old.send(); } // ~ no-leak
      detach() { const old = this.#c; this.#c = connect(); return old; }
      open() { this.#maybe = connect(); }
      lazy() { return (this.#maybe ??= connect()); }
      tested() { if (!this.#maybe) this.#maybe = connect(); }
      refresh() { this.#maybe = connect(); } // ~ no-leak
      restart() { this.stop(); this.#maybe = connect(); }
      stop() { this.#maybe?.close(); this.#maybe = undefined; }
      reset() { this.#maybe = undefined; } // ~ no-leak
      [Symbol.dispose]() { this.#c.close(); this.stop(); }
    }
    class Borrower { c?: Conn; point(c: Conn) { this.c = c; } reset() { this.c = undefined; } }`,
  "an element removed and dropped": `
    class Pool implements Disposable {
      #list: Conn[] = [];
      #map = new Map<string, Conn>();
      grow(key: string) { this.#list.push(connect()); this.#map.set(key, connect()); }
      shrink() { this.#list.pop(); } // ~ no-leak
      peekOff() { const c = this.#list.shift(); c?.send(); } // ~ no-leak
      cut(i: number) { this.#list.splice(i, 1); } // ~ no-leak
      evict(key: string) { this.#map.delete(key); } // ~ no-leak
      wipe() { this.#map.clear(); } // ~ no-leak
      truncate() { this.#list.length = 0; } // ~ no-leak
      renew() { this.#list = []; } // ~ no-leak
      sift() { this.#list = this.#list.filter((c) => c.send() > 0); } // ~ no-leak
      shrinkWell() { this.#list.pop()?.close(); }
      take() { return this.#list.shift(); }
      cutWell(i: number) { const [c] = this.#list.splice(i, 1); c?.close(); }
      evictWell(key: string) { this.#map.get(key)?.close(); this.#map.delete(key); }
      takeKey(key: string) { const c = this.#map.get(key); this.#map.delete(key); return c; }
      release(c: Conn) { this.#list.splice(this.#list.indexOf(c), 1); }
      rotate() { const c = this.#list.shift(); if (c) this.#list.push(c); }
      [Symbol.dispose]() { for (const c of this.#list.splice(0)) c.close(); this.#map.forEach((c) => c.close()); this.#map.clear(); }
    }
    class Index { #seen: Conn[] = []; note(c: Conn) { this.#seen.push(c); } trim() { this.#seen.shift(); } }`,
  "a constructor that throws": `
    class Late implements Disposable {
      #c: Conn;
      constructor(port: number) {
        this.#c = connect(); // ~ no-leak
        if (port < 0) throw new RangeError();
      }
      [Symbol.dispose]() { this.#c.close(); }
    }
    class Field implements Disposable {
      #c = connect(); // ~ no-leak
      constructor() { if (coin()) die(); }
      [Symbol.dispose]() { this.#c.close(); }
    }
    class Early implements Disposable {
      #c: Conn;
      constructor() { if (coin()) throw new Error(); this.#c = connect(); }
      [Symbol.dispose]() { this.#c.close(); }
    }
    class Careful implements Disposable {
      #a = connect(); #b = connect();
      constructor() {
        if (coin()) { this.#a.close(); this.#b.close(); throw new Error(); }
        try { work(); } catch (error) { this[Symbol.dispose](); throw error; }
      }
      [Symbol.dispose]() { this.#a.close(); this.#b.close(); }
    }`,
  "a field used after its disposal": `
    class Client implements Disposable {
      #c = connect();
      bad() { this.#c.close(); this.#c.send(); } // ~ no-use-after-move
      good() { this.#c.close(); this.#open(); this.#c.send(); }
      #open() { this.#c = connect(); }
      [Symbol.dispose]() { this.#c.close(); }
    }`,
  "asynchronous cleanup": `
    import { rm } from "node:fs/promises";
    class Sync implements Disposable {
      constructor(private a: Pipe, private b: Pipe) {}
      [Symbol.dispose]() {
        this.a.close(); // ~ no-unawaited-destroy
        void this.b[Symbol.asyncDispose](); // ~ no-unawaited-destroy
        rm("scratch").catch(() => {}); // ~ no-unawaited-destroy
      }
    }
    class Both {
      [Symbol.dispose]() { void this[Symbol.asyncDispose]().catch(() => {}); }
      async [Symbol.asyncDispose]() { await later(); }
    }
    async function floats() { const pipe = await openPipe(); pipe.close(); } // ~ no-unawaited-destroy
    async function inFinally() { const pipe = await openPipe(); try { work(); } finally { pipe[Symbol.asyncDispose](); } } // ~ no-unawaited-destroy
    async function stack() { const all = new AsyncDisposableStack(); all.disposeAsync(); } // ~ no-unawaited-destroy
    function each(pipes: Pipe[]) { pipes.forEach((pipe) => pipe.close()); } // ~ no-unawaited-destroy
    function eachAsync(pipes: Pipe[]) { pipes.forEach(async (pipe) => { await pipe.close(); }); } // ~ no-unawaited-destroy
    function deferred(pipe: Pipe) { using all = new DisposableStack(); all.defer(() => pipe.close()); } // ~ no-unawaited-destroy
    function all(pipes: Pipe[]) { return Promise.all(pipes.map((pipe) => pipe.close())); }
    function onPurpose(pipe: Pipe, other: Pipe) { void pipe.close(); other.close().catch(() => {}); }`,
});
