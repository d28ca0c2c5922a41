import { compileFixture, detectLeaks } from "ts-dtor/testing";
import { expect, test } from "vitest";
import { nodeExecutable } from "../support/tools.js";
import { expectOnlyLeaksToFail, failuresInReport, runInProject } from "./leak-project.js";

test("under vitest, only the tests that leak fail", () => {
  const files = {
    "vitest.config.mjs": `export default { test: { setupFiles: ["setup.mjs"], server: { deps: { external: [/dist/] } } } };`,
    "setup.mjs": `
      import { beforeEach } from "vitest";
      import { detectLeaks } from "ts-dtor/testing";
      detectLeaks({ beforeEach });`,
    "a.test.mjs": `
      import { createRequire } from "node:module";
      import { Unique } from "ts-dtor";
      import * as vitest from "vitest";
      const { test } = vitest;
      test("skips itself", ({ skip }) => skip());
      test("cleans up when finished", ({ onTestFinished }) => {
        const slot = new Unique();
        onTestFinished(() => slot[Symbol.dispose]());
      });
      const withSlot = test.extend({ slot: async ({}, use) => { const slot = new Unique(); await use(slot); slot[Symbol.dispose](); } });
      withSlot("has a fixture", ({ slot }) => void slot.value);
      for (const delay of [1, 30]) {
        test.concurrent("overlaps for " + delay, async () => {
          const slot = new Unique();
          await new Promise((resolve) => setTimeout(resolve, delay));
          slot[Symbol.dispose]();
        });
      }
      vitest.describe("suite", () => createRequire(import.meta.url)("./leak-suite.cjs")(vitest));`,
  };
  const report = runInProject(files, ["node_modules/vitest/vitest.mjs", "run", "--reporter=json"]);
  expectOnlyLeaksToFail(failuresInReport(report), 14);
});

test.each([
  ["this Node", process.execPath],
  ["Node 24", nodeExecutable(24)],
])("under node:test on %s, only the tests that leak fail", (_, node) => {
  const files = {
    "setup.mjs": `
      import { beforeEach } from "node:test";
      import { detectLeaks } from "ts-dtor/testing";
      detectLeaks({ beforeEach });`,
    "reporter.cjs": `
      module.exports = async function* (events) {
        const failures = {};
        for await (const { type, data } of events) {
          if (/pass|fail/.test(type) && data.name !== "suite") failures[data.name] = data.details.error?.cause?.message ?? "";
        }
        yield JSON.stringify(failures);
      };`,
    "a.test.cjs": `
      const { Unique } = require("ts-dtor");
      const runner = require("node:test");
      runner.test("cleans up after", (t) => {
        const slot = new Unique();
        t.after(() => slot[Symbol.dispose]());
      });
      runner.test("has a hook that throws", (t) => t.after(() => { throw new Error(""); }));
      runner.test("skips itself", (t) => t.skip());
      runner.test("lends to a subtest", async (t) => {
        const slot = new Unique();
        await t.test("subtest", () => void slot.value);
        slot[Symbol.dispose]();
      });
      runner.describe("suite", () => require("./leak-suite.cjs")(runner));`,
  };
  const report = runInProject(files, ["--import=./setup.mjs", "--test-reporter=./reporter.cjs", "a.test.cjs"], node);
  expectOnlyLeaksToFail(JSON.parse(report), 14);
});

test("without a runner, detectLeaks says what to pass", () => {
  expect(() => detectLeaks()).toThrow("Pass it { beforeEach }");
});

test("warnOnLeaks reports a record that is collected undestroyed, and no other", () => {
  const { diagnostics, stderr, exitCode } = compileFixture({
    "main.ts": `
      import { setFlagsFromString } from "node:v8";
      import { runInNewContext } from "node:vm";
      import { Destructible, leak } from "ts-dtor";
      import { warnOnLeaks } from "ts-dtor/testing";

      class Part extends Destructible {}
      class Whole extends Destructible { parts = [{ part: new Part() }]; }
      class Broken extends Destructible { part = new Part(); constructor() { super(); throw new Error(); } }
      class Forgotten extends Destructible {}
      function work() {
        using _ = new Whole();
        leak([new Whole()]);
        const forgotten = new Forgotten();
        try { new Broken(); } catch {}
      }

      warnOnLeaks();
      work();
      setFlagsFromString("--expose-gc");
      for (let round = 0; round < 3; round++) {
        runInNewContext("gc")();
        await new Promise((resolve) => setTimeout(resolve, 1));
      }`,
  });
  expect([diagnostics, exitCode]).toEqual([[], 0]);
  expect(stderr.match(/\w+ was collected/g)).toEqual(["Forgotten was collected"]);
  expect(stderr).toMatch(/It was created\n +at work \(main\.js/);
});
