import path from "node:path";
import { compileFixture } from "ts-dtor/testing";
import ts from "typescript";
import { describe, expect, test } from "vitest";

const directory = path.resolve(import.meta.dirname, "../../fixtures");
const PRELUDE = `import { Destructible, destructor, invariant, move, type Owned } from "ts-dtor";
class Item extends Destructible {
  constructor(readonly name: string) { super(); }
  read() { return this.name; }
  [destructor]() { console.log("~" + this.name); }
}
`;

function run(files, options) {
  const result = compileFixture(typeof files === "string" ? { "main.ts": files } : files, { directory, ...options });
  expect({ diagnostics: result.diagnostics, stderr: result.stderr }).toEqual({ diagnostics: [], stderr: "" });
  return { ...result, lines: result.output.trim().split("\n") };
}

test("code that does not opt in gains no import, even with importHelpers", () => {
  const source = `export {};\n{ using a = { [Symbol.dispose]() { console.log("~a"); } }; }`;
  const { code, lines } = run(source, { compilerOptions: { target: "esnext", noEmitHelpers: true } });
  expect(lines).toEqual(["~a"]);
  expect(code).not.toMatch(/import|require|using a/);
});

test("globals that a module shadows", () => {
  const { lines } = run(`
    const real = globalThis.Symbol;
    export class Symbol {}
    export class TypeError {}
    const Error = 1, Object = 2, SuppressedError = 3;
    try {
      using a = { [real.dispose]() { throw "a"; } } as any, b = 1 as any;
    } catch (error: any) { console.log(error.name, error.error, error.suppressed.name); }`);
  expect(lines).toEqual(["SuppressedError a TypeError"]);
});

describe.each(["esm", "commonjs"])("a module-level using in %s", (format) => {
  test("keeps exports live and functions hoisted", () => {
    const { lines } = run(
      {
        "main.ts": `import fallback, { count, bump, Shape, Space } from "./scoped.js"; bump(); console.log(count, Shape.name, fallback, Space.Inner.name, Space.size);`,
        "scoped.ts": `using _ = { [Symbol.dispose]() { console.log("~module"); } };
          export let count = Number(1);
          export function bump() { count++; }
          export class Shape extends Object {}
          export namespace Space { export class Inner extends Object {} export const size = Number(3); }
          export default String(count);`,
      },
      { format },
    );
    expect(lines).toEqual(["~module", "2 Shape 1 Inner 3"]);
  });

  test("keeps the name of a default class", () => {
    const files = {
      "main.ts": `import Default from "./scoped.js"; console.log(Default.name);`,
      "scoped.ts": `using _ = null; export default class extends Object {}`,
    };
    expect(run(files, { format }).lines).toEqual(["default"]);
  });

  test.each([
    "export const a = fail();",
    "export class A extends fail() {}",
    "namespace N { fail(); }",
    "export default fail();",
  ])("is disposed when this throws: %s", (statement) => {
    const source = `function fail(): any { throw new Error("stop"); }
        using _ = { [Symbol.dispose]() { console.log("~module"); } };
        ${statement}
        console.log("unreached"); export {};`;
    const { output, stderr } = compileFixture({ "main.ts": source }, { directory, format });
    expect(output).toBe("~module\n");
    expect(stderr).toContain("Error: stop");
  });
});

test("guards: false removes the checks and nothing else", () => {
  const source = `${PRELUDE}
    class Box extends Destructible { item = new Item("item"); [invariant]() { return false; } size() { return 1; } }
    const box: any = new Box();
    box[Symbol.dispose]();
    console.log(box.size());`;
  const { lines, code } = run(source, { transformerOptions: { guards: false } });
  expect(lines).toEqual(["~item", "1"]);
  expect(code).not.toMatch(/unusable|checked/);
});

describe.each(["es2020", "es2022"])("decorators, for %s", (target) => {
  const uses = `
    @replace class Host extends Destructible {
      @mark first = new Item("first");
      second = new Item("second");
      @mark work() { return 1; }
      [destructor]() { console.log("host"); }
    }
    { using host = new Host(); host.work(); }`;

  test("standard", () => {
    const source = `${PRELUDE}
      function replace<T extends new (...args: any[]) => object>(base: T, _: unknown) { return class extends base {}; }
      function mark(_: unknown, _context: unknown) {}${uses}`;
    expect(run(source, { compilerOptions: { target } }).lines).toEqual(["host", "~second", "~first"]);
  });

  test("experimental, with the metadata that injectors read", () => {
    const source = `${PRELUDE}
      (Reflect as any).metadata = (key: string) => (_: unknown, member?: string) => { if (!member) console.log(key); };
      function replace<T extends new (...args: any[]) => object>(base: T) { return class extends base {}; }
      function mark(_: unknown, _key: string) {}${uses}
      @replace class Broken extends Destructible { item = new Item("item"); size: number = JSON.parse("{"); }
      try { using _ = new Broken(); } catch { console.log("caught"); }`;
    const compilerOptions = { target, experimentalDecorators: true, emitDecoratorMetadata: true };
    expect(run(source, { compilerOptions }).lines).toEqual(["host", "~second", "~first", "~item", "caught"]);
  });
});

