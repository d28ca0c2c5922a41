// no-unawaited-destroy: asynchronous cleanup that is started and not waited for.
import type TS from "typescript";
import { isAccess, unwrap } from "../syntax.js";
import { evaluate } from "./expressions.js";
import type { Frame } from "./frame.js";
import { isLocal } from "./model.js";
import { CLEANS_UP, RELEASES } from "./names.js";
import { ASYNC_DISPOSE, DISPOSE, isDestroyName, memberName, methodName, releaseBy } from "./releases.js";
import { calleeName, callTaking, isAsync, receiverOf } from "./syntax.js";
import { addAwait, quote } from "./wording.js";

/** The calls whose promise is the value of an expression, and whether the code shows that it is left on purpose. */
function floatingCalls(f: Frame, expression: TS.Expression, isDeliberate = false): [TS.CallExpression, boolean][] {
  const { ts } = f;
  const node = unwrap(ts, expression);
  if (ts.isVoidExpression(node)) return floatingCalls(f, node.expression, true);
  if (ts.isConditionalExpression(node))
    return [node.whenTrue, node.whenFalse].flatMap((part) => floatingCalls(f, part, isDeliberate));
  if (ts.isBinaryExpression(node))
    return /^(&&|\|\||\?\?|,)$/.test(ts.tokenToString(node.operatorToken.kind)!)
      ? floatingCalls(f, node.right, isDeliberate)
      : [];
  if (!ts.isCallExpression(node)) return [];
  const receiver = receiverOf(ts, node);
  return receiver && /^(then|catch|finally)$/.test(calleeName(ts, node))
    ? floatingCalls(f, receiver, true)
    : [[node, isDeliberate]];
}

/** Whether a call starts to destroy something asynchronously, and whether that is a record or has an overload. */
function asyncDestruction(f: Frame, call: TS.CallExpression): { optedIn: boolean } | undefined {
  const { ts, facts } = f;
  if (facts.calls.intrinsicOf(call) === "destroy") {
    const place = call.arguments[0];
    return place && facts.ownable(facts.declaredTypeOf(unwrap(ts, place)), f.file)?.async
      ? { optedIn: true }
      : undefined;
  }
  const callee = unwrap(ts, call.expression);
  if (!isAccess(ts, callee)) return undefined;
  const name = methodName(f, callee);
  if (name === ASYNC_DISPOSE) return { optedIn: f.kindAt(callee.expression)?.optedIn === true };
  if (!releaseBy(f.project, call, name, false) || !returnsPromise(f, call)) return undefined;
  const kind = f.kindAt(callee.expression);
  return kind && !kind.quiet && !kind.optedIn ? { optedIn: false } : undefined;
}

function returnsPromise(f: Frame, call: TS.CallExpression): boolean {
  const type = f.types.returnTypeOf(call);
  return type !== undefined && f.types.parts(type).every((part) => f.facts.isPromise(part)) && f.facts.isPromise(type);
}

/** The synchronous dispose method or destructor that is being analysed, if it is one. */
function syncDisposer(f: Frame): TS.MethodDeclaration | undefined {
  const { ts, node, project } = f;
  if (!ts.isMethodDeclaration(node) || isAsync(ts, node)) return undefined;
  const name = memberName(project, node);
  if (name === ASYNC_DISPOSE || (name !== "[destructor]" && !isDestroyName(project, name))) return undefined;
  const result = f.facts.calls.declaredResult(node, false);
  return name !== DISPOSE && result && f.facts.isPromise(result) ? undefined : node;
}

function checkFloating(f: Frame, expression: TS.Expression): void {
  const disposer = f.project.lints ? syncDisposer(f) : undefined;
  for (const [call, isDeliberate] of floatingCalls(f, expression)) {
    const destruction = asyncDestruction(f, call);
    if (disposer && (destruction || (CLEANS_UP.test(calleeName(f.ts, call)) && returnsPromise(f, call)))) {
      // A class that offers both methods has said that the synchronous one can only start the work.
      const offersBoth =
        f.ts.isClassLike(disposer.parent) &&
        f.facts.vocabulary.disposeMethods(f.facts.records.instanceType(disposer.parent))?.async;
      if (offersBoth && isDeliberate && !destruction?.optedIn) continue;
      const remedy =
        memberName(f.project, disposer) === "[destructor]"
          ? "Extend AsyncDestructible"
          : "Implement [Symbol.asyncDispose]";
      const message = `${quote(f, call)} is asynchronous, and a synchronous dispose returns before it is done. ${remedy}, and await it there.`;
      f.report("no-unawaited-destroy", call, message, destruction?.optedIn === true && !isDeliberate);
    } else if (destruction && (!isDeliberate || destruction.optedIn)) {
      const message = `Nothing waits for ${quote(f, call)}, so the cleanup may not finish and its error is lost. Await it.`;
      f.report("no-unawaited-destroy", call, message, destruction.optedIn && !isDeliberate, addAwait(f, expression));
    }
  }
}

/** Evaluates an expression whose value is thrown away. */
export function discard(f: Frame, expression: TS.Expression): void {
  const { ts } = f;
  const inner = unwrap(ts, expression);
  const value = evaluate(f, ts.isVoidExpression(inner) ? inner.expression : expression);
  if (ts.isAwaitExpression(inner) || (ts.isBinaryExpression(inner) && floatingCalls(f, inner).length === 0)) return;
  checkFloating(f, expression);
  if (value.length === 0 || floatingCalls(f, expression).some(([call]) => RELEASES.test(calleeName(ts, call)))) return;
  for (const { resource, via, vague } of value) {
    if (via !== "promise" || !isLocal(resource) || vague) continue;
    // A temporary is certainly gone before the work ends. A scope that is told to drop the promise may know better.
    const isTemporary = resource.origin === "fresh";
    if (isTemporary || !f.kindOf(resource)?.async)
      (resource.pending ??= []).push({ node: expression, via, awaitsBefore: f.awaits, certain: isTemporary });
  }
}

/** A result that the caller is known to ignore: that of a dispose method, or of the callback of `forEach`. */
export function checkCallbackResult(f: Frame, expression: TS.Expression): void {
  const isDropped = f.ts.isVoidExpression(unwrap(f.ts, expression)) || isResultIgnored(f);
  if (isDropped || (f.project.lints && syncDisposer(f))) checkFloating(f, expression);
}

function isResultIgnored(f: Frame): boolean {
  const { ts, facts, types } = f;
  const call = callTaking(ts, f.node);
  const receiver = call && receiverOf(ts, call);
  if (!receiver) return false;
  const name = calleeName(ts, call);
  if (name === "forEach") return types.isCollection(facts.typeOf(receiver));
  if (name === "map") return ts.isExpressionStatement(call.parent) && types.isCollection(facts.typeOf(receiver));
  return /^(defer|adopt)$/.test(name) && types.isStack(facts.typeOf(receiver)) && f.kindAt(receiver)?.async === false;
}

/** `forEach(async (file) => { await file.close(); })` waits inside a function that nobody waits for. */
export function checkAwaitedInVain(f: Frame, node: TS.AwaitExpression): void {
  if (!f.project.lints || !isResultIgnored(f)) return;
  for (const [call] of floatingCalls(f, node.expression)) {
    if (!asyncDestruction(f, call)) continue;
    const message = `Nothing waits for the callback that runs ${quote(f, call)}. Await it in a loop, or use an AsyncDisposableStack.`;
    f.report("no-unawaited-destroy", call, message, false);
  }
}
