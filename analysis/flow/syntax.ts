// Questions about syntax that only the flow analysis asks.
import type TS from "typescript";
import { hasModifier, isAccess, isFunctionWithBody, unwrap, wrapped } from "../syntax.js";
import { ANY_KEY, type Call } from "./model.js";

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

export function withoutAwait(ts: Compiler, expression: TS.Expression): TS.Expression {
  const node = unwrap(ts, expression);
  return ts.isAwaitExpression(node) ? withoutAwait(ts, node.expression) : node;
}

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

export function namesIn(ts: Compiler, name: TS.BindingName): TS.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? namesIn(ts, element.name) : []));
}

export const contains = (outer: TS.Node, inner: TS.Node): boolean => outer.pos <= inner.pos && inner.end <= outer.end;