test("JSX", () => {
  const source = `/** @jsx element */\n${PRELUDE}
    declare global { namespace JSX { interface IntrinsicElements { [name: string]: any } } }
    const element = (tag: string, props: any, child: string) => console.log(tag, props.title, child);
    { using item = new Item("item"); <p title={new Item("title").read()}>{item.read()}</p>; }`;
  expect(run({ "main.tsx": source }, { compilerOptions: { jsx: "react" } }).lines).toEqual([
    "p title item",
    "~title",
    "~item",
  ]);
});

test("stack traces point at the user's lines", () => {
  const source = `${PRELUDE}
class Loud extends Destructible {
  [destructor]() { throw new Error("loud"); }
}
class Host extends Destructible {
  loud = new Loud();
}
function work(item: Owned<Item>) {
  using host = new Host();
  console.log(item.read());
}
process.setSourceMapsEnabled(true);
try { work(new Item("a")); } catch (error: any) { console.log(error.stack); }`;
  const { output } = run(
    { "main.ts": `process.setSourceMapsEnabled(true); await import("./traced.js"); export {};`, "traced.ts": source },
    { compilerOptions: { inlineSourceMap: true } },
  );
  const lineOf = (text) => source.split("\n").findIndex((line) => line.includes(text)) + 1;
  const lines = [...output.matchAll(/traced\.ts:(\d+)/g)].map((match) => Number(match[1]));
  expect(lines).toEqual(['"loud"', '"loud"', "loud = new", "using host", "try { work"].map(lineOf));
});

test("emitted code grows linearly with scopes and exits", () => {
  const sizeOf = (count) => {
    const scopes = Array.from(
      { length: count },
      (_, i) => `{ using v${i} = new Item(""); if (n === ${i}) return new Item("");`,
    );
    const source = `${PRELUDE} export function f(n: number) { ${scopes.join("\n")} ${"}".repeat(count)} }`;
    return compileFixture({ "main.ts": source }, { directory, run: false }).code.replace(/\s+/g, "").length;
  };
  expect(sizeOf(100)).toBeLessThan(sizeOf(10) * 11);
});

test("a class that was not compiled says so, also below a compiled one", () => {
  const { lines } = run(`${PRELUDE}
    for (const base of [Destructible, Item]) {
      try { new Function("Base", "new (class Plain extends Base {})()")(base); } catch (error) { console.log(String(error)); }
    }
    try { new Function("move", "move(1)")(Reflect.get(await import("ts-dtor"), "move")); } catch (error) { console.log(String(error)); }`);
  expect(lines).toHaveLength(3);
  for (const line of lines) expect(line).toMatch(/^NotTransformedError: .*"ts-dtor\/transformer"/);
});

test("two copies of the runtime accept each other's records", () => {
  const { lines } = run({
    "main.ts": `import { isDestroyed, onDestroy } from "ts-dtor"; import { Other } from "./other.cjs";\n${PRELUDE}
      class Derived extends Other { item = new Item("item"); inner = new Other(); }
      const derived: any = new Derived();
      onDestroy(derived, () => console.log("action"));
      derived[Symbol.dispose]();
      console.log(isDestroyed(derived.inner));`,
    "other.cts": `import { Destructible, destructor } from "ts-dtor";
      export class Other extends Destructible { [destructor]() { console.log("other"); } }`,
  });
  expect(lines).toEqual(["action", "other", "~item", "other", "true"]);
});

test("declaration files are those of plain TypeScript", () => {
  const file = path.join(directory, "support/trace.ts");
  const { files } = compileFixture(file, { run: false, compilerOptions: { declaration: true } });
  const options = { declaration: true, emitDeclarationOnly: true, module: ts.ModuleKind.NodeNext, types: [] };
  let plain;
  ts.createProgram([file], options).emit(undefined, (_name, text) => (plain = text));
  expect(files["trace.d.ts"]).toBe(plain);
});

test("a mixin can be described in a declaration file", () => {
  const source = `${PRELUDE}
    export const Logged = <B extends new (...args: any[]) => Destructible>(base: B) =>
      class extends base { [destructor]() {} };`;
  expect(run(source, { compilerOptions: { declaration: true } }).files["main.d.ts"]).toContain("[destructor](): void");
});
