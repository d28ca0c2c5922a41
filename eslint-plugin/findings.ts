// One analysis per program and settings, and one run of it per file, shared by all rules.
import type { ParserServices, TSESTree } from "@typescript-eslint/utils";
import type { Rule } from "eslint";
import type TS from "typescript";
import type { Finding } from "../analysis/finding.js";
import { analyze, type Analysis } from "../analysis/index.js";
import { validateSettings } from "../analysis/settings.js";
import { compilerOf } from "./compiler.js";

export type Outcome =
  | { file: TS.SourceFile; findings: readonly Finding[] }
  /** The file was not checked. The first rule to meet it says why, for all of them. */
  | { problem: string; speaker: string };

const NO_TYPES =
  "The ts-dtor rules need type information, and this file has none. Parse it with typescript-eslint and set " +
  "`languageOptions: { parserOptions: { projectService: true } }` in the ESLint config.";

// Any edit makes a new program, so nothing here outlives a change to the file or to what it imports.
const analyses = new WeakMap<TS.Program, Map<string, Analysis>>();
const outcomes = new WeakMap<object, { settings: object; outcome: Outcome | undefined }>();

function analysisOf(program: TS.Program, file: TS.SourceFile, rawSettings: unknown): Analysis {
  const bySettings = analyses.get(program) ?? new Map<string, Analysis>();
  analyses.set(program, bySettings);
  const key = JSON.stringify(rawSettings) ?? "";
  const analysis = bySettings.get(key) ?? analyze(compilerOf(file), program, validateSettings(rawSettings));
  bySettings.set(key, analysis);
  return analysis;
}

/** JavaScript and other files share a run with TypeScript, and are not expected to have types. */
function isOtherLanguage(filename: string): boolean {
  return /\.\w+$/.test(filename) && !/\.(?:[cm]?ts|tsx)$/.test(filename);
}

function check(context: Rule.RuleContext): Outcome | undefined {
  const { sourceCode } = context;
  const services = sourceCode.parserServices as Partial<ParserServices> | undefined;
  const file = services?.esTreeNodeToTSNodeMap?.get(sourceCode.ast as unknown as TSESTree.Program);
  if (!services?.program || !file) {
    return isOtherLanguage(context.filename) ? undefined : { problem: NO_TYPES, speaker: context.id };
  }
  const analysis = analysisOf(services.program, file, context.settings.dtor);
  try {
    return { file, findings: analysis.findings(file) };
  } catch (error) {
    const problem =
      `ts-dtor could not check this file (${String(error)}). ` +
      "Fix any errors that tsc reports in it. If there are none, this is a bug in ts-dtor.";
    return { problem, speaker: context.id };
  }
}

export function outcomeOf(context: Rule.RuleContext): Outcome | undefined {
  const { sourceCode, settings } = context;
  let cached = outcomes.get(sourceCode);
  // A host may lint one parse under two configs.
  if (cached?.settings !== settings) outcomes.set(sourceCode, (cached = { settings, outcome: check(context) }));
  return cached.outcome;
}
