// What a call does with its arguments.
import type TS from "typescript";
import { isAccess, unwrap } from "../syntax.js";
import type { Invocation } from "./calls.js";
import {
  alwaysDestroys,
  bodiesOf,
  Effect,
  effectOfCall,
  mayTakeField,
  returnedParameter,
  storesAtOnce,
} from "./effects.js";
import type { Frame } from "./frame.js";
import { storedAt } from "./holders.js";
import { handOn, isInField, release, type Operand } from "./lifetime.js";
import {
  ANY_KEY,
  borrowed,
  isDirect,
  isLocal,
  isThis,
  nested,
  NOTHING,
  rootOf,
  soleResource,
  union,
  vaguely,
  type Call,
  type Value,
} from "./model.js";
import { DEFERS, LISTENS, ONLY_LOOKS, UNDOES } from "./names.js";
import { giveToOwner } from "./owners.js";
import { anchorOf } from "./places.js";
import { receiverOf } from "./syntax.js";
import { quote } from "./wording.js";

/** Returns what the result may refer to because the callee may keep it. */
export function passArguments(f: Frame, invocation: Invocation): Value {
  let kept = NOTHING;
  invocation.operands.forEach((operand, index) => {
    if (operand.value.length > 0) kept = union(kept, pass(f, invocation, operand, index));
  });
  return kept;
}

function pass(f: Frame, invocation: Invocation, operand: Operand, index: number): Value {
  const { ts, facts, types } = f;
  const { call, name, receiver } = invocation;
  const node = call.arguments![index]!;
  const parameter = f.project.optsIn ? facts.calls.parameterFor(call, index) : undefined;
  const needs = operand.value.filter((link) => link.via !== "is" && link.via !== "promise");
  if (parameter?.kind === "takes") {
    const result = types.returnTypeOf(call);
    const isFunction =
      ts.isCallExpression(call) &&
      !isAccess(ts, unwrap(ts, call.expression)) &&
      call.expression.kind !== ts.SyntaxKind.SuperKeyword;
    const consumes = isFunction && result !== undefined && !types.mayBeObject(types.promised(result) ?? result);
    giveToOwner(f, node, operand, {
      what: `the parameter ${quote(f, parameter.declaration)}`,
      optedIn: true,
      consumes,
    });
    return consumes
      ? NOTHING
      : keepIn(
          f,
          invocation,
          node,
          needs.filter((link) => link.via === "borrow" || link.via === "view"),
          true,
        );
  }
  if (parameter?.kind === "keeps") return keepIn(f, invocation, node, borrowed(operand.value), true);
  // An option whose type is `Ref` is kept like a parameter of that type.
  const options =
    ts.isNewExpression(call) && parameter
      ? needs.filter((link) => link.via === "borrow" && /^\w/.test(link.path[0] ?? ""))
      : NOTHING;
  if (options.length > 0)
    return union(passToInferred(f, invocation, operand, index), keepIn(f, invocation, node, options, true));
  const isProperty =
    parameter && ts.isParameterPropertyDeclaration(parameter.declaration, parameter.declaration.parent);
  if (parameter?.kind === "borrows" && !isProperty && facts.vocabulary.recordKind(parameter.type)) return NOTHING;
  if (
    index === 0 &&
    receiver &&
    /^(use|adopt)$/.test(name) &&
    types.isStack(facts.typeOf(receiverOf(ts, call) ?? call))
  ) {
    const optedIn = f.project.optsIn && name === "use" && f.kindAt(node)?.optedIn === true;
    giveToOwner(f, node, operand, { what: "the stack", optedIn });
    handOn(f, operand.value, { kind: "passed", node: call, index, deep: false });
    return receiver.value
      .filter((link) => isDirect(link) && isLocal(link.resource))
      .map((link) => ({ ...link, via: "part" }));
  }
  return union(passToInferred(f, invocation, operand, index), passCallback(f, invocation, node, index, needs));
}

/** The signature says nothing, so the callee's body decides. */
function passToInferred(f: Frame, invocation: Invocation, operand: Operand, index: number): Value {
  const { call, name } = invocation;
  const node = call.arguments![index]!;
  let kept = NOTHING;
  for (const link of operand.value) {
    const { resource, via, path } = link;
    if (via !== "is") continue;
    const use = { kind: "passed", node: call, index, deep: path.length > 0 } as const;
    if (!isLocal(resource)) {
      if (ONLY_LOOKS.test(name)) resource.uses.push(use);
      else handOn(f, [link], use);
      continue;
    }
    resource.uses.push(use);
    resource.stranded = true;
    const effect = effectOfCall(f.project, call, index, use.deep || resource.kind?.container === true);
    if (resource.origin === "scoped") {
      const isKnown = effect !== Effect.borrows && effect !== Effect.destroys && storesAtOnce(f.project, call, index);
      if (isKnown) kept = union(kept, keepIn(f, invocation, node, vaguely(borrowed([link])), false));
    } else if (isOptionalOwner(f, call)) {
      if (effect !== Effect.borrows) resource.excused = true;
    } else if (
      resource.kind?.optedIn &&
      bodiesOf(f.project, call).some((body) => returnedParameter(f.project, body) === index)
    ) {
      // A generic result is not followed, so neither is what comes back in it.
      resource.excused = true;
    } else if (isInField(f, resource) ? mayTakeField(f.project, use, effect) : effect >= Effect.keeps) {
      handOn(f, [link], use, effect >= Effect.takes ? "owner" : "other");
    }
  }
  const resource = soleResource(operand.value);
  const mayBeOurs = resource && (isLocal(resource) || resource.origin === "parameter") && f.project.lints;
  const kind = mayBeOurs ? f.kindOf(resource) : undefined;
  if (kind && !kind.optedIn && !kind.container && alwaysDestroys(f.project, call, index)) {
    release(f, operand, call, { how: "disposed", node: call, optedIn: false });
  }
  return kept;
}

