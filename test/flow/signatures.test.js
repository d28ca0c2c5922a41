import { suite } from "./support.js";

suite("results that depend on a call's arguments", {
  "type parameters": `
      declare function create<T>(make: new () => T): T;
      declare function createLike<T>(model: T): typeof model;
      declare function createFor<T>(key: T): Conn;
      declare const Link: new () => Conn;
      function inferred() { const c = create(Link); c.send(); } // ~ no-leak
      function data() { const d = create(Date); d.getTime(); }
      function queried() { const d = createLike(new Date()); d.getTime(); }
      function fixed() { const c = createFor("a"); c.send(); } // ~ no-leak`,
  "tables of replies": `
      interface Replies { size: { bytes: number }; open: Conn }
      interface Loose { raw: any; open: Conn }
      interface Indexed { [name: string]: object; open: Conn }
      interface Data { size: { bytes: number }; name: string }
      declare function createReply<K extends keyof Replies>(name: K): Promise<Replies[K]>;
      declare function createLoose<K extends keyof Loose>(name: K): Promise<Loose[K]>;
      declare function createIndexed<K extends keyof Indexed>(name: K): Promise<Indexed[K]>;
      declare function ask<K extends keyof Data>(name: K, via: Conn): Promise<Data[K]>;
      async function data() { await createReply("size"); }
      async function resource() { await createReply("open"); } // ~ no-leak
      async function loose() { await createLoose("open"); } // ~ no-leak
      async function indexed() { await createIndexed("open"); } // ~ no-leak
      function pending() { using c = connect(); return ask("size", c); } // ~ no-escape`,
});
