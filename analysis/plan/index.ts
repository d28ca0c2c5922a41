import type TS from "typescript";
import type { Facts } from "../types/facts.js";
import { emptyPlan, type Plan } from "./plan.js";

export function planFile(_ts: typeof TS, _facts: Facts, _file: TS.SourceFile): Plan {
  return emptyPlan();
}
