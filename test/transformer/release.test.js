import path from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { attach } from "../../transformer/host/attach.ts";
import { memoryProgram } from "../support/memory-program.js";

const root = path.join(import.meta.dirname, "memory");
const OPTIONS = { target: ts.ScriptTarget.ES2022, lib: ["lib.es5.d.ts"], types: [], declaration: true };
const parsed = new Map();

function attached() {
  const texts = ["a", "b"].map((name) => [
    path.join(root, `${name}.ts`),
    `export const ${name} = 1;\n{ using x = null; }`,
  ]);
  const program = memoryProgram(root, new Map(texts), OPTIONS, parsed);
  attach(ts, program);
  return program;
}

function emit(program, transformers) {
  const written = {};
  program.emit(undefined, (name, text) => (written[path.basename(name)] = text), undefined, false, transformers);
  return written;
}

test("releasing printed files leaves the program whole", () => {
  const program = attached();
  const first = emit(program);
  expect(first["a.js"]).toContain("Symbol.dispose");
  expect(first["a.d.ts"]).toContain("const a");
  expect(emit(program)).toEqual(first);
});

test.each(["before", "after"])("a file that another %s transformer has seen is not released", (when) => {
  const seen = [];
  emit(attached(), { [when]: [() => (file) => (seen.push(file), file)] });
  expect(seen.map((file) => file.statements.length > 0)).toEqual([true, true]);
});
