// Runs cases/<rule>.js through RuleTester. A line that ends with `// ~` gets one finding, and no other line gets any.
// All cases are files of one program, because a program takes seconds to make.
import path from "node:path";
import { RuleTester } from "@typescript-eslint/rule-tester";
import dtor from "ts-dtor/eslint-plugin";
import { afterAll, describe, expect, it } from "vitest";
import { markedLines, project, root, withImports } from "./support/project.js";

Object.assign(RuleTester, { afterAll, describe, it });

const cases = [];
for (const rule of Object.keys(dtor.rules)) {
  const { default: byName } = await import(`./cases/${rule}.js`);
  for (const [name, entry] of Object.entries(byName)) {
    const { code, settings } = typeof entry === "string" ? { code: entry } : entry;
    cases.push({ rule, name, settings, code: withImports(code), file: `${rule}-${cases.length}.ts` });
  }
}
const { parserOptions, typeErrors } = project(Object.fromEntries(cases.map(({ file, code }) => [file, code])));

it("has only cases that type-check", () => {
  expect(cases.flatMap(({ file, name }) => typeErrors(file).map((error) => `${name}: ${error}`)).join("\n")).toBe("");
});

/** RuleTester wants the output of every suggestion. suggestions.test.js applies them and checks the result instead. */
const withoutSuggestions = (rule) => ({
  meta: rule.meta,
  create: (context) =>
    rule.create(Object.create(context, { report: { value: (report) => context.report({ ...report, suggest: [] }) } })),
});

for (const [ruleName, rule] of Object.entries(dtor.rules)) {
  const tests = cases
    .filter((one) => one.rule === ruleName)
    .map(({ name, code, file, settings }) => {
      const errors = markedLines(code).map((line) => ({ line, messageId: "finding" }));
      const test = { name, code, filename: path.join(root, file), settings: { dtor: settings } };
      return errors.length > 0 ? { ...test, errors } : test;
    });
  new RuleTester({ languageOptions: { parserOptions } }).run(ruleName, withoutSuggestions(rule), {
    valid: tests.filter((test) => !test.errors),
    invalid: tests.filter((test) => test.errors),
  });
}
