// Questions about syntax that only the flow analysis asks.
import type TS from "typescript";
import { containerOf, hasModifier, isAccess, isFunctionWithBody, unwrap, wrapped } from "../syntax.js";
import { ANY_KEY, type Call } from "./model.js";
import { ENDS_ITSELF, LISTENS } from "./names.js";

type Compiler = typeof TS;

export function keyOf(ts: Compiler, access: TS.AccessExpression): string {
  if (ts.isPropertyAccessExpression(access)) return access.name.text;
  return ts.isStringLiteralLike(access.argumentExpression) ? access.argumentExpression.text : ANY_KEY;
}

export function keyOfName(ts: Compiler, name: TS.Node | undefined): string {
  return name && (ts.isMemberName(name) || ts.isStringLiteralLike(name)) ? name.text : ANY_KEY;
}

/** The last name in what is called, or "" if there is none. */
export function calleeName(ts: Compiler, call: Call): string {
  const callee = unwrap(ts, call.expression);
  return isAccess(ts, callee) ? keyOf(ts, callee) : ts.isIdentifier(callee) ? callee.text : "";
}

export function receiverOf(ts: Compiler, call: Call): TS.Expression | undefined {
  const callee = unwrap(ts, call.expression);
  return ts.isCallExpression(call) && isAccess(ts, callee) ? callee.expression : undefined;
}

export function isNullish(ts: Compiler, expression: TS.Expression): boolean {
  const node = unwrap(ts, expression);
  return (
    node.kind === ts.SyntaxKind.NullKeyword ||
    ts.isVoidExpression(node) ||
    (ts.isIdentifier(node) && node.text === "undefined")
  );
}

/** Whether a node assigns `null` or `undefined`. */
export const isClearing = (ts: Compiler, node: TS.Node): node is TS.BinaryExpression =>
  ts.isBinaryExpression(node) && isNullish(ts, node.right);

export function isClosure(ts: Compiler, node: TS.Node): node is TS.ArrowFunction | TS.FunctionExpression {
  return ts.isArrowFunction(node) || ts.isFunctionExpression(node);
}

/** The call that a function expression is an argument of. */
export function callTaking(ts: Compiler, node: TS.Node): Call | undefined {
  if (!isClosure(ts, node)) return undefined;
  const argument = wrapped(ts, node);
  const { parent } = argument;
  return (ts.isCallExpression(parent) || ts.isNewExpression(parent)) && parent.expression !== argument
    ? parent
    : undefined;
}

/** Whether the function around `node` listens to an event that may come again and again. */
export function isInListener(ts: Compiler, node: TS.Node): boolean {
  const listener = containerOf(ts, node);
  const call = callTaking(ts, listener);
  const name = call
    ? calleeName(ts, call)
    : ts.isPropertyAssignment(listener.parent)
      ? listener.parent.name.getText()
      : "";
  return LISTENS.test(name) && !ENDS_ITSELF.test(name);
}

/** Whether `node` lies in a `finally` block, or in the callback of a promise's `finally`. */
export function isInFinally(ts: Compiler, node: TS.Node): boolean {
  const isFinalizer = (part: TS.Node): boolean => {
    const call = callTaking(ts, part);
    if (call) return calleeName(ts, call) === "finally";
    return ts.isBlock(part) && ts.isTryStatement(part.parent) && part.parent.finallyBlock === part;
  };
  return ts.findAncestor(node, isFinalizer) !== undefined;
}

/** Whether `node` runs in a constructor or a field's initializer, and not in a function made there. */
export function isInConstruction(ts: Compiler, node: TS.Node): boolean {
  const container = containerOf(ts, node);
  return ts.isConstructorDeclaration(container) || ts.isPropertyDeclaration(container);
}

export const isAsync = (ts: Compiler, node: TS.Node): boolean => hasModifier(ts, node, ts.SyntaxKind.AsyncKeyword);
export const isStatic = (ts: Compiler, node: TS.Node): boolean => hasModifier(ts, node, ts.SyntaxKind.StaticKeyword);

export function isPrivate(ts: Compiler, member: TS.NamedDeclaration): boolean {
  return (
    (member.name !== undefined && ts.isPrivateIdentifier(member.name)) ||
    hasModifier(ts, member, ts.SyntaxKind.PrivateKeyword) ||
    hasModifier(ts, member, ts.SyntaxKind.ProtectedKeyword)
  );
}

/** The instance member in which `this` at `node` means the instance. */
export function memberAround(
  ts: Compiler,
  node: TS.Node,
): (TS.ClassElement & { parent: TS.ClassLikeDeclaration }) | undefined {
  const owner = ts.findAncestor(
    node,
    (parent) =>
      (isFunctionWithBody(ts, parent) && !ts.isArrowFunction(parent)) ||
      ts.isPropertyDeclaration(parent) ||
      ts.isClassStaticBlockDeclaration(parent),
  );
  const isMember =
    owner && ts.isClassLike(owner.parent) && !isStatic(ts, owner) && !ts.isClassStaticBlockDeclaration(owner);
  return isMember ? (owner as TS.ClassElement & { parent: TS.ClassLikeDeclaration }) : undefined;
}

/** The getters of a class that only return a field, each with that field's name. */
export function fieldGetters(ts: Compiler, node: TS.ClassLikeDeclaration): Map<string, string> {
  const getters = new Map<string, string>();
  for (const getter of node.members.filter(ts.isGetAccessor)) {
    const [first] = getter.body?.statements ?? [];
    const result = first && ts.isReturnStatement(first) && first.expression && unwrap(ts, first.expression);
    const isField =
      result && ts.isPropertyAccessExpression(result) && result.expression.kind === ts.SyntaxKind.ThisKeyword;
    if (isField && !isStatic(ts, getter)) getters.set(keyOfName(ts, getter.name), result.name.text);
  }
  return getters;
}

export function namesIn(ts: Compiler, name: TS.BindingName): TS.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? namesIn(ts, element.name) : []));
}

export function endsInJump(ts: Compiler, statement: TS.Statement): boolean {
  const last = ts.isBlock(statement) ? statement.statements.at(-1) : statement;
  return last !== undefined && (ts.isReturnStatement(last) || ts.isThrowStatement(last));
}

/** Whether the code at `earlier` lies on a branch that returns or throws, and so never gets to `later`. */
export function leavesBefore(ts: Compiler, earlier: TS.Node, later: TS.Node): boolean {
  for (let part = earlier; !contains(part, later); part = part.parent) {
    if (ts.isIfStatement(part.parent) && ts.isStatement(part) && endsInJump(ts, part)) return true;
  }
  return false;
}

export const contains = (outer: TS.Node, inner: TS.Node): boolean => outer.pos <= inner.pos && inner.end <= outer.end;