/** `store?.add(x)` and `if (store) store.add(x)`: the caller decides whether the value gets an owner. */
export function isOptionalOwner({ ts, facts }: Frame, call: Call): boolean {
  const receiver = receiverOf(ts, call);
  const declaration = receiver && ts.isIdentifier(receiver) ? facts.declarationOf(receiver) : undefined;
  return declaration !== undefined && ts.isParameter(declaration) && facts.admitsUndefined(facts.typeOf(declaration));
}

/** A function that needs a scoped value goes to a timer, to an event source, or into an object. */
function passCallback(f: Frame, invocation: Invocation, node: TS.Expression, index: number, needs: Value): Value {
  const { ts, facts } = f;
  const { call, name, receiver, operands } = invocation;
  const needed = needs.filter((link) => isLocal(link.resource));
  if (needed.length === 0) return NOTHING;
  const isDiscarded = ts.isExpressionStatement(call.parent);
  if (DEFERS.test(name)) {
    for (const { resource, via, vague } of isDiscarded ? needed : []) {
      (resource.pending ??= []).push({ node, via, awaitsBefore: f.awaits, certain: !vague });
    }
    return NOTHING;
  }
  if (f.project.optsIn && facts.vocabulary.nameOf(facts.symbolOf(call.expression)) === "onDestroy") {
    return keepIn(f, { ...invocation, receiver: operands[0] }, node, needed, false);
  }
  if (!f.project.lints || UNDOES.test(name)) return NOTHING;
  const isOwn = (link: Value[number]): boolean =>
    receiver?.value.some((other) => rootOf(other.resource) === link.resource) ?? false;
  const listens =
    LISTENS.test(name) &&
    isDiscarded &&
    !operands.slice(index + 1).some((_, offset) => /signal/.test(call.arguments![index + 1 + offset]!.getText()));
  if (!listens && !storesAtOnce(f.project, call, index)) return NOTHING;
  return keepIn(f, invocation, node, vaguely(needed.filter((link) => !isOwn(link))), false);
}

/**
 * The callee may keep `value`: in the object that it makes, or else in its receiver. Only a signature
 * is a promise of that, and only a constructor's is one that the analysis can be sure of.
 */
function keepIn(
  f: Frame,
  { call, receiver }: Invocation,
  node: TS.Expression,
  value: Value,
  bySignature: boolean,
): Value {
  const { ts, types } = f;
  if (value.length === 0) return NOTHING;
  const links = storedAt(value, node);
  const isSuper = call.expression.kind === ts.SyntaxKind.SuperKeyword;
  if (ts.isNewExpression(call)) return nested(links, KEPT);
  const returned = types.returnTypeOf(call);
  const result = returned && (types.promised(returned) ?? returned);
  const isFactory =
    result !== undefined && types.mayBeObject(result) && f.facts.calls.resultOf(call, true) !== "receiver";
  if (isFactory)
    return types.kindOf(result, f.file) || types.isFunction(result) ? vaguely(nested(links, KEPT)) : NOTHING;
  const anchor = receiver && anchorOf(receiver);
  const isTemporary = ({ resource }: Value[number]): boolean => resource.origin === "fresh" && !resource.stranded;
  let holder = isSuper ? f.variable("this", call) : (receiver?.place ?? anchor?.home);
  // What a parameter or `this` refers to outlasts the variable.
  if (anchor && (anchor.origin === "parameter" || isThis(anchor))) holder = f.member(anchor, KEPT, call);
  if (!holder) {
    for (const { resource, via } of bySignature && !receiver ? links.filter(isTemporary) : []) {
      (resource.pending ??= []).push({ node, via, awaitsBefore: f.awaits, certain: true });
    }
    return NOTHING;
  }
  const added = links.flatMap((link) =>
    link.resource.origin === "parameter" && !bySignature ? [] : { ...link, vague: link.vague || !isTemporary(link) },
  );
  f.update(holder, { links: union(f.get(holder).links, nested(added, KEPT)) });
  return NOTHING;
}

/** The key of what an object keeps in a field that is not known. No property access reaches it. */
const KEPT = `${ANY_KEY}kept`;
