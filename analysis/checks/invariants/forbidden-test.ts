// A destructor that tests for a state which the invariant, checked just before it, forbids.
import type TS from "typescript";
import { where } from "../../finding.js";
import { forEachDescendant } from "../../syntax.js";
import type { Members } from "../../types/members.js";
import { BLANK, constantOf, type State } from "../simulation/state.js";
import { followed, hooksOf, isMovedFrom, isPrivate, type Method, type Subject } from "./subject.js";

interface Answers {
  yes: boolean;
  no: boolean;
  /** It asked about the record, and not about the result of an earlier test. */
  direct: boolean;
}

function answersIn({ cx, simulation }: Subject, destructor: Method, states: State[]): Map<TS.Node, Answers> {
  const tests = new Map<TS.Node, Answers>();
  simulation.after(destructor.code, states, {
    tested(node, value, test, { yes, no }) {
      // A comparison is met a second time as the condition that it stands in, where `!==` has turned it round.
      if (test.operator === "truthy" && constantOf(value) && cx.ts.isBinaryExpression(node)) return;
      const seen = tests.get(node) ?? { yes: false, no: false, direct: false };
      seen.yes ||= yes.length > 0;
      seen.no ||= no.length > 0;
      seen.direct ||= !constantOf(value);
      tests.set(node, seen);
    },
  });
  return tests;
}

/** Whether only the destructor runs this test. A helper that methods share also sees states between two checks. */
function belongsTo(subject: Subject, destructor: Method, test: TS.Node, depth = 0): boolean {
  const { node, cx } = subject;
  const { ts } = cx;
  const member = ts.findAncestor(test, (ancestor) => ancestor.parent === node) as TS.ClassElement | undefined;
  if (member === destructor.member) return true;
  if (!member?.name || !isPrivate(ts, member) || depth > 4) return false;
  const name = member.name.getText();
  const uses: TS.Node[] = [];
  forEachDescendant(ts, node, (use) => {
    if (ts.isPropertyAccessExpression(use) && use.name.text === name) uses.push(use);
  });
  return uses.every((use) => belongsTo(subject, destructor, use, depth + 1));
}

/** Repeating the invariant in an assertion is how a destructor narrows a type. */
function isAsserted({ cx }: Subject, members: Members, test: TS.Node): boolean {
  const { ts } = cx;
  const statement = ts.findAncestor(test, ts.isStatement);
  const call = statement && ts.isExpressionStatement(statement) && statement.expression;
  if (!call || !ts.isCallExpression(call)) return false;
  return call === test || (members.predicateOf(call)?.asserts ?? false);
}

export function checkTests(subject: Subject, members: Members, subclasses: () => TS.ClassLikeDeclaration[]): void {
  const { cx, node, simulation, invariants } = subject;
  const destructor = subject.destructors.find(({ member }) => member.parent === node);
  if (!destructor || invariants.length === 0) return;
  const decided = followed(() => {
    const possible = [...subject.valid(), ...subject.methods.flatMap(subject.lossesBy).filter(isMovedFrom)];
    const earlier = subclasses().flatMap((subclass) => hooksOf(cx, subclass, "destructor"));
    const states = [...possible, ...earlier.flatMap(({ code }) => simulation.after(code, possible))];
    const withoutInvariant = answersIn(subject, destructor, [BLANK]);
    return [...answersIn(subject, destructor, states)].filter(([test, { yes, no, direct }]) => {
      const otherwise = withoutInvariant.get(test);
      return direct && yes !== no && otherwise?.yes && otherwise.no;
    });
  });
  for (const [test] of decided) {
    if (!belongsTo(subject, destructor, test) || isAsserted(subject, members, test)) continue;
    const text = (cx.ts.isCaseClause(test) ? test.expression : test).getText();
    cx.report({
      rule: "no-invariant-conflict",
      node: cx.ts.isCaseClause(test) ? test.expression : test,
      optedIn: true,
      message:
        `The destructor tests '${text}' for a state that the invariant (${where(invariants.at(-1)!.member, test)}) ` +
        "forbids, and the invariant is checked first. If the state is valid, let the invariant allow it. " +
        "If not, remove the test.",
    });
  }
}
