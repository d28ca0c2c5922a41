import type TS from "typescript";
import type { Analysis } from "../analysis/index.js";

export function lowering(
  _ts: typeof TS,
  _analysis: Analysis,
  _options: { guards: boolean },
): TS.TransformerFactory<TS.SourceFile> {
  return () => (file) => file;
}
