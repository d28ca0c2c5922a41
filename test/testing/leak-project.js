// A user's project that runs leak-suite.cjs.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { expect } from "vitest";

const root = path.resolve(import.meta.dirname, "../..");

/** Runs Node in a new project with those files, and returns its stdout. */
export function runInProject(files, args, node = process.execPath) {
  const project = fs.mkdtempSync(path.join(tmpdir(), "ts-dtor-leaks-"));
  try {
    fs.mkdirSync(path.join(project, "node_modules"));
    fs.symlinkSync(root, path.join(project, "node_modules/ts-dtor"));
    fs.symlinkSync(path.join(root, "node_modules/vitest"), path.join(project, "node_modules/vitest"));
    fs.copyFileSync(path.join(import.meta.dirname, "leak-suite.cjs"), path.join(project, "leak-suite.cjs"));
    for (const [name, text] of Object.entries({ "package.json": "{}", ...files })) {
      fs.writeFileSync(path.join(project, name), text);
    }
    const { stdout, stderr } = spawnSync(node, args, {
      cwd: project,
      encoding: "utf8",
      env: { PATH: process.env.PATH },
    });
    expect(stdout, stderr).not.toBe("");
    return stdout;
  } finally {
    fs.rmSync(project, { recursive: true });
  }
}

/** Reads Jest's JSON report, which vitest writes too, as the failure text of each test. */
export function failuresInReport(json) {
  const tests = JSON.parse(json).testResults.flatMap((file) => file.assertionResults);
  return Object.fromEntries(tests.map(({ title, failureMessages }) => [title, failureMessages.join("\n")]));
}

export function expectOnlyLeaksToFail(failures, count) {
  expect(Object.keys(failures)).toHaveLength(count);
  for (const [name, text] of Object.entries(failures)) {
    expect(text, name).toMatch(name.startsWith("leaks") ? /left a record alive/ : /^$/);
  }
  expect(failures["leaks one"]).toMatch(/Unique was created\n +at openTheSlot .*leak-suite\.cjs:6:/);
  expect(failures["leaks an owner"]).toContain("Rc, which owns 2 more, was created");
}
