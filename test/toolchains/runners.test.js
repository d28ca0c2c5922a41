// vitest, Jest and `node --import ts-dtor/register`.
import { describe, expect, test } from "vitest";
import { nodeExecutable } from "../support/tools.js";
import { appSources, BORROWED, eventually, failure, OWNED, Project, recipe, succeeded } from "./support/project.js";
import { THROW_SITE, tsconfig, USE_AFTER_MOVE } from "./support/project.js";

describe("vitest", () => {
  const files = {
    "vite.config.js": recipe("Vite and vitest", "vite.config.js"),
    // The tsconfig does not list this file.
    "test/run.test.ts": `import { test } from "vitest";
import { Destructible, destructor } from "ts-dtor";
import { run } from "../src/run.js";
test("reports", () => {
  using reporter = new (class extends Destructible { [destructor]() { console.log(JSON.stringify(run())); } })();
});`,
  };

  test("runs tests, with source maps, and again when only a type changes", async () => {
    const project = Project.app(files);
    const watcher = project.start(project.bin("vitest"), "--watch");
    await eventually(() => expect(watcher.output).toContain("Waiting for file changes"));
    expect(watcher.output).toContain(`"${OWNED}"`);
    expect(watcher.output).toMatch(THROW_SITE);
    project.borrowSocket();
    await eventually(() => expect(watcher.output).toContain(`"${BORROWED}"`));
  });

  test("its module cache on disk does not go stale", async () => {
    const project = Project.app(files);
    const run = async () => succeeded(await project.tool("vitest", "run", "--experimental.fsModuleCache")).output;
    expect(await run()).toContain(`"${OWNED}"`);
    project.borrowSocket();
    expect(await run()).toContain(`"${BORROWED}"`);
  });
});

describe("ts-jest", () => {
  const config = recipe("ts-jest", "jest.config.js");
  const files = {
    "jest.config.js": config,
    "src/run.test.ts": `import { run } from "./run.js";
declare const process: { stdout: { write(text: string): void } };
declare const test: (name: string, body: () => void) => void;
test("reports", () => void process.stdout.write(JSON.stringify(run())));`,
  };
  const jest = (project) => project.tool("jest", "--cacheDirectory", project.path(".cache"));

  test("runs tests, does not take stale output from its cache, and fails on a finding", async () => {
    const project = Project.app(files);
    const { stdout } = succeeded(await jest(project));
    expect(JSON.parse(stdout)).toEqual({ destroyed: OWNED, stack: expect.stringMatching(THROW_SITE) });
    project.borrowSocket();
    expect(JSON.parse(succeeded(await jest(project)).stdout).destroyed).toBe(BORROWED);
    project.write({ "src/run.ts": USE_AFTER_MOVE });
    expect(failure(await jest(project))).toContain("[no-use-after-move]");
  });

  test("isolatedModules is refused", async () => {
    const isolated = config.replace("isolatedModules: false", "isolatedModules: true");
    const project = Project.app({ ...files, "jest.config.js": isolated });
    expect(failure(await jest(project))).toContain("isolatedModules (ts-jest)");
  });
});

describe.each([20, 22, 24])("ts-dtor/register on Node %i", (major) => {
  const run = (project, ...args) => project.exec(nodeExecutable(major), ["--import", "ts-dtor/register", ...args]);
  const report = async (...args) => JSON.parse(succeeded(await run(...args)).output);
  const expected = { destroyed: OWNED, stack: expect.stringMatching(THROW_SITE) };

  test("runs ES modules, with source maps and any spelling of an import", async () => {
    const project = Project.app({
      "tsconfig.json": tsconfig({ target: "esnext", module: "preserve", paths: { "@/*": ["./src/*"] } }),
      "src/main.ts": appSources()["src/main.ts"].replace("./run.js", "@/run"),
      "src/run.ts": appSources()["src/run.ts"].replace("./session.js", "./session.ts"),
    });
    expect(await report(project, "src/main.ts")).toEqual(expected);
  });

  test("runs CommonJS, also when an ES module imports it", async () => {
    const project = Project.app({ "package.json": "{}", "src/main.mts": appSources()["src/main.ts"] });
    expect(await report(project, "src/main.ts")).toEqual(expected);
    expect(await report(project, "src/main.mts")).toEqual(expected);
  });

  test("needs no tsconfig, and stops at a finding", async () => {
    const project = Project.app({ "tsconfig.json": undefined, "package.json": "{}" }, { home: "previous" });
    expect(await report(project, "src/main.ts")).toEqual(expected);
    project.write({ "src/run.ts": USE_AFTER_MOVE });
    expect(failure(await run(project, "src/main.ts"))).toContain("[no-use-after-move]");
  });
});
