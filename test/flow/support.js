// Runs the analysis on programs held in memory. A line that ends in `// ~ rule` must get that finding, and
// one that ends in `// ! rule` must get it as a compile error too. No other line may get any.
import path from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { analyze } from "../../analysis/index.ts";
import { ANALYSIS_OPTIONS, memoryProgram } from "../support/memory-program.js";

const root = fileURLToPath(new URL("memory", import.meta.url));

/** Globals, so that a case needs no imports. Only the programs about records include ts-dtor. */
export const PLAIN = {
  "globals.d.ts": `
    interface Conn extends Disposable { send(text?: string): number; query(): Promise<string>; close(): void }
    interface Pipe extends AsyncDisposable { write(): Promise<void>; close(): Promise<void> }
    declare function connect(): Conn;
    declare function openPipe(): Promise<Pipe>;
    declare function tryConnect(): Conn | undefined;
    declare function adopt(conn: Conn): void;
    declare function coin(): boolean;
    declare function work(): void;
    declare function later(): Promise<void>;
    declare function die(): never;`,
};

export const RECORDS = {
  ...PLAIN,
  "library.ts": `
    import { AsyncDestructible, Destructible, type Owned, type Ref } from "ts-dtor";
    export class Lock extends Destructible {
      constructor(readonly name = "") { super(); }
      touch(): string { return this.name; }
      async wait(): Promise<string> { return this.name; }
      rename(): this { return this; }
      *lines(): Generator<string> { yield this.name; }
    }
    export class Door extends Destructible {
      lock = new Lock();
      spare: Lock | undefined;
      peek(): Ref<Lock> { return this.lock; }
    }
    export class Guest extends Destructible {
      constructor(public lock: Ref<Lock>) { super(); }
    }
    export class Db extends AsyncDestructible { async run(): Promise<void> {} }
    export declare function sink(lock: Owned<Lock>): void;
    export declare function sinkDb(db: Owned<Db>): Promise<void>;
    export declare function look(lock: Lock): void;`,
};

const IMPORTS =
  'import { ambientArray, makeArray, Region, scratch, Vector, copyOut, withRegion } from "ts-dtor/alloc"; ' +
  "import { AsyncDestructible, Destructible, destroy, destroyer, destructible, destructor, isDestroyed, leak, move, " +
  'onDestroy, own, OwnedMap, Rc, scope, Unique, untilExit, type Manual, type Owned, type Ref } from "ts-dtor"; ' +
  'import { Db, Door, Guest, Lock, look, sink, sinkDb } from "./library.js";';

export const withImports = (code) => IMPORTS + code;

const parsed = new Map();

export function load(files, settings) {
  const texts = new Map(Object.entries(files).map(([name, text]) => [path.join(root, name), text]));
  const program = memoryProgram(root, texts, ANALYSIS_OPTIONS, parsed);
  const file = (name) => program.getSourceFile(path.join(root, name));
  const typeErrors = (name) =>
    [...program.getSyntacticDiagnostics(file(name)), ...program.getSemanticDiagnostics(file(name))].map((error) =>
      ts.flattenDiagnosticMessageText(error.messageText, "\n"),
    );
  return { program, file, typeErrors, analysis: analyze(ts, program, settings) };
}

function marksOf(file, findings, sign) {
  return findings.map((finding) => {
    const { line } = file.getLineAndCharacterOfPosition(finding.span?.start ?? finding.node.getStart());
    return `${line + 1} ${sign(finding)} ${finding.rule}`;
  });
}

/** One test for each entry of `cases`. They share a program. */
export function suite(title, cases, { files = PLAIN, settings } = {}) {
  const prepare = "library.ts" in files ? withImports : (code) => code;
  const sources = Object.fromEntries(Object.values(cases).map((code, index) => [`case${index}.ts`, prepare(code)]));
  let loaded;
  describe(title, () => {
    Object.keys(cases).forEach((name, index) => {
      test(name, () => {
        loaded ??= load({ ...files, ...sources }, settings);
        const file = loaded.file(`case${index}.ts`);
        const typeErrors = loaded.typeErrors(`case${index}.ts`);
        expect(typeErrors.length, typeErrors.join("\n")).toBe(0);
        const expected = file.text
          .split("\n")
          .flatMap((line, at) => [...line.matchAll(/\/\/ ([~!] [a-z-]+)/g)].map((mark) => `${at + 1} ${mark[1]}`));
        const errors = loaded.analysis.compileErrors(file);
        const findings = loaded.analysis.findings(file);
        const stopsBuild = (finding) => errors.some(({ node, rule }) => node === finding.node && rule === finding.rule);
        const found = marksOf(file, findings, (finding) => (stopsBuild(finding) ? "!" : "~"));
        const quoted = (mark) => `${mark}: ${file.text.split("\n")[parseInt(mark) - 1].trim()}`;
        const problems = [
          ...expected.filter((mark) => !found.includes(mark)).map((mark) => `missing ${quoted(mark)}`),
          ...found.flatMap((mark, at) =>
            expected.includes(mark) ? [] : `extra ${quoted(mark)}\n  ${findings[at].message}`,
          ),
        ];
        expect(problems.length, problems.join("\n")).toBe(0);
        expect(findings.filter(stopsBuild).length).toBe(errors.length);
      });
    });
  });
}
