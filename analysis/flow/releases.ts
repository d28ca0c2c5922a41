// Which method calls release their receiver: the dispose methods, and the named methods that do the same.
import type TS from "typescript";
import { containerOf, forEachDescendant } from "../syntax.js";
import type { Frame } from "./frame.js";
import { CLEANS_UP, ENDS_LIFE, RELEASES, RELEASES_ALONE, REOPENS } from "./names.js";
import type { Project } from "./project.js";
import { calleeName, isClosure, keyOf, keyOfName, receiverOf } from "./syntax.js";

export const DISPOSE = "[dispose]";
export const ASYNC_DISPOSE = "[asyncDispose]";

function nameOfKey({ facts }: Project | Frame, key: TS.Expression): string | undefined {
  const special = facts.vocabulary.specialKey(key);
  // An alias whose type is just `symbol` can only be known by its name.
  const guess = special ?? /(async)?_?dispose/i.exec(key.getText())?.[0];
  if (!guess || special === "destructor" || special === "invariant") return special && `[${special}]`;
  return /^async/i.test(guess) ? ASYNC_DISPOSE : DISPOSE;
}

export function methodName(f: Frame | Project, callee: TS.AccessExpression): string {
  const isComputed = f.ts.isElementAccessExpression(callee) && !f.ts.isLiteralExpression(callee.argumentExpression);
  return (isComputed && nameOfKey(f, callee.argumentExpression)) || keyOf(f.ts, callee);
}

export function memberName(project: Project, { name }: TS.NamedDeclaration): string {
  return (
    (name && project.ts.isComputedPropertyName(name) && nameOfKey(project, name.expression)) ||
    keyOfName(project.ts, name)
  );
}

export function isDestroyName({ settings }: Project, name: string): boolean {
  return name === DISPOSE || name === ASYNC_DISPOSE || settings.destroyMethods?.includes(name) === true;
}

/** The names of the methods that a method calls on `this`. */
export function selfCalls(project: Project, method: TS.Node): string[] {
  const uses = project.callee(method)?.outer.get("this")?.resource.uses ?? [];
  return [...new Set(uses.flatMap((use) => (use.kind === "called" ? use.name : [])))];
}

/** Whether the method calls a dispose method, or a dispose method is just a call of it. */
function isTiedToDispose(project: Project, call: TS.CallExpression, name: string, type: TS.Type): boolean | undefined {
  const { ts, facts, types, hierarchy } = project;
  const declaration = facts.calls.declarationOf(call);
  const bodies = declaration ? hierarchy.bodiesOf(declaration) : [];
  const destroyers = types
    .parts(type)
    .flatMap(types.destroyers)
    .flatMap((method) => method.declarations?.filter(ts.isMethodDeclaration) ?? [])
    .filter((method) => method.body);
  if (bodies.length === 0 && destroyers.length === 0) return undefined;
  const delegates = destroyers.map((method) => selfCalls(project, method));
  if (delegates.some((names) => names.includes(name) && (names.length === 1 || RELEASES.test(name)))) return true;
  // A method that goes on after `this.cancel()` is starting anew.
  const endsWith = ({ body }: TS.FunctionLikeDeclaration, other: string): boolean =>
    ((body as TS.Block).statements?.at(-1) ?? body!).getText().includes(`this.${other}(`);
  return bodies.some((body) =>
    selfCalls(project, body).some(
      (other) =>
        isDestroyName(project, other) ||
        (RELEASES.test(other) && delegates.flat().includes(other) && endsWith(body, other)),
    ),
  );
}

/**
 * "destroys" leaves the object unusable, and "releases" only means that no other cleanup is needed.
 * Without `byBody`, only the names that suggest it are looked into.
 */
export function releaseBy(
  project: Project,
  call: TS.CallExpression,
  name: string,
  byBody: boolean,
): "destroys" | "releases" | undefined {
  const { facts, types } = project;
  if (name === DISPOSE || name === ASYNC_DISPOSE) {
    return types.isAny(facts.typeOf(receiverOf(project.ts, call)!)) ? "releases" : "destroys";
  }
  const isConfigured = isDestroyName(project, name);
  const isSuggestive = RELEASES.test(name) || (RELEASES_ALONE.test(name) && call.arguments.length === 0);
  if (!project.lints || (!isConfigured && !isSuggestive && !byBody && !CLEANS_UP.test(name))) return undefined;
  const type = facts.typeOf(receiverOf(project.ts, call)!);
  const kind = types.kindOf(type, call.getSourceFile());
  const isSelf = receiverOf(project.ts, call)!.kind === project.ts.SyntaxKind.ThisKeyword;
  if (!kind) return types.isOpen(type) && isSuggestive && !isSelf ? "releases" : undefined;
  if (kind.record || kind.container || (!isConfigured && startsAnew(project, call, name))) return undefined;
  if (isConfigured && types.parts(type).some((part) => types.destroyers(part).some((method) => method.name === name))) {
    if (RELEASES_ALONE.test(name) && call.arguments.length > 0) return undefined;
    return kind.optedIn || isRefillable(project, call, type) ? "releases" : "destroys";
  }
  if (kind.optedIn) return isSuggestive ? "releases" : undefined;
  const isTied = isTiedToDispose(project, call, name, type);
  if (!isSuggestive) return isTied && !returnsResource(project, call) ? "releases" : undefined;
  const isFinal = ENDS_LIFE.test(name) && call.arguments.length === 0 && !kind.quiet && !types.hasMember(type, REOPENS);
  return isFinal && isTied !== false ? "destroys" : "releases";
}

/** `store.clear()` or `timer.cancel()` on a captured variable ends nothing if the callback goes on to use it. */
function startsAnew({ ts }: Project, call: TS.CallExpression, name: string): boolean {
  const receiver = receiverOf(ts, call)!;
  const callback = containerOf(ts, call);
  if (!/^(clear|cancel|reset)$/.test(name) || !ts.isIdentifier(receiver) || !isClosure(ts, callback)) return false;
  let isUsedAgain = false;
  forEachDescendant(ts, callback, (node) => {
    if (node.pos < call.end || !ts.isCallExpression(node)) return;
    const isReceiver =
      receiverOf(ts, node)?.getText() === receiver.text &&
      /^(add|push|use|set|schedule|start)/.test(calleeName(ts, node));
    isUsedAgain ||= isReceiver || node.arguments.some((argument) => argument.getText() === receiver.text);
  });
  return isUsedAgain;
}

function returnsResource({ ts, types }: Project, call: TS.CallExpression): boolean {
  const type = types.returnTypeOf(call);
  return (
    type !== undefined &&
    types.kindOf(types.promised(type) ?? type, call.getSourceFile()) !== undefined &&
    !ts.isExpressionStatement(call.parent)
  );
}

/** A field or a captured variable that holds a list of disposables which is emptied, and does not end, when it is disposed of. */
function isRefillable(project: Project, call: TS.CallExpression, type: TS.Type): boolean {
  const { ts, facts, types, hierarchy } = project;
  const declaration = facts.calls.declarationOf(call);
  if (!declaration || !types.hasMember(type, /^(add|push)$/)) return false;
  const receiver = receiverOf(ts, call)!;
  const variable = ts.isIdentifier(receiver) ? facts.declarationOf(receiver) : undefined;
  if (variable && containerOf(ts, variable) === containerOf(ts, call)) return false;
  return !hierarchy.bodiesOf(declaration).some((body) => /(dispos|destroy|clos)ed = true/i.test(body.getText()));
}
