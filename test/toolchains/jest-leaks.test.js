import path from "node:path";
import { test } from "vitest";
import { installed } from "../support/tools.js";
import { expectOnlyLeaksToFail, failuresInReport, runInProject } from "../testing/leak-project.js";

test.each(["29.7.0", "30.5.2"])("under Jest %s, only the tests that leak fail", (version) => {
  const files = {
    "jest.config.json": JSON.stringify({ setupFilesAfterEnv: ["./setup.js"], transform: {} }),
    "setup.js": `require("ts-dtor/testing").detectLeaks();`,
    "a.test.js": `require("./leak-suite.cjs")(globalThis);`,
  };
  const jest = path.join(installed(`jest@${version}`), "node_modules/jest/bin/jest.js");
  expectOnlyLeaksToFail(failuresInReport(runInProject(files, [jest, "--json"])), 9);
});
