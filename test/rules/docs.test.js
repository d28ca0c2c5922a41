// Lints the examples on each rule's page. In a wrong one, exactly the lines marked `// reported` get the rule's finding.
import fs from "node:fs";
import dtor from "ts-dtor/eslint-plugin";
import { describe, expect, it } from "vitest";
import { project } from "./support/project.js";

const pages = Object.entries(dtor.rules).map(([rule, { meta }]) => {
  const text = fs.readFileSync(new URL(meta.docs.url), "utf8");
  const [wrong, right] = ["Wrong", "Right"].map(
    (title) => new RegExp(`## ${title}\n\n\`\`\`ts\n([^]*?)\`\`\``).exec(text)[1],
  );
  return { rule, text, wrong, right, description: meta.docs.description };
});
const { lint, typeErrors } = project(
  Object.fromEntries(
    pages.flatMap(({ rule, wrong, right }) => [
      [`${rule}.wrong.ts`, wrong],
      [`${rule}.right.ts`, right],
    ]),
  ),
);
const overview = fs.readFileSync(new URL("../../docs/linting.md", import.meta.url), "utf8");

describe.each(pages)("the page of $rule", ({ rule, text, wrong, description }) => {
  it("opens with the rule's description, and is listed in the overview", () => {
    expect(text.split("\n\n").slice(0, 2)).toEqual([`# dtor/${rule}`, `${description}.`]);
    expect(overview).toContain(`(rules/${rule}.md)`);
  });

  it("has a wrong example that is reported where it says", () => {
    const marked = wrong
      .split("\n")
      .flatMap((line, index) => (line.includes("// reported") ? `${index + 1} dtor/${rule}` : []));
    expect(typeErrors(`${rule}.wrong.ts`)).toEqual([]);
    expect(marked).not.toEqual([]);
    expect(lint(`${rule}.wrong.ts`).map(({ line, ruleId }) => `${line} ${ruleId}`)).toEqual(marked);
  });

  it("has a right example that no rule reports", () => {
    expect(typeErrors(`${rule}.right.ts`)).toEqual([]);
    expect(lint(`${rule}.right.ts`).map(({ message }) => message)).toEqual([]);
  });
});
