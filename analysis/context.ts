import type TS from "typescript";
import type { Report } from "./finding.js";
import type { Plan } from "./plan/plan.js";
import type { Settings } from "./settings.js";
import type { Facts } from "./types/facts.js";

/** What a check is given for one file. */
export interface FileContext {
  ts: typeof TS;
  program: TS.Program;
  facts: Facts;
  file: TS.SourceFile;
  plan: Plan;
  settings: Settings;
  /** "compile" needs only the findings that can stop a build. */
  mode: "compile" | "lint";
  report: Report;
}
