// Finds the fresh records that nothing takes.
import type TS from "typescript";
import { canAwait, isAccess, wrapped } from "../syntax.js";
import type { Planner } from "./planner.js";

/** The outermost expression whose value is that of `node`. */
function carrier(ts: typeof TS, node: TS.Expression): TS.Expression {
  for (;;) {
    node = wrapped(ts, node);
    const { parent } = node;
    if (ts.isBinaryExpression(parent)) {
      const { kind } = parent.operatorToken;
      const either = kind === ts.SyntaxKind.BarBarToken || kind === ts.SyntaxKind.QuestionQuestionToken;
      const last = kind === ts.SyntaxKind.AmpersandAmpersandToken || kind === ts.SyntaxKind.CommaToken;
      if (!either && !(last && parent.right === node)) return node;
    } else if (!ts.isConditionalExpression(parent) || parent.condition === node) return node;
    node = parent;
  }
}

/** Whether the value of `use` is looked at and then dropped. Anything not listed may keep it. */
function isDropped({ ts, facts }: Planner, use: TS.Expression): boolean {
  const { parent } = use;
  const { SyntaxKind } = ts;
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) {
    const index = parent.arguments?.indexOf(use) ?? -1;
    const parameter = index >= 0 && !facts.calls.intrinsicOf(parent) && facts.calls.parameterFor(parent, index);
    if (!parameter || parameter.kind !== "borrows") return false;
    const isKept: boolean = ts.isParameterPropertyDeclaration(parameter.declaration, parameter.declaration.parent);
    return !isKept && facts.mayBeRecord(parameter.type);
  }
  if (ts.isBinaryExpression(parent)) {
    const { kind } = parent.operatorToken;
    return kind < SyntaxKind.FirstAssignment || kind > SyntaxKind.LastAssignment;
  }
  if (ts.isVariableDeclaration(parent)) return !ts.isIdentifier(parent.name);
  if (ts.isYieldExpression(parent)) return parent.asteriskToken !== undefined;
  if (ts.isTemplateSpan(parent)) return !ts.isTaggedTemplateExpression(parent.parent.parent);
  return (
    isAccess(ts, parent) ||
    ts.isExpressionStatement(parent) ||
    ts.isIterationStatement(parent, false) ||
    ts.isIfStatement(parent) ||
    ts.isSwitchStatement(parent) ||
    ts.isConditionalExpression(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    ts.isVoidExpression(parent) ||
    ts.isTypeOfExpression(parent) ||
    ts.isSpreadElement(parent)
  );
}

/** For the receiver of a method that returns `this`: the expression that has the value next. */
function successor({ ts, facts }: Planner, use: TS.Expression): TS.Expression | undefined {
  const callee = isAccess(ts, use.parent) && wrapped(ts, use.parent);
  const call = callee && callee.parent;
  if (!call || !ts.isCallExpression(call) || call.expression !== callee) return undefined;
  if (facts.calls.resultOf(call, true) !== "receiver") return undefined;
  const outer = wrapped(ts, call).parent;
  return ts.isAwaitExpression(outer) ? outer : call;
}

/** `node` is a `new`, a call or an `await`. */
export function planTemporary(planner: Planner, node: TS.Expression): void {
  const { ts, facts, freshness, plan, file } = planner;
  const use = carrier(ts, node);
  // The `await` is planned instead.
  if (ts.isAwaitExpression(use.parent) || !isDropped(planner, use)) return;
  const type = facts.resultTypeOf(node);
  const ownable = facts.vocabulary.recordKind(type) && freshness.isFresh(node) && facts.ownable(type, file);
  if (!ownable) return;
  const next = successor(planner, use);
  const awaited = ownable.async && canAwait(ts, node);
  if (next) {
    plan.held.set(node, { ownable, awaited, handedOnAfter: next });
    return;
  }
  plan.held.set(node, { ownable, awaited });
  if (ownable.async && !awaited) {
    planner.report(
      "no-unawaited-destroy",
      node,
      `This temporary '${facts.typeText(type)}' must be destroyed asynchronously, and nothing here can wait for it. ` +
        `Hold it with 'await using' in an async function.`,
    );
  }
}
