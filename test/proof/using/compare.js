// Runs modules as they are on Node 24, where `using` is native, and compiled, and compares the traces.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { compileFixture } from "ts-dtor/testing";
import { nodeExecutable } from "../../support/tools.js";
import { firstDifference } from "../choices.js";
import { generateModule } from "./generate.js";

const here = import.meta.dirname;
const RUNS = 8;

function tracesOf(node, texts, extension) {
  const folder = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "ts-dtor-using-")));
  try {
    const files = texts.map((_, index) => path.join(folder, `${index}.${extension}`));
    files.forEach((file, index) => fs.writeFileSync(file, texts[index]));
    const args = [path.join(here, "driver.mjs"), String(RUNS), ...files];
    return JSON.parse(
      execFileSync(node, args, { encoding: "utf8", maxBuffer: 1 << 29, stdio: "pipe", timeout: 200_000 }),
    );
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

function compileAll(sources, { format, target }) {
  const texts = Object.fromEntries(sources.map((source, index) => [`m${index}.ts`, source]));
  texts["globals.d.ts"] = fs.readFileSync(path.join(here, "globals.d.ts"), "utf8");
  const compilerOptions = { target, types: [], useDefineForClassFields: true };
  const { files, diagnostics } = compileFixture(texts, { format, compilerOptions, directory: here, run: false });
  return sources.map((_, index) => ({
    code: files[`m${index}.js`],
    // The programs are loosely typed. Only ts-dtor's own errors, which start with a rule's name, count.
    errors: diagnostics.filter((text) => text.startsWith(`m${index}.ts`) && /: \[[a-z-]+\] /.test(text)),
  }));
}

/** For each tape, how its compiled module departs from the standard, or `undefined`. */
export function departures(batch, { format, target }) {
  const features = { topLevelAwait: format === "esm", earlyReads: format === "esm" };
  const sources = batch.map((tape) => generateModule(tape, features));
  const references = batch.map((tape) => generateModule(tape, { ...features, native: true }));
  const compiled = compileAll(sources, { format, target });
  const native = tracesOf(nodeExecutable(24), references, "mjs");
  const codes = compiled.map(({ code }) => code);
  const ours = [nodeExecutable(24), process.execPath].map((node) =>
    tracesOf(node, codes, format === "esm" ? "mjs" : "cjs"),
  );
  const comparable = (trace) =>
    format === "esm" ? trace : trace.filter((event) => !event.startsWith("export default"));

  function problemOf({ code, errors }, index) {
    if (native[index][0].includes("threw SyntaxError")) return "the source is not valid JavaScript";
    if (errors.length > 0) return errors.join("\n");
    if (/\busing \w|__addDisposableResource|ts-dtor/.test(code)) return `not lowered by ts-dtor alone:\n${code}`;
    return ours
      .flatMap((traces) => traces[index].map((trace, run) => firstDifference(comparable(native[index][run]), trace)))
      .find(Boolean);
  }
  return compiled.map(problemOf).map((problem, index) => problem && `${problem}\n\n${sources[index]}`);
}
