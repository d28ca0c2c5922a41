import type { FileContext } from "./context.js";
import type { Finding } from "./finding.js";

export function applyExpectations(_cx: FileContext, findings: Finding[]): Finding[] {
  return findings;
}
