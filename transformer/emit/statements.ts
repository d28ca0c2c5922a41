// Lowers one statement, perhaps to several.
import type TS from "typescript";
import { lowerClass } from "./classes.js";
import type { Context } from "./context.js";
import { evaluate, withHolder } from "./full-expressions.js";
import { lowerFunction } from "./functions.js";
import { lowerLoop } from "./loops.js";
import { Scope } from "./scope.js";
import { lowerNamespace } from "./top-level.js";
import { lowerVariables } from "./variables.js";

/** Lowers code as a block of its own, which owns the `using` variables and scope actions in it. */
export function inScope(cx: Context, code: () => TS.Statement[]): TS.Statement[] {
  const scope = new Scope(cx);
  return scope.close(cx.at({ scope, holder: undefined }, code));
}

function lowerStatements(cx: Context, statements: readonly TS.Statement[]): TS.Statement[] {
  const lowered: TS.Statement[] = [];
  for (const statement of statements) lowered.push(...cx.statements(statement));
  return lowered;
}

/** Keeps the comments at the end of a block, and gives room to one that was written on one line. */
export function withStatements(cx: Context, block: TS.Block, statements: TS.Statement[]): TS.Block {
  const { ts, factory } = cx;
  if (
    statements.length === block.statements.length &&
    statements.every((node, index) => node === block.statements[index])
  )
    return block;
  const list = ts.setTextRange(factory.createNodeArray(statements), block.statements);
  return ts.setOriginalNode(ts.setTextRange(factory.createBlock(list, true), block), block);
}

export function lowerStatement(cx: Context, node: TS.Statement): TS.Statement | TS.Statement[] {
  const { ts } = cx;
  if (ts.isBlock(node))
    return withStatements(
      cx,
      node,
      inScope(cx, () => lowerStatements(cx, node.statements)),
    );
  if (ts.isVariableStatement(node)) return lowerVariables(cx, node.declarationList);
  if (ts.isFunctionDeclaration(node)) return lowerFunction(cx, node);
  if (ts.isClassDeclaration(node)) return lowerClass(cx, node);
  if (ts.isModuleDeclaration(node)) return lowerNamespace(cx, node);
  if (ts.isExpressionStatement(node) || ts.isReturnStatement(node) || ts.isThrowStatement(node)) {
    return withHolder(cx, () => [cx.children(node)]);
  }
  if (ts.isIterationStatement(node, true)) return lowerLabelledLoop(cx, node, (loop) => loop);
  if (ts.isTryStatement(node) && node.finallyBlock) {
    // The user's `finally` may throw away a returned value too.
    const scope = new Scope(cx);
    const lowered = cx.children(node);
    return scope.close([lowered], scope.holdsReturn);
  }
  if (!ts.isIfStatement(node) && !ts.isSwitchStatement(node) && !ts.isExportAssignment(node)) return cx.children(node);
  const { before, value } = evaluate(cx, node.expression);
  const rest = (): TS.Statement[] => [
    cx.children(node, (child) => (child === node.expression ? value : cx.visit(child))),
  ];
  if (!ts.isSwitchStatement(node)) return [...before, ...rest()];
  // The cases share a block, which the subject is outside of.
  return [...before, ...inScope(cx, rest)];
}

function lowerLabelledLoop(
  cx: Context,
  node: TS.Statement,
  relabel: (loop: TS.Statement) => TS.Statement,
): TS.Statement[] {
  const { ts, factory } = cx;
  if (!ts.isLabeledStatement(node)) return lowerLoop(cx, node as TS.IterationStatement, relabel);
  return lowerLabelledLoop(cx, node.statement, (loop) =>
    relabel(factory.updateLabeledStatement(node, node.label, loop)),
  );
}
