import type { Rule } from "eslint";
import { RULES, type RuleName } from "../analysis/finding.js";
import { version } from "./package.js";
import { createRule } from "./rule.js";

interface Plugin {
  meta: { name: string; version: string; namespace: string };
  rules: Record<RuleName, Rule.RuleModule>;
  configs: { recommended: { name: string; plugins: Record<string, object>; rules: Record<string, "error"> } };
}

const names = Object.keys(RULES) as RuleName[];

const plugin: Plugin = {
  meta: { name: "ts-dtor", version, namespace: "dtor" },
  rules: Object.fromEntries(names.map((name) => [name, createRule(name)])) as Plugin["rules"],
  configs: {
    // It names no files, so it never makes ESLint read one that the project has no parser for.
    recommended: {
      name: "ts-dtor/recommended",
      plugins: {},
      rules: Object.fromEntries(names.map((name) => [`dtor/${name}`, "error"])),
    },
  },
};
plugin.configs.recommended.plugins.dtor = plugin;

export default plugin;
