import { compileFixture } from "ts-dtor/testing";
import { expect, test } from "vitest";

const PRELUDE = `
  import { AsyncDestructible, AsyncRc, Destructible, destroyer, destructor, move, own, OwnedMap } from "ts-dtor";
  import { Rc, Unique, untilExit } from "ts-dtor";
  class Item extends Destructible {
    constructor(readonly name: string) { super(); }
    [destructor]() { console.log("~" + this.name); }
  }
  class Slow extends AsyncDestructible {
    async [destructor]() { await new Promise((done) => setTimeout(done)); console.log("~slow"); }
  }
  class Foreign { close() { console.log("closed"); } }
  export const closeForeign = destroyer((foreign: Foreign) => foreign.close());`;

function printed(program) {
  const { diagnostics, output, stderr, exitCode } = compileFixture({ "main.ts": PRELUDE + program });
  expect({ diagnostics, stderr, exitCode }).toEqual({ diagnostics: [], stderr: "", exitCode: 0 });
  return output.trim().split("\n");
}

test("untilExit keeps every kind of destructible value", () => {
  const program = `
    const items = untilExit([new Item("first")]);
    class Registry { static foreign = untilExit(new Foreign()); static slow = untilExit({ slow: new Slow() }); }
    { using moved = new Item("moved"); untilExit(move(moved)); }
    items.push(new Item("pushed"));
    process.on("exit", () => console.log("exit"));`;
  expect(printed(program)).toEqual(["~moved", "~slow", "exit", "closed", "~pushed", "~first"]);
});

test("the compiler knows what the owners lend and what they give", () => {
  const program = `
    using map = new OwnedMap<string, Item>();
    map.set("a", new Item("a")).set("b", new Item("b"));
    using shared = new Rc(own([new Item("shared")]));
    using slot = new Unique(own(new Foreign()));
    await using slow = new AsyncRc(new Slow());
    console.log(map.get("a")?.name, shared.clone().count, shared.weak().upgrade()?.count, slow.clone().count);
    console.log(shared.count, slow.count);
    { using taken = map.take("b"); }`;
  expect(printed(program)).toEqual(["a 2 3 2", "1 1", "~b", "~slow", "closed", "~shared", "~a"]);
});
