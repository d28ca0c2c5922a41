// The plugin runs from this checkout, beside TypeScript 6.0, while ESLint 9 parses with a TypeScript 5.9 of its own.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { installed } from "../support/tools.js";

const TOOLS = [
  "typescript@5.9.3",
  "ts-patch@3.3.0",
  "eslint@9.39.1",
  "@types/node@22.20.8",
  "typescript-eslint@8.76.0",
];

const FILES = {
  "tsconfig.json": JSON.stringify({
    compilerOptions: {
      strict: true,
      target: "es2022",
      module: "nodenext",
      lib: ["es2023", "esnext.disposable"],
      types: [],
    },
  }),
  "eslint.config.cjs": `
    const dtor = require("ts-dtor/eslint-plugin");
    const languageOptions = { parser: require("typescript-eslint").parser, parserOptions: { projectService: true } };
    module.exports = [{ files: ["*.ts"], languageOptions }, dtor.configs.recommended];`,
  "main.ts": `import { Destructible, destructor, invariant } from "ts-dtor";
    export class Cache extends Destructible {
      data: string[] | undefined = [];
      [invariant]() { return this.data !== undefined; }
      [destructor]() { this.data?.pop(); }
      /** @nogc */ copy() { return { ...this }; }
    }`,
};

it("reads types with the parser's copy of TypeScript", () => {
  const tools = path.join(installed(...TOOLS), "node_modules");
  const cwd = fs.mkdtempSync(path.join(tmpdir(), "ts-dtor-eslint-"));
  onTestFinished(() => fs.rmSync(cwd, { recursive: true }));
  for (const [name, text] of Object.entries(FILES)) fs.writeFileSync(path.join(cwd, name), text);
  fs.mkdirSync(path.join(cwd, "node_modules"));
  fs.symlinkSync(fileURLToPath(new URL("../..", import.meta.url)), path.join(cwd, "node_modules/ts-dtor"), "junction");
  fs.symlinkSync(path.join(tools, "typescript-eslint"), path.join(cwd, "node_modules/typescript-eslint"), "junction");

  const eslint = path.join(tools, "eslint/bin/eslint.js");
  const { stdout, stderr } = spawnSync(process.execPath, [eslint, "--format", "json"], { cwd, encoding: "utf8" });

  expect(stderr).toBe("");
  const messages = JSON.parse(stdout).flatMap((result) => result.messages);
  expect(messages.map(({ line, ruleId }) => `${line} ${ruleId}`)).toEqual([
    "5 dtor/no-invariant-conflict",
    "6 dtor/no-gc",
    "6 dtor/no-copy",
  ]);
});
