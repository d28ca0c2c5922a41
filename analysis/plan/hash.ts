import { createHash } from "node:crypto";
import type { Plan } from "./plan.js";

/** A digest of all in a plan that the output depends on. It is "" where syntax alone decides the output. */
export function hashPlan(plan: Plan): string {
  const { bindings, findings: _findings, ...rest } = plan;
  const typed = [...bindings].filter(([, binding]) => binding.kind !== "standard" || binding.moved);
  const parts = [typed, ...Object.values(rest).map((part) => [...part])];
  if (parts.every((part) => part.length === 0)) return "";
  const seen = new Map<object, number>();
  const text = JSON.stringify(parts, (key, value: unknown) => {
    if (key === "type" || key === "problems" || key === "node" || key === "call") return undefined;
    if (typeof value !== "object" || value === null) return value;
    if ("getSourceFile" in value) {
      // A method's name may come from another file, and only its text is used.
      const node = value as unknown as { pos: number; end: number; getText(): string };
      return key === "name" ? node.getText() : [node.pos, node.end].join();
    }
    if (seen.has(value)) return seen.get(value);
    seen.set(value, seen.size);
    return value;
  });
  return createHash("sha256").update(text).digest("hex").slice(0, 16);
}
