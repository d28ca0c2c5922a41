// The values that a function loses sight of, and that are no leak all the same.
import type TS from "typescript";
import { forEachDescendant } from "../syntax.js";
import { mayRelease, usesOf } from "./effects.js";
import type { Frame } from "./frame.js";
import { isMadeByClass, keepsRegistrations } from "./members.js";
import type { Place, Resource } from "./model.js";
import { ENDS_ITSELF, LISTENS, REGISTERS, RUNS_TEST } from "./names.js";
import { calleeName, callTaking, memberAround, receiverOf } from "./syntax.js";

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
  return [...usesOf(f.project, captured, deep), ...elements, ...visits].some((use) => mayRelease(f.project, use, deep));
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
  const isSource = (argument: TS.Expression): boolean =>
    f.kindAt(argument) !== undefined || f.types.hasMember(f.facts.typeOf(argument), /^on$/);
  return f.ts.isNewExpression(node) && node.arguments?.some(isSource) === true;
}

/** Whether the function hands on an emitter's event, or a disposable part through which the whole may be released. */
function isReachedThroughMember(f: Frame, { kind, members, node, variable }: Resource): boolean {
  if (kind!.optedIn || kind!.container) return false;
  const owner = !variable && kind!.emitter ? memberAround(f.ts, node)?.parent : undefined;
  if (owner && keepsRegistrations(f.project, owner, node)) return false;
  return [...(members?.values() ?? [])].some(
    ({ resource: part }) =>
      part.uses.some((use) => mayRelease(f.project, use, false)) && (kind!.emitter || f.kindOf(part) !== undefined),
  );
}

/** Whether an expression is `this`, or starts with a field whose value the class creates. */
function isOwnPart({ ts, project }: Frame, node: TS.Expression | undefined): boolean {
  const owner = node && memberAround(ts, node)?.parent;
  const match = owner && /^this(?:\.([\w$#]+)|$)/.exec(node.getText());
  return !!match && (match[1] === undefined || isMadeByClass(project, owner, match[1]));
}

/** Whether a registration whose result is dropped needs no undoing. */
function endsWithItsSource(f: Frame, call: TS.CallExpression): boolean {
  const { ts, types } = f;
  const name = calleeName(ts, call);
  const receiver = receiverOf(ts, call);
  if (!receiver || !REGISTERS.test(name)) return false;
  const isMadeHere = (place: Place): boolean =>
    place.name === receiver.getText() && !place.fresh?.doubtful && (place.fresh ?? place.owns) !== undefined;
  if (ENDS_ITSELF.test(name) || (LISTENS.test(name) && [...f.localPlaces()].some(isMadeHere))) return true;
  const owner = memberAround(ts, call)?.parent;
  if (!owner) return false;
  // An object that has no end of its own subscribes for good.
  if (!types.kindOf(f.facts.records.instanceType(owner), f.file) && !types.hasStandardDispose(call)) return true;
  // With a part of its own, dropping one is a fault only where it breaks the class's habit of keeping them.
  return isOwnPart(f, receiver) && !keepsRegistrations(f.project, owner, call);
}

function isDroppedOnPurpose(f: Frame, { node, kind }: Resource): boolean {
  const { ts } = f;
  // A test that expects the call to throw expects no value.
  const around = callTaking(ts, f.node);
  if (around && /^(throws|rejects|expect)$/.test(calleeName(ts, around))) return true;
  if (!ts.isCallExpression(node)) return false;
  // A store answers with a way to take the value out again, which few callers want.
  const isStored =
    /^(push|add)(All)?$/.test(calleeName(ts, node)) && node.arguments.some((argument) => f.kindAt(argument));
  return isStored || (kind!.bare && endsWithItsSource(f, node));
}

/** A test's emitters, and the subscriptions that it drops, go with the objects that it has set up. */
function isTestWiring({ ts }: Frame, { kind, node, variable }: Resource): boolean {
  if (
    kind!.optedIn ||
    !(kind!.emitter || (kind!.bare && !variable && ts.isCallExpression(node) && receiverOf(ts, node)))
  )
    return false;
  const isTest = (part: TS.Node): boolean => RUNS_TEST.test(callTaking(ts, part)?.expression.getText() ?? "");
  return ts.findAncestor(node, isTest) !== undefined;
}

export function isExempt(f: Frame, resource: Resource): boolean {
  const { kind, node } = resource;
  if (!kind || kind.quiet) return true;
  if (resource.doubtful && !resource.uses.some((use) => use.kind === "destroyed")) return true;
  if (isTestWiring(f, resource)) return true;
  // An emitter that forwards the events of a part of the class ends with that part.
  if (kind.emitter && f.ts.isNewExpression(node) && isOwnPart(f, node.arguments?.[0])) return true;
  if (!resource.variable && isDroppedOnPurpose(f, resource)) return true;
  return mayBeReleasedElsewhere(f, resource) || isGlobal(f, resource) || isReachedThroughMember(f, resource);
}
