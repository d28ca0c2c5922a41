import { fileURLToPath } from "node:url";
import { Linter } from "eslint";
import tseslint from "typescript-eslint";
import { expect, it } from "vitest";
import { importDirections } from "../../scripts/import-directions.mjs";

const cwd = fileURLToPath(new URL("../..", import.meta.url));
const config = {
  files: ["**/*.ts"],
  languageOptions: { parser: tseslint.parser },
  plugins: { project: { rules: { importDirections } } },
  rules: { "project/importDirections": "error" },
};

it.each([
  ["runtime/alloc/a.ts", 'import "../drop.js";', undefined],
  ["runtime/a.ts", 'import "../analysis/index.js";', "runtime/ must not import analysis/."],
  ["runtime/a.ts", 'await import("node:fs");', "runtime/ must not import Node's own modules."],
  ["runtime/a.ts", 'export * from "unplugin/vite";', "runtime/ must not import unplugin."],
  ["analysis/a.ts", 'import type TS from "typescript";', undefined],
  ["analysis/a.ts", 'import ts from "typescript";', expect.stringContaining("may only `import type`")],
  ["eslint-plugin/a.ts", 'import "../analysis/index.js";', undefined],
  ["eslint-plugin/a.ts", 'import "../transformer/index.js";', "eslint-plugin/ must not import transformer/."],
])("checks the direction in %s of %s", (file, code, problem) => {
  expect(new Linter({ cwd }).verify(code, config, cwd + file)[0]?.message).toEqual(problem);
});
