import { compileFixture } from "ts-dtor/testing";
import { expect, test } from "vitest";

test("all that an excused value owns is excused, and looking into it destroys nothing", () => {
  const { diagnostics, output, stderr } = compileFixture({
    "main.ts": `
      import { AsyncDestructible, Destructible, destroyer, destructible, leak, own, Rc, untilExit, type Ref } from "ts-dtor";
      import { Region } from "ts-dtor/alloc";
      import { detectLeaks } from "ts-dtor/testing";

      class Part extends Destructible {}
      class Borrowed extends Destructible {}
      class Foreign { close() { console.log("closed"); } }
      class Plain { [Symbol.dispose]() { console.log("disposed"); } }
      export const closeForeign = destroyer((foreign: Foreign) => foreign.close());
      type Either = { kind: "part"; part: Part } | { kind: "foreign"; foreign: Foreign };
      type List = { part: Part; next?: List };

      class Mixed extends destructible(Plain) { #part = new Part(); }
      class Whole extends AsyncDestructible {
        mixed = new Mixed();
        either: Either[] = [{ kind: "part", part: new Part() }, { kind: "foreign", foreign: new Foreign() }];
        byName = new Map([["a", new Set([new Part()])]]);
        list: List = { part: new Part(), next: { part: new Part() } };
        others = { plain: new Plain(), foreign: new Foreign() };
        shared = new Rc(own([new Part()]));
        again = this.shared.clone();
        union = new Rc(own<Either>({ kind: "part", part: new Part() }));
        region = new Region();
        constructor(readonly borrowed: Ref<Borrowed>) {
          super();
          this.region.adopt(new Part());
        }
      }

      const hooks: Record<string, () => void> = {};
      detectLeaks({ beforeEach: (hook) => (hooks.before = hook), afterEach: (hook) => (hooks.after = hook) });
      hooks.before();
      const borrowed = new Borrowed();
      leak(new Whole(borrowed));
      leak(own({ part: new Part(), foreign: new Foreign() }));
      const ring: List = { part: new Part() };
      ring.next = ring;
      leak(ring);
      untilExit([new Part()]);
      try { hooks.after(); } catch (error) { console.log(...(error as Error).message.match(/\\w+ was created/g)!); }`,
  });
  expect({ diagnostics, output, stderr }).toEqual({ diagnostics: [], output: "Borrowed was created\n", stderr: "" });
});
