// A call: its receiver and arguments are used or handed on, it may throw, and it may give a value.
import type TS from "typescript";
import { isAccess, unwrap } from "../syntax.js";
import { passArguments } from "./arguments.js";
import { evaluateStandardCall } from "./collections.js";
import { condition } from "./conditions.js";
import { dependenciesOf } from "./dependencies.js";
import { bodiesOf } from "./effects.js";
import { checkProcessExit, checkReturnedPromise } from "./escapes.js";
import { evaluate } from "./expressions.js";
import type { Frame } from "./frame.js";
import { evaluateIntrinsic } from "./intrinsics.js";
import { acquire, handOn, release, type Operand } from "./lifetime.js";
import {
  GIVEN,
  isDirect,
  isLocal,
  isThis,
  linkTo,
  LIVE,
  NOTHING,
  rootOf,
  soleResource,
  union,
  vaguely,
} from "./model.js";
import type { Call, Resource, Value } from "./model.js";
import { ASSERTS, UNDOES } from "./names.js";
import { claimOn } from "./owners.js";
import { anchorOf, locate, read } from "./places.js";
import { methodName, releaseBy } from "./releases.js";
import { resultOf } from "./results.js";
import { calleeName, callTaking } from "./syntax.js";
import { checkDestroy, checkMovedFrom, checkUse, releaseViews } from "./uses.js";
import { addMark, quote } from "./wording.js";

/** A call whose receiver and arguments have been evaluated. */
export interface Invocation {
  call: Call;
  name: string;
  receiver: Operand | undefined;
  operands: Operand[];
}

export function evaluateCall(f: Frame, call: Call): Value {
  const { ts, facts } = f;
  const intrinsic = facts.calls.intrinsicOf(call);
  if (intrinsic) return evaluateIntrinsic(f, call as TS.CallExpression, intrinsic);
  const callee = unwrap(ts, call.expression);
  const isMethod = ts.isCallExpression(call) && isAccess(ts, callee);
  const name = isMethod ? methodName(f, callee) : calleeName(ts, call);
  const [first, ...others] = call.arguments ?? [];
  if (first && ASSERTS.test(name) && ts.isExpressionStatement(call.parent)) {
    f.state = condition(f, first).ifTrue;
    for (const argument of others) evaluate(f, argument);
    return (f.mayThrow(call), NOTHING);
  }
  f.calls.add(call);
  let receiver: Operand | undefined;
  if (isMethod) {
    receiver = locate(f, callee.expression);
    if (ts.isElementAccessExpression(callee)) evaluate(f, callee.argumentExpression);
    if (callOn(f, call, callee, name, receiver)) return NOTHING;
  } else if (callee.kind !== ts.SyntaxKind.SuperKeyword) {
    const { value } = read(f, callee);
    // A function that is called at once, or by name, passes on what it needs to the promise that it gives.
    if (value.some((link) => link.via === "closure"))
      receiver = { value: vaguely(value.filter((link) => link.via === "closure")) };
  }
  const invocation: Invocation = {
    call,
    name,
    receiver,
    operands: call.arguments?.map((argument) => read(f, argument)) ?? [],
  };
  const standard = evaluateStandardCall(f, invocation);
  if (standard) return standard;
  const kept = passArguments(f, invocation);
  if (isMethod) forgetWhatMayChange(f, invocation);
  if (ts.isCallExpression(call) && f.types.neverReturns(call)) return (stop(f, call), NOTHING);
  f.mayThrow(call);
  return union(valueOf(f, invocation), dependenciesOf(f, invocation, kept));
}

function stop(f: Frame, call: TS.CallExpression): void {
  const { ts } = f;
  const declaration = f.facts.calls.declarationOf(call);
  const isExit = declaration?.name?.getText() === "exit" && declaration.getSourceFile().isDeclarationFile;
  const exitsInside =
    f.project.lints &&
    f.scoped.length > 0 &&
    bodiesOf(f.project, call).some(({ body }) => body!.getText().includes("process.exit("));
  if (isExit || exitsInside) checkProcessExit(f, call);
  // `assertNever(x)` marks a path that the types rule out.
  const isUnreachable = call.arguments.some((argument) => f.facts.typeOf(argument).flags & ts.TypeFlags.Never);
  if (!isExit) f.jump(isUnreachable ? "unwind" : "throw", call);
  f.state = undefined;
}

/** Uses or releases the receiver. Returns whether that is all there is to the call. */
function callOn(
  f: Frame,
  call: TS.CallExpression,
  callee: TS.AccessExpression,
  name: string,
  receiver: Operand,
): boolean {
  const { place, value } = receiver;
  const subject = unwrap(f.ts, callee.expression);
  const direct = value.filter(isDirect);
  const isSuper = subject.kind === f.ts.SyntaxKind.SuperKeyword;
  for (const { resource } of direct) resource.uses.push({ kind: "called", node: call, name });
  const ending =
    isSuper || (!place && direct.length === 0)
      ? undefined
      : releaseBy(
          f.project,
          call,
          name,
          direct.some((link) => link.resource.origin === "fresh"),
        );
  if (!ending) {
    if (place) checkUse(f, subject, receiver);
    for (const { resource } of direct) {
      // A stream that is made from a handle closes it when it ends.
      if (resource.origin === "fresh" && /Stream$|^readLines$/.test(name)) resource.excused = true;
      if (f.project.optsIn && /^(reset|deallocateAll)$/.test(name)) releaseViews(f, resource, call);
    }
    if (f.project.optsIn && f.changed.size > 0) checkMovedFrom(f, subject, call, anchorOf(receiver));
    return false;
  }
  if (place) place.reads++;
  for (const { resource } of direct) checkReturnedPromise(f, resource, call);
  if (ending === "releases" || direct.some((link) => isThis(link.resource))) {
    release(f, receiver, call);
    return false;
  }
  const optedIn = f.kindAt(subject)?.optedIn === true;
  checkDestroy(f, subject, receiver, false);
  if (optedIn) checkDisposedBorrow(f, call, soleResource(value));
  for (const argument of call.arguments) evaluate(f, argument);
  release(f, receiver, call);
  f.mayThrow(call);
  release(f, receiver, call, { how: "disposed", node: call, optedIn });
  return true;
}

