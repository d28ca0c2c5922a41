import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { compileFixture } from "ts-dtor/testing";
import { expect, onTestFinished, test } from "vitest";

const root = path.resolve(import.meta.dirname, "../..");
const DOOR = `
  import { Destructible, destructor } from "ts-dtor";
  export class Door extends Destructible { open() {} [destructor]() { console.log("closed"); } }`;

/** A project with ts-dtor installed and no "type", in a folder with an awkward name. */
function project(files) {
  const folder = fs.mkdtempSync(path.join(tmpdir(), "my prôject (1) "));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  for (const [name, text] of Object.entries({ "package.json": "\uFEFF{}", ...files })) {
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    fs.writeFileSync(path.join(folder, name), text);
  }
  fs.mkdirSync(path.join(folder, "node_modules"));
  fs.symlinkSync(root, path.join(folder, "node_modules/ts-dtor"));
  fs.symlinkSync(path.join(root, "node_modules/@types"), path.join(folder, "node_modules/@types"));
  return folder;
}

test.each([
  [{}, /^import /m],
  [{ format: "commonjs" }, /require\(/],
  [{ compilerOptions: { module: "CommonJS", target: "es2020" } }, /require\(/],
])("source texts are compiled and run with %j", (options, pattern) => {
  const texts = { "main.ts": `import { Door } from "./lib/door.js"; { using _ = new Door(); }`, "lib/door.ts": DOOR };
  const { files, ...result } = compileFixture(texts, options);
  expect(Object.keys(files).sort()).toEqual(["lib/door.js", "main.js"]);
  expect(result).toEqual({ code: files["main.js"], diagnostics: [], output: "closed\n", stderr: "", exitCode: 0 });
  expect(result.code).toMatch(pattern);
});

test("a file gives the same result in any folder, and leaves the folder as it was", () => {
  const files = {
    "door.ts": DOOR,
    "src/data.txt": "data",
    "src/main.ts": `
      import fs from "node:fs";
      import { Door } from "../door.js";
      using _ = new Door();
      console.log(fs.readFileSync(new URL("data.txt", import.meta.url), "utf8"), import.meta.url);
      fs.writeFileSync("litter.txt", "");
      const wrong: number = "text";
      throw new Error("boom");`,
  };
  const [first, second] = [project(files), project(files)];
  const options = { compilerOptions: { sourceMap: true } };
  const result = compileFixture(path.join(first, "src/main.ts"), options);
  expect(compileFixture(pathToFileURL(path.join(second, "src/main.ts")), options)).toEqual(result);
  expect(result).toMatchObject({
    diagnostics: ["main.ts(7,13): error TS2322: Type 'string' is not assignable to type 'number'."],
    output: "data main.js\nclosed\n",
    stderr: expect.stringMatching(/^\s*Error: boom\n +at .*main\.ts:8:\d+\)?\n$/),
    exitCode: 1,
  });
  expect(fs.readdirSync(path.join(first, "src")).sort()).toEqual(["data.txt", "main.ts"]);
});

test("a changed declaration file is read again", () => {
  const directory = project({ "value.d.ts": "export const value: number;" });
  const texts = { "main.ts": `import { value } from "./value.js"; value.toFixed();` };
  expect(compileFixture(texts, { directory, run: false })).toMatchObject({ diagnostics: [], exitCode: null });
  fs.writeFileSync(path.join(directory, "value.d.ts"), "export const value: boolean;");
  expect(compileFixture(texts, { directory, run: false }).diagnostics).toHaveLength(1);
});

test("the transformer's options apply, and its errors are reported", () => {
  const texts = { "main.ts": `${DOOR}\nconst door = new Door(); [door][0]![Symbol.dispose](); [door][0]!.open();` };
  expect(compileFixture(texts).stderr).toContain("DestroyedError");
  expect(compileFixture(texts, { transformerOptions: { guards: false } }).stderr).toBe("");
  const misuse = { "main.ts": `import { destroy } from "ts-dtor";\nconst n = 1;\ndestroy(n);` };
  expect(compileFixture(misuse, { compilerOptions: { noEmitOnError: true } })).toMatchObject({
    diagnostics: [expect.stringMatching(/^main\.ts\(3,.*no-invalid-destroy/)],
    code: "",
    exitCode: null,
  });
});

test("a program that does not end is stopped", () => {
  expect(() => compileFixture({ "main.ts": "setInterval(() => {}, 1000);" }, { timeout: 300 })).toThrow(
    "still running",
  );
});

test.each([
  [["missing.ts"], 'cannot find "missing.ts"'],
  [[{}], "needs a source file"],
  [[undefined], "needs a source file"],
  [[{ "main.ts": "" }, { guards: false }], 'no option "guards"'],
  [[{ "main.ts": "" }, { format: "umd" }], 'Use "esm" or "commonjs"'],
  [[{ "main.ts": "" }, { compilerOptions: { target: "es1" } }], "--target"],
  [[{ "main.ts": "" }, { transformerOptions: { gaurds: false } }], "guards"],
])("%j is refused", (args, reason) => {
  expect(() => compileFixture(...args)).toThrow(reason);
});
