// require-destroy-chain: a dispose method that does less than the one it overrides, or than the one beside it.
import type TS from "typescript";
import { where } from "../finding.js";
import { forEachDescendant, hasModifier, isAccess, unwrap } from "../syntax.js";
import type { Frame } from "./frame.js";
import { bodyOf, fieldDeclaration, fieldFacts, isInAny, mentionsIn, reachedFrom } from "./members.js";
import { RELEASES } from "./names.js";
import { ASYNC_DISPOSE, isDestroyName, memberName, selfCalls } from "./releases.js";
import { contains, isAsync, isNullish, isPrivate, isStatic, receiverOf } from "./syntax.js";
import { quote } from "./wording.js";

/** `if (!this.socket) return;` is about that field, and no reason to leave the base class alone. */
function checkSkippedSuper(f: Frame, method: TS.Node, call: TS.Node, name: TS.Node): void {
  const { ts } = f;
  forEachDescendant(ts, method, (node) => {
    if (!ts.isIfStatement(node) || node.pos > call.pos) return !ts.isFunctionLike(node);
    const last = ts.isBlock(node.thenStatement) ? node.thenStatement.statements.at(-1) : node.thenStatement;
    const skips = contains(node, call) || (last !== undefined && ts.isReturnStatement(last));
    let subject = unwrap(ts, node.expression);
    if (ts.isPrefixUnaryExpression(subject)) subject = subject.operand;
    else if (ts.isBinaryExpression(subject) && isNullish(ts, subject.right)) subject = subject.left;
    if (!skips || !ts.isPropertyAccessExpression(subject) || !f.kindAt(subject)) return true;
    const message = `Whether this calls the base class's dispose method depends on ${quote(f, subject)} (${where(node, name)}), so what the base class owns may never be released. Call it on every path.`;
    f.report("require-destroy-chain", name, message, false);
    return false;
  });
}

export function checkOverride(f: Frame, node: TS.ClassLikeDeclaration, method: TS.ClassElement): void {
  const { ts, project } = f;
  const name = memberName(project, method);
  const body = bodyOf(project, method);
  if (!body || isStatic(ts, method) || !isDestroyName(project, name)) return;
  const baseType = project.hierarchy.baseTypeOf(node);
  const base = (baseType ? project.types.destroyers(baseType) : [])
    .flatMap((symbol) => symbol.declarations ?? [])
    .find((member) => memberName(project, member) === name);
  if (!base || !ts.isMethodDeclaration(base) || hasModifier(ts, base, ts.SyntaxKind.AbstractKeyword)) return;
  const statements = base.body?.statements;
  if (statements?.every(ts.isThrowStatement)) return;
  const reached = [
    ...reachedFrom(
      project,
      node,
      mentionsIn(project, body).map(([called]) => called),
    ),
  ].filter((member) => member.parent === node);
  const mentions = [body, ...reached.map((member) => bodyOf(project, member as TS.ClassElement)!)].flatMap((unit) =>
    mentionsIn(project, unit),
  );
  const isOnSuper = ([called, mention]: [string, TS.Node]): boolean => {
    const subject = ts.isCallExpression(mention)
      ? receiverOf(ts, mention)
      : isAccess(ts, mention)
        ? mention.expression
        : undefined;
    return (
      subject?.kind === ts.SyntaxKind.SuperKeyword &&
      (isDestroyName(project, called) || RELEASES.test(called) || called === "*")
    );
  };
  const superCalls = [...new Set(mentions.filter(isOnSuper).map(([, call]) => call))];
  if (superCalls.length === 1) checkSkippedSuper(f, body, superCalls[0]!, method.name!);
  if (superCalls.length > 0 || /\.prototype\b/.test(body.getText())) return;
  // A base method that only calls `this.close()` is covered by calling that.
  const delegates = statements ? selfCalls(project, base) : [];
  const isCovered = (called: string): boolean => mentions.some(([other]) => other === called);
  if (
    statements
      ? delegates.length >= statements.length && delegates.every(isCovered)
      : mentions.some(
          ([called]) => RELEASES.test(called) && !node.members.some((member) => memberName(project, member) === called),
        )
  )
    return;
  const call = ts.isComputedPropertyName(method.name!) ? `super${method.name.getText()}()` : `super.${name}()`;
  f.report(
    "require-destroy-chain",
    method.name!,
    `This overrides the dispose method at ${where(base, method)} without calling it, so what the base class owns is never released. Call ${call}.`,
    false,
  );
}

function doesNothing({ ts }: Frame, method: TS.MethodDeclaration): boolean {
  let acts = method.body === undefined;
  forEachDescendant(ts, method.body ?? method, (node) => {
    acts ||=
      ts.isCallLikeExpression(node) ||
      ts.isBinaryExpression(node) ||
      ts.isThrowStatement(node) ||
      ts.isVariableStatement(node) ||
      ts.isAwaitExpression(node) ||
      ts.isPostfixUnaryExpression(node) ||
      ts.isPrefixUnaryExpression(node) ||
      ts.isDeleteExpression(node);
  });
  return !acts;
}

/** A method and all that it leads to, whatever its overrides add. */
function reachedBy({ project }: Frame, node: TS.ClassLikeDeclaration, method: TS.MethodDeclaration): Set<TS.Node> {
  const names = method.body ? mentionsIn(project, method).map(([name]) => name) : [];
  return reachedFrom(project, node, names).add(method);
}

/** An owner calls just one of the dispose methods of a class, so each has to do the whole job. */
export function checkSiblings(f: Frame, node: TS.ClassLikeDeclaration, fields: ReadonlySet<string>): void {
  const { ts, project } = f;
  const methods = node.members.filter(ts.isMethodDeclaration).filter((method) => {
    const name = memberName(project, method);
    return !isStatic(ts, method) && (isDestroyName(project, name) || /^dispose(Async)?$/.test(name));
  });
  if (methods.length < 2) return;
  const reaches = new Map(methods.map((method) => [method, reachedBy(f, node, method)]));
  const releases = (method: TS.MethodDeclaration, name: string): boolean => {
    const field = fieldDeclaration(project, node, name);
    return (
      field !== undefined &&
      fieldFacts(project, node, field).destroyed.some((use) => isInAny(project, use, reaches.get(method)!))
    );
  };
  for (const method of methods.filter(({ body }) => body)) {
    const canWait = isAsync(ts, method) || memberName(project, method) === ASYNC_DISPOSE;
    for (const other of methods) {
      if (
        isPrivate(ts, other) ||
        reaches.get(method)!.has(other) ||
        memberName(project, other) === memberName(project, method)
      )
        continue;
      const field = [...fields].find(
        (name) =>
          releases(other, name) &&
          !releases(method, name) &&
          (canWait || !f.kindAt(fieldDeclaration(project, node, name)!)?.async),
      );
      if (field === undefined && !(doesNothing(f, method) && !doesNothing(f, other))) continue;
      const lack = field === undefined ? "does nothing" : `does not destroy '${field}'`;
      const message = `This dispose method ${lack}, unlike ${quote(f, other.name)} (${where(other, method)}), and an owner calls only one of them. Let one call the other.`;
      f.report("require-destroy-chain", method.name, message, false);
    }
  }
}
