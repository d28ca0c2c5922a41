// After every edit of a seeded sequence, each kind of rebuild must agree with a clean build.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { edits, layouts } from "./support/edits.js";
import { BORROWED, eventually, PAIRS, Project, succeeded, tsconfig } from "./support/project.js";

const SEED = Number(process.env.EDIT_SEED ?? 1);
const ROUNDS = Number(process.env.EDIT_ROUNDS ?? 2);
const SERVICE = "dist/cjs/integrations/service/workspace.js";

/** Runs ts-patch's compiler as `tspc` does, but in this process. Nothing outlives a run but what is on disk. */
function tspc(project, ...args) {
  const ts = project.require("ts-patch/compiler");
  let output = "";
  const system = { ...ts.sys, write: (text) => (output += text), exit() {}, getCurrentDirectory: () => project.root };
  ts.executeCommandLine(system, () => {}, [...args, project.path("tsconfig.json")]);
  return errorsIn(output);
}

const errorsIn = (output) => [...new Set(output.split("\n").filter((line) => line.includes("error TS")))].sort();

/** TypeScript leaves the output of a deleted source behind, so only the files of the clean build are compared. */
function expectSameOutput(project, clean, step) {
  const expected = Object.entries(clean.tree("out")).filter(([name]) => !name.endsWith(".tsbuildinfo"));
  expect(expected.length).toBeGreaterThan(0);
  expect(project.tree("out"), step).toMatchObject(Object.fromEntries(expected));
}

const describeStep = (index, files) => `step ${index}: ${JSON.stringify(files)}`;

describe.each(PAIRS)("%s TypeScript and ts-patch", (home) => {
  const seed = SEED + PAIRS.indexOf(home);

  test("--incremental, --incremental --noEmit and --watch", async () => {
    // With declarations TypeScript knows every signature from the start, and redoes the fewest files.
    const layout = layouts.single({ declaration: home === "current" });
    const [clean, incremental, checking, watched] = Array.from({ length: 4 }, () => new Project({}, { home }));
    const seen = { errors: new Set(), outputs: new Set() };
    let watcher;
    for (const [index, files] of [...edits(seed, ROUNDS, layout)].entries()) {
      const step = describeStep(index, files);
      if (watcher) watcher.output = "";
      for (const project of [clean, incremental, checking, watched]) project.write(files);
      watcher ??= watched.start(watched.bin("tspc"), "--watch", "--preserveWatchOutput");

      clean.write({ out: undefined });
      const errors = tspc(clean, "-p");
      expect(tspc(incremental, "--incremental", "-p"), step).toEqual(errors);
      expectSameOutput(incremental, clean, step);
      expect(tspc(checking, "--incremental", "--noEmit", "-p"), step).toEqual(errors);
      await eventually(() => {
        const report = watcher.output.split(/Starting .*compilation/).at(-1);
        expect(report, step).toContain("Watching for file changes");
        expect(errorsIn(report), step).toEqual(errors);
        expectSameOutput(watched, clean, step);
      });
      for (const error of errors) seen.errors.add(/\[([\w-]+)\]/.exec(error)?.[1]);
      seen.outputs.add(clean.read("out/app/owner.js")).add(clean.read("out/app/temporary.js"));
    }
    // The sequence is worth something only if it did change other files' findings and output.
    expect([...seen.errors].filter(Boolean).length).toBeGreaterThanOrEqual(3);
    expect(seen.outputs.size).toBeGreaterThan(4);
  });

  test("the language service behind the bundler plugins", () => {
    const [clean, watched] = [new Project({}, { home }), new Project({}, { home })];
    const module = watched.require.resolve("ts-dtor/package.json").replace("package.json", SERVICE);
    const { Workspace } = watched.require(module);
    const results = (workspace, project) =>
      Object.keys(project.tree("app"))
        .filter((name) => !name.endsWith(".d.ts"))
        .map((name) => workspace.compile(project.path(`app/${name}`)))
        .map(({ output, errors }) => [output?.code, errors.map(({ start, messageText }) => [start, messageText])]);

    const workspace = new Workspace("javascript-bundler", {});
    for (const [index, files] of [...edits(seed + 20, ROUNDS / 2, layouts.single({}))].entries()) {
      for (const project of [clean, watched]) project.write(files);
      workspace.invalidate();
      const expected = results(new Workspace("javascript-bundler", {}), clean);
      expect(results(workspace, watched), describeStep(index, files)).toEqual(expected);
    }
  });

  test("-b with a referenced project", () => {
    const [clean, built] = [new Project({}, { home }), new Project({}, { home })];
    for (const [index, files] of [...edits(seed + 10, ROUNDS / 2, layouts.referenced)].entries()) {
      const step = describeStep(index, files);
      clean.write({ ...files, out: undefined });
      built.write(files);
      expect(tspc(built, "-b"), step).toEqual(tspc(clean, "-b"));
      expectSameOutput(built, clean, step);
    }
  });
});

test.each([["--incremental"], ["-b"]])("tspc %s writes only what an edit changes", async (flag) => {
  const project = Project.app({ "tsconfig.json": tsconfig({ incremental: true, declaration: true }) });
  const writtenAt = (name) => fs.statSync(project.path(`out/${name}.js`)).mtimeMs;
  succeeded(await project.tool("tspc", flag));
  const before = writtenAt("socket");
  project.borrowSocket();
  succeeded(await project.tool("tspc", flag));
  expect((await project.report()).destroyed).toBe(BORROWED);
  expect(writtenAt("socket")).toBe(before);
});

test("tspc -b --watch follows a type in a referenced project", async () => {
  const [files] = edits(0, 0, layouts.referenced);
  const project = new Project(files);
  const watcher = project.start(project.bin("tspc"), "-b", "--watch", "--preserveWatchOutput", "--extendedDiagnostics");
  // With -b, TypeScript says "Watching for file changes" before it does. It watches the library before the application.
  await eventually(() => expect(watcher.output).toMatch(/FileWatcher:: Added.*owner\.ts/));
  expect(project.read("out/app/owner.js")).toContain("leaf");
  project.write({ "lib/leaf.ts": "export class Leaf {}" });
  await eventually(() => expect(project.read("out/app/owner.js")).not.toContain("leaf"));
});
