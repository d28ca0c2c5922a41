// no-leak: reports the values that a function lost, once all that it and its closures do is known.
import type TS from "typescript";
import { where } from "../finding.js";
import { forEachDescendant } from "../syntax.js";
import { checkCallbacks } from "./callbacks.js";
import { Effect, effectOfUse, usesOf, withCaptures } from "./effects.js";
import { checkDisplacement } from "./fields.js";
import type { Frame, Loss } from "./frame.js";
import { isMadeByClass, keepsRegistrations } from "./members.js";
import type { Place, Resource, Use } from "./model.js";
import { ENDS_ITSELF, LISTENS } from "./names.js";
import { calleeName, callTaking, memberAround, receiverOf } from "./syntax.js";
import { declareWithUsing, nameOf, quote } from "./wording.js";

/** Whether a closure releases a fresh value or hands it on, or the function does so with its elements. */
export function mayBeReleasedElsewhere(f: Frame, resource: Resource): boolean {
  if (resource.excused) return true;
  const isContainer = resource.kind?.container === true;
  const isWrapped = resource.holders.some((place) => place.role === "local" && place.node !== resource.variable);
  // A closure that was made later is in charge only on the paths that make it, and those have no loss.
  const captured = resource.holders
    .flatMap((place) => place.captures ?? [])
    .filter(({ closure }) => !resource.closures?.has(closure))
    .map(({ inner }) => inner.resource);
  const elements = isContainer ? usesOf(f.project, [resource], true).filter((use) => !resource.uses.includes(use)) : [];
  const visits = resource.uses.filter((use) => use.kind === "visited");
  const deep = isContainer || isWrapped;
  const releases = (use: Use): boolean =>
    use.kind === "returned" || effectOfUse(f.project, use, deep) !== Effect.borrows;
  return [...usesOf(f.project, captured, deep), ...elements, ...visits].some(releases);
}

function describe(f: Frame, { how, node }: Loss, from: TS.Node): string {
  if (!node) return how === "unwind" ? "is lost if a call throws" : "is lost on some path";
  if (how === "overwritten") return `is overwritten at ${where(node, from)} before it is destroyed`;
  if (how === "unwind") return `is lost if ${quote(f, node)} throws (${where(node, from)})`;
  if (how === "throw" && f.ts.isCallExpression(node))
    return `is lost when ${quote(f, node)} throws (${where(node, from)})`;
  return how === "end" || how === "discarded"
    ? "reaches the end of its scope without being destroyed"
    : `is lost at the '${how}' on ${where(node, from)}`;
}

/** A variable of a module that is exported, or that functions use, lives as long as the program. */
function isGlobal(f: Frame, resource: Resource): boolean {
  const { ts, node } = f;
  if (!ts.isSourceFile(node) && !ts.isModuleBlock(node)) return false;
  const globals = resource.holders.filter(
    (place) => ts.findAncestor(place.node, ts.isVariableStatement)?.parent === node,
  );
  if (!resource.kind?.optedIn && globals.some((place) => place.captures?.length)) return true;
  let isExported = false;
  for (const statement of node.statements.filter(ts.isExportDeclaration)) {
    forEachDescendant(
      ts,
      statement,
      (part) => void (isExported ||= ts.isIdentifier(part) && globals.some((place) => place.name === part.text)),
    );
  }
  return (
    isExported ||
    globals.some((place) => ts.getCombinedModifierFlags(place.node as TS.Declaration) & ts.ModifierFlags.Export)
  );
}

/** Whether a value was made from another resource, to which it may have attached itself. */
export function wrapsResource(f: Frame, { node }: Resource): boolean {
  return (
    f.ts.isNewExpression(node) &&
    (node.arguments?.some(
      (argument) => f.kindAt(argument) !== undefined || f.types.hasMember(f.facts.typeOf(argument), /^on$/),
    ) ??
      false)
  );
}

/** Whether the function hands on an emitter's event, or a disposable part through which the whole may be released. */
function isReachedThroughMember(f: Frame, resource: Resource): boolean {
  if (resource.kind!.optedIn || resource.kind!.container) return false;
  return [...(resource.members?.values() ?? [])].some(({ resource: part }) => {
    const escapes = part.uses.some(
      (use) => use.kind === "returned" || effectOfUse(f.project, use, false) !== Effect.borrows,
    );
    return escapes && (resource.kind!.emitter || f.kindOf(part) !== undefined);
  });
}

/**
 * A registration with an object that the class itself owns ends when that object does. Dropping one is
 * reported only where it breaks the class's habit of keeping them.
 */
