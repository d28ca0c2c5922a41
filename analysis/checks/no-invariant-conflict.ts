// Catches methods, destructors and invariants of one record that contradict each other (see invariants/).
// Misses what code outside the class does to its fields, and conditions that relate two unknown values.
import type TS from "typescript";
import type { FileContext } from "../context.js";
import { Members } from "../types/members.js";
import { checkMethods } from "./invariants/broken-by-method.js";
import { checkTests } from "./invariants/forbidden-test.js";
import { checkSideEffects } from "./invariants/side-effects.js";
import { subjectOf } from "./invariants/subject.js";
import { checkUses } from "./invariants/untested-use.js";

export function checkInvariants(fileContext: FileContext, classes: readonly TS.ClassLikeDeclaration[]): void {
  // Many paths lead to one conflict.
  const reported = new Set<TS.Node>();
  const cx: FileContext = {
    ...fileContext,
    report(finding) {
      if (!reported.has(finding.node)) fileContext.report(finding);
      reported.add(finding.node);
    },
  };
  const members = new Members(cx.facts);
  const records = classes.filter((node) => cx.facts.records.classOf(node));
  for (const node of records) {
    const subject = subjectOf(cx, members, node);
    if (!subject) continue;
    checkSideEffects(subject, members);
    checkMethods(subject);
    checkTests(subject, members, () =>
      records.filter((other) => other !== node && members.lineage(other).includes(node)),
    );
    checkUses(subject);
  }
}
