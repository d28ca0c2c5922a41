// Questions about syntax alone.
import type TS from "typescript";

type Compiler = typeof TS;

/** Parentheses and the operators that exist only for the type checker. */
export function isTransparent(
  ts: Compiler,
  node: TS.Node,
): node is TS.ParenthesizedExpression | TS.AssertionExpression | TS.NonNullExpression | TS.SatisfiesExpression {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isNonNullExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node)
  );
}

export function unwrap(ts: Compiler, expression: TS.Expression): TS.Expression {
  while (isTransparent(ts, expression)) expression = expression.expression;
  return expression;
}

/** The expression together with the transparent nodes around it. */
export function wrapped(ts: Compiler, expression: TS.Expression): TS.Expression {
  while (isTransparent(ts, expression.parent)) expression = expression.parent;
  return expression;
}

export function hasModifier(ts: Compiler, node: TS.Node, kind: TS.ModifierSyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);
}

export function usingKind(ts: Compiler, list: TS.Node): "sync" | "async" | undefined {
  if (!ts.isVariableDeclarationList(list)) return undefined;
  const flags = list.flags & ts.NodeFlags.BlockScoped;
  return flags === ts.NodeFlags.Using ? "sync" : flags === ts.NodeFlags.AwaitUsing ? "async" : undefined;
}

export function isAccess(ts: Compiler, node: TS.Node): node is TS.AccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

export function isFunctionWithBody(
  ts: Compiler,
  node: TS.Node,
): node is TS.FunctionLikeDeclaration & { body: TS.ConciseBody } {
  return ts.isFunctionLike(node) && "body" in node && node.body !== undefined;
}

/** The function, field, static block, namespace or file whose code evaluates `node`. */
export function containerOf(ts: Compiler, node: TS.Node): TS.Node {
  for (let child = node; ; child = child.parent) {
    const { parent } = child;
    if (ts.isSourceFile(parent) || ts.isModuleBlock(parent) || ts.isClassStaticBlockDeclaration(parent)) return parent;
    const outside = ts.isComputedPropertyName(child) || ts.isDecorator(child);
    if (!outside && (ts.isFunctionLike(parent) || ts.isPropertyDeclaration(parent))) return parent;
  }
}

/** Whether an `await` could be written at `node`. A module counts only if it awaits already. */
export function canAwait(ts: Compiler, node: TS.Node): boolean {
  const container = containerOf(ts, node);
  if (ts.isSourceFile(container)) return suspends(ts, container);
  if (!isFunctionWithBody(ts, container) || node.pos < container.body.pos) return false;
  return hasModifier(ts, container, ts.SyntaxKind.AsyncKeyword);
}

/** Whether the code of `node` itself, apart from the functions in it, holds an `await` or a `yield`. */
export function suspends(ts: Compiler, node: TS.Node): boolean {
  const visit = (child: TS.Node): boolean | undefined => {
    if (ts.isAwaitExpression(child) || ts.isYieldExpression(child) || usingKind(ts, child) === "async") return true;
    if (ts.isForOfStatement(child) && child.awaitModifier) return true;
    if (ts.isFunctionLike(child)) return child.name && visit(child.name);
    return ts.forEachChild(child, visit);
  };
  return visit(node) ?? false;
}

/** Whether evaluating an expression can neither throw nor have an effect. */
export function isInert(ts: Compiler, expression: TS.Expression): boolean {
  const node = unwrap(ts, expression);
  if (ts.isArrayLiteralExpression(node)) return node.elements.length === 0;
  if (ts.isObjectLiteralExpression(node)) return node.properties.length === 0;
  if (ts.isPrefixUnaryExpression(node)) return ts.isNumericLiteral(node.operand);
  return ts.isToken(node) || ts.isFunctionLike(node);
}

export function containsKind(ts: Compiler, root: TS.Node, kind: TS.SyntaxKind): boolean {
  let found = false;
  forEachDescendant(ts, root, (node) => !(found ||= node.kind === kind));
  return found;
}

export function returnedExpressions(ts: Compiler, body: TS.ConciseBody): TS.Expression[] {
  if (!ts.isBlock(body)) return [body];
  const found: TS.Expression[] = [];
  const visit = (node: TS.Node): void => {
    if (ts.isReturnStatement(node)) {
      if (node.expression) found.push(node.expression);
    } else if (!ts.isFunctionLike(node) && !ts.isExpression(node)) ts.forEachChild(node, visit);
  };
  visit(body);
  return found;
}

/** Visits every node below `root` in source order, without recursion, so that long chains cannot overflow. */
export function forEachDescendant(ts: Compiler, root: TS.Node, visit: (node: TS.Node) => boolean | void): void {
  const stack = [root];
  const children: TS.Node[] = [];
  const collect = (child: TS.Node): void => void children.push(child);
  while (stack.length) {
    const node = stack.pop()!;
    if (node !== root && visit(node) === false) continue;
    ts.forEachChild(node, collect);
    while (children.length) stack.push(children.pop()!);
  }
}