function endsWithItsSource(f: Frame, call: TS.Node): boolean {
  const { ts, project } = f;
  const receiver = ts.isCallExpression(call) && receiverOf(ts, call);
  if (!receiver) return false;
  if (ENDS_ITSELF.test(calleeName(ts, call))) return true;
  const owner = memberAround(ts, call)?.parent;

  // An object that has no end of its own subscribes for good.
  if (owner && !f.types.kindOf(f.facts.records.instanceType(owner), f.file) && !f.types.hasStandardDispose(call))
    return true;
  const isMadeHere = (place: Place): boolean =>
    place.name === receiver.getText() && place.fresh?.doubtful !== true && (place.fresh ?? place.owns) !== undefined;
  if (LISTENS.test(calleeName(ts, call)) && [...f.localPlaces()].some(isMadeHere)) return true;
  const field = /^this(?:\.([\w$#]+)|$)/.exec(receiver.getText());
  if (!owner || !field || (field[1] && !isMadeByClass(project, owner, field[1]))) return false;
  return !keepsRegistrations(project, owner, call);
}

/** An emitter that forwards the events of a part of the class ends with that part. */
function listensToOwnPart({ ts, project }: Frame, node: TS.Node): boolean {
  const owner = memberAround(ts, node)?.parent;
  const field = ts.isNewExpression(node) && /^this\.([\w$#]+)/.exec(node.arguments?.[0]?.getText() ?? "")?.[1];
  return owner !== undefined && typeof field === "string" && isMadeByClass(project, owner, field);
}

function reportLoss(f: Frame, resource: Resource, loss: Loss): void {
  const { kind, variable } = resource;
  if (!kind || kind.quiet || mayBeReleasedElsewhere(f, resource) || isGlobal(f, resource)) return;
  if (isReachedThroughMember(f, resource) || (!variable && kind.bare && endsWithItsSource(f, resource.node))) return;
  // A test that expects the call to throw expects no value.
  const around = callTaking(f.ts, f.node);
  if (!variable && around && /^(throws|rejects|expect)$/.test(calleeName(f.ts, around))) return;
  // A store answers with a way to take the value out again, which few callers want.
  if (
    !variable &&
    f.ts.isCallExpression(resource.node) &&
    /^(push|add)(All)?$/.test(calleeName(f.ts, resource.node)) &&
    resource.node.arguments.some((argument) => f.kindAt(argument))
  )
    return;
  if (kind.emitter && listensToOwnPart(f, resource.node)) return;
  if (resource.doubtful && !resource.uses.some((use) => use.kind === "destroyed")) return;
  const isInitializer =
    variable !== undefined && variable.pos <= resource.node.pos && resource.node.end <= variable.end;
  const node = isInitializer ? variable.name : resource.node;
  const hold = kind.container
    ? "Destroy what it holds"
    : f.types.hasStandardDispose(resource.node)
      ? `Hold it with '${kind.async ? "await " : ""}using', destroy it`
      : "Destroy it";
  const message = variable
    ? `${nameOf(f, resource)} owns ${variable === resource.node ? "a value" : `the result of ${quote(f, resource.node)}`}, which ${describe(f, loss, node)}. ${hold} on every path, or hand it on.`
    : `The result of ${quote(f, resource.node)} ${loss.how === "discarded" ? "is dropped without being destroyed" : describe(f, loss, node)}. ${hold} when it is no longer needed, or hand it to an owner.`;
  f.report("no-leak", node, message, false, isInitializer ? declareWithUsing(f, resource) : undefined);
}

/** A variable that only closures fill, and that none of them releases. */
function checkCapturedVariable(f: Frame, place: Place): void {
  if (!place.volatile || f.ts.isSourceFile(f.node) || f.ts.isModuleBlock(f.node)) return;
  const uses = usesOf(f.project, [place.resource], true);
  const filled = uses.find(
    (use) =>
      use.kind === "filled" &&
      use.value.kind &&
      !use.value.kind.quiet &&
      !use.value.doubtful &&
      !use.value.excused &&
      use.value.uses.length <= 1,
  );
  const isReadHere = place.reads > (place.captures ?? []).reduce((sum, { inner }) => sum + inner.reads, 0);
  if (
    !filled ||
    isReadHere ||
    uses.some((use) => use.kind === "returned" || effectOfUse(f.project, use, true) !== Effect.borrows)
  )
    return;
  f.report(
    "no-leak",
    filled.node,
    `'${place.name}' (${where(place.node, filled.node)}) gets a value here that nothing destroys. Destroy it when it is no longer needed, or hand it to an owner.`,
    false,
  );
}

export function reportLeaks(f: Frame): void {
  for (const [resource, loss] of f.losses) {
    if (!resource.displaced) reportLoss(f, resource, loss);
    else if (
      !resource.kind?.quiet &&
      !(resource.origin === "fresh" ? mayBeReleasedElsewhere(f, resource) : isCapturedAndReleased(f, resource))
    ) {
      checkDisplacement(f, resource.displaced, resource);
    }
  }
  for (const displacement of f.displacements.values()) checkDisplacement(f, displacement, undefined);
  for (const place of f.localPlaces()) {
    checkCapturedVariable(f, place);
    checkCallbacks(f, place);
  }
}

function isCapturedAndReleased(f: Frame, resource: Resource): boolean {
  const captured = [...withCaptures([resource])].slice(1);
  return usesOf(f.project, captured, true).some((use) => effectOfUse(f.project, use, true) !== Effect.borrows);
}