function checkDisposedBorrow(f: Frame, call: TS.CallExpression, resource: Resource | undefined): void {
  const claim = resource?.origin === "parameter" || resource?.origin === "lent" ? claimOn(f, resource) : undefined;
  if (!claim || callTaking(f.ts, f.node)) return;
  const message = `This destroys ${quote(f, resource!.node)}, but ${claim.why}. ${claim.parameter ? "Declare the parameter Owned<…>, or leave" : "Leave"} the value to its owner.`;
  f.report("no-invalid-destroy", call, message, false, addMark(f, claim.parameter, "Owned"));
}

/** A method may fill the fields that were moved or destroyed, and may let go of what was stored in them. */
function forgetWhatMayChange(f: Frame, { receiver, name, operands }: Invocation): void {
  const anchor = anchorOf(receiver!);
  const undoes = UNDOES.test(name);
  const passed = operands.flatMap(({ value }) => value.map((link) => link.resource));
  const forget = (resource: Resource): void => {
    for (const place of resource.members?.values() ?? []) {
      const content = f.get(place);
      if (content !== place.initial) {
        const links = content.links.flatMap((link) => {
          const isScoped = link.resource.origin === "scoped" || link.resource.origin === "parameter";
          return !isScoped ? link : undoes ? [] : { ...link, vague: true };
        });
        if (content.gone) f.mark(place.resource, GIVEN);
        f.update(place, { links, gone: undefined });
      }
      if (place.resource.members) forget(place.resource);
    }
  };
  if (anchor && f.changed.size > 0) forget(anchor);
  if (!undoes) return;
  // `bus.off(listener)` and `bus.clear()` take back what `bus.on(listener)` kept.
  for (const holder of [receiver!.place, anchor?.home, anchor && rootOf(anchor).home]) {
    const links = holder ? f.get(holder).links : NOTHING;
    const rest = links.filter(
      (link) => link.via === "is" || link.path.length === 0 || (passed.length > 0 && !passed.includes(link.resource)),
    );
    if (rest.length < links.length) f.update(holder!, { links: rest });
  }
}

/** The resource that the result is, if it is one. */
function valueOf(f: Frame, invocation: Invocation): Value {
  const { ts, types } = f;
  const { call, name, receiver, operands } = invocation;
  if (call.expression.kind === ts.SyntaxKind.SuperKeyword || types.promisesData(call, f.file)) return NOTHING;
  const returned = types.returnTypeOf(call);
  if (!returned || types.isPrimitive(returned)) return NOTHING;
  const type = types.promised(returned) ?? returned;
  const kind = types.kindOf(type, f.file);
  if (!kind)
    return types.isView(type) && receiver && f.facts.calls.resultOf(call) === "receiver" ? receiver.value : NOTHING;
  const owner = receiver && soleResource(receiver.value);
  if (name === "move" && operands.length === 0 && receiver && !kind.optedIn) {
    // The standard's `stack.move()`, and what imitates it: the scope no longer destroys what was there.
    handOn(f, receiver.value, { kind: "returned", node: call });
    if (owner?.origin === "scoped") f.mark(owner, GIVEN);
    return acquire(f, call, kind, { excused: ts.isExpressionStatement(call.parent) || !types.isStack(type) });
  }
  const result = resultOf(f.project, call, kind);
  if (result.is === "receiver") return receiver?.value.filter((link) => link.via !== "closure") ?? NOTHING;
  if (result.is === "argument") return operands[result.index]?.value ?? NOTHING;
  if (result.is === "lent")
    return [linkTo(Object.assign(f.resourceAt("lent", call), { many: true, kind, inferred: result.inferred }))];
  if (result.is === "unknown") return NOTHING;
  // A function that may return its argument gives a value of ours only if it was given one.
  const passed = result.orArguments?.flatMap((index) => operands[index]?.value.filter(isDirect) ?? []) ?? [];
  const isBorrowPassed = passed.some(({ resource }) => !isLocal(resource));
  if (isBorrowPassed) return union(vaguely(passed), acquire(f, call, kind, { excused: true, stranded: true }));
  for (const { resource } of passed) if (!isThis(resource) && f.has(resource, LIVE)) resource.excused = true;
  return acquire(f, call, kind, {
    doubtful: result.doubtful,
    parts: result.parts,
    ...(type !== returned && !isAwaited(f, call) && { stranded: true }),
  });
}

function isAwaited({ ts }: Frame, call: TS.Node): boolean {
  return (
    ts.findAncestor(call.parent, (node) => !ts.isParenthesizedExpression(node) && !ts.isConditionalExpression(node))
      ?.kind === ts.SyntaxKind.AwaitExpression
  );
}
