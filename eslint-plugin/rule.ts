import type { Rule } from "eslint";
import type TS from "typescript";
import type { Finding, RuleName } from "../analysis/finding.js";
import { DESCRIPTIONS } from "./descriptions.js";
import { outcomeOf } from "./findings.js";
import { pageOf } from "./package.js";

const BOM = "\uFEFF";

function report(context: Rule.RuleContext, file: TS.SourceFile, finding: Finding): void {
  // ESLint counts from after a byte order mark, which a compiler host may have kept.
  const shift = file.text.startsWith(BOM) && !context.sourceCode.text.startsWith(BOM) ? 1 : 0;
  const position = (offset: number): { line: number; column: number } => {
    const { line, character } = file.getLineAndCharacterOfPosition(offset);
    return { line: line + 1, column: line === 0 ? Math.max(0, character - shift) : character };
  };
  const { start, end } = finding.span ?? { start: finding.node.getStart(file), end: finding.node.end };
  context.report({
    loc: { start: position(start), end: position(end) },
    messageId: "finding",
    data: { message: finding.message },
    suggest: (finding.suggestions ?? []).map(({ title, edits }) => ({
      messageId: "suggestion",
      data: { title },
      fix: (fixer) =>
        edits.map((edit) =>
          fixer.replaceTextRange([Math.max(0, edit.start - shift), Math.max(0, edit.end - shift)], edit.text),
        ),
    })),
  });
}

/** Makes the rule that shows the findings of one name. */
export function createRule(name: RuleName): Rule.RuleModule {
  const url = pageOf(name);
  const docs = { description: DESCRIPTIONS[name], recommended: true, requiresTypeChecking: true, url };
  return {
    meta: {
      type: "problem",
      docs,
      hasSuggestions: true,
      schema: [],
      messages: { finding: `{{message}} See ${url}`, unchecked: `{{problem}} See ${url}`, suggestion: "{{title}}" },
    },
    create: (context) => ({
      Program(): void {
        const outcome = outcomeOf(context);
        if (!outcome) return;
        if ("findings" in outcome) {
          for (const finding of outcome.findings) if (finding.rule === name) report(context, outcome.file, finding);
        } else if (outcome.speaker === context.id) {
          context.report({ loc: { line: 1, column: 0 }, messageId: "unchecked", data: { problem: outcome.problem } });
        }
      },
    }),
  };
}
