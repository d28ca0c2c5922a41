// Restates a file's plan for people.
import type TS from "typescript";
import type { Analysis } from "../index.js";
import { ChainExplainer, nameOfClass } from "./chains.js";
import type { Explanation, Locate } from "./model.js";
import { scopedValues } from "./scopes.js";

export function explainFile(analysis: Analysis, file: TS.SourceFile, showPath: (path: string) => string): Explanation {
  const { facts } = analysis;
  const plan = analysis.plan(file);
  const locate: Locate = (node, position = node.getStart()) => {
    const source = node.getSourceFile();
    const { line, character } = source.getLineAndCharacterOfPosition(position);
    return { file: showPath(source.fileName), line: line + 1, column: character + 1 };
  };
  return {
    file: showPath(file.fileName),
    records: [...plan.records].map(([node, { async }]) => ({
      name: nameOfClass(facts, node),
      at: locate(node.name ?? node),
      async,
      steps: new ChainExplainer(facts, locate).chain(facts.records.instanceType(node), async),
    })),
    scopedValues: scopedValues(facts, plan, locate),
    findings: analysis
      .compileErrors(file)
      .map(({ rule, message, node, span }) => ({ rule, message, at: locate(node, span?.start) })),
  };
}
