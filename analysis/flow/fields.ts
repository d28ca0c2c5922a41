// no-leak for fields: a value is overwritten, removed from a collection, or left in an object that is never finished.
import type TS from "typescript";
import { where } from "../finding.js";
import { containerOf, forEachDescendant, hasModifier } from "../syntax.js";
import { bodiesOf, Effect, effectOfUse, usesOf } from "./effects.js";
import type { Frame } from "./frame.js";
import { wrapsResource } from "./leaks.js";
import {
  bodyOf,
  fieldDeclaration,
  fieldFacts,
  isInAny,
  mentionsIn,
  reachedFrom,
  routinesOf,
  type FieldFacts,
} from "./members.js";
import {
  fieldAbove,
  soleResource,
  type Call,
  type Displacement,
  type Place,
  type Resource,
  type Value,
} from "./model.js";
import { RUNS_ONCE } from "./names.js";
import { memberName } from "./releases.js";
import { callTaking, contains, isPrivate, memberAround, withoutAwait } from "./syntax.js";
import { quote } from "./wording.js";

/** Whether the function, before `node`, calls a method that releases the field. */
function isReleasedByCall(f: Frame, owner: TS.ClassLikeDeclaration, facts: FieldFacts, node: TS.Node): boolean {
  const member = memberAround(f.ts, node);
  const unit = member && (bodyOf(f.project, member) ?? owner);
  const earlier = unit
    ? mentionsIn(f.project, unit).filter(([, mention]) => mention.end <= node.pos || contains(node, mention))
    : [];
  const reached = reachedFrom(
    f.project,
    owner,
    earlier.map(([name]) => name),
  );
  return [...facts.destroyed, ...facts.handedOn].some(
    (use) => isInAny(f.project, use, reached) && memberAround(f.ts, use.node) !== member,
  );
}

/** Whether the function does anything with the collection's elements that could release them. */
function handlesElements(f: Frame, { place, held = [] }: Displacement): boolean {
  const own = usesOf(f.project, [place.resource, ...(place.owns ? [place.owns] : [])], true);
  const uses = [...own, ...held.flatMap((resource) => resource.uses).filter((use) => use.kind !== "returned")];
  return uses.some((use) => {
    if (use.kind === "stored") return use.into !== place && (own.includes(use) || use.into?.parent !== place.resource);
    return (
      use.kind === "returned" ||
      (use.kind === "called" && use.name === "next") ||
      effectOfUse(f.project, use, true) !== Effect.borrows
    );
  });
}

/** `remove(item)` takes out an element that its caller has in hand, and `onClose` one that is already gone. */
function hasElementInHand(f: Frame, place: Place, createsThem = false): boolean {
  const { ts } = f;
  if (!ts.isClassElement(f.node) && !ts.isFunctionDeclaration(f.node) && !ts.isSourceFile(f.node)) return true;
  const name = ts.isClassElement(f.node) ? memberName(f.project, f.node) : "";
  if (/^[_#]*(on|handle)[A-Z]|[lL]eak|[fF]orget/.test(name)) return true;
  // What an object creates for itself stays its own, whoever else can name it.
  const mayBeCallers =
    !createsThem ||
    /release|detach|take|unregister|untrack/i.test(name) ||
    (ts.isClassElement(f.node) && isPrivate(ts, f.node));
  return f.parameters.some((parameter) => {
    if (
      f.kindOf(parameter) === undefined ||
      parameter.uses.some((use) => use.kind === "stored" && fieldAbove(use.into) === fieldAbove(place))
    )
      return false;
    return (
      mayBeCallers ||
      parameter.uses.some((use) => use.kind === "returned" || effectOfUse(f.project, use, false) !== Effect.borrows)
    );
  });
}

/** Whether a test of the object's state may mean that the field is empty at `node`. */
function isGuarded(f: Frame, node: TS.Node): boolean {
  const { ts } = f;
  let guarded = false;
  forEachDescendant(ts, f.node, (part) => {
    if (part.pos >= node.pos || ts.isFunctionLike(part)) return false;
    // That the object is not disposed of yet says nothing about the field.
    const tested = ts.isIfStatement(part)
      ? part.expression.getText().replace(/this\.[\w#]*(dispos|destroy)\w*|===?\s*this\.[\w#]+/gi, "")
      : "";
    if (!ts.isIfStatement(part) || !/\bthis\b/.test(tested)) return true;
    const last = ts.isBlock(part.thenStatement) ? part.thenStatement.statements.at(-1) : part.thenStatement;
    guarded ||=
      contains(part, node) || (last !== undefined && (ts.isReturnStatement(last) || ts.isThrowStatement(last)));
    return true;
  });
  return guarded;
}

const isConstruction = ({ ts }: Frame, member: TS.Node): boolean =>
  ts.isConstructorDeclaration(member) || ts.isPropertyDeclaration(member);

/** Whether the field may well be empty, or its value gone, although nothing in the function says so. */
function mayBeEmpty(
  f: Frame,
  owner: TS.ClassLikeDeclaration,
  field: TS.PropertyDeclaration | TS.ParameterDeclaration,
  facts: FieldFacts,
  { place, node, how }: Displacement,
): boolean {
  const { ts, project } = f;
  const member = memberAround(ts, node)!;
  const isInClosure = f.node !== member && f.node !== bodyOf(project, member);
  const isFromTheStart = facts.filled.some(
    (use) => containerOf(ts, use.node) === memberAround(ts, use.node) && isConstruction(f, containerOf(ts, use.node)),
  );
  if (how === "cleared") return isInClosure || hasElementInHand(f, place);
  const isAlwaysFull = isFromTheStart && !f.types.admitsNothing(f.facts.typeOf(field));
  if (isAlwaysFull && !isPrivate(ts, member)) return false;
  const name = memberName(project, member);
  const isDefinite = ts.isPropertyDeclaration(field) && field.exclamationToken !== undefined;
  if (!isAlwaysFull && (isInClosure || isGuarded(f, node))) return true;
  if (!isFromTheStart && (isDefinite || RUNS_ONCE.test(name))) return true;
  // A hook comes in turn with the one that empties the field, and a method that schedules itself replaces what has run.
  const isRescheduled = mentionsIn(project, f.node).some(([called]) => called === name);
  if (isRescheduled || (hasModifier(ts, member, ts.SyntaxKind.ProtectedKeyword) && /^on[A-Z]/.test(name))) return true;
  if (!isPrivate(ts, member)) return false;
  // A private method is as careful as its callers.
  const units = [owner, ...[...routinesOf(project, owner).values()].flat().map((routine) => bodyOf(project, routine)!)];
  const calls = units.flatMap((unit) =>
    mentionsIn(project, unit)
      .filter(([called]) => called === name)
      .map(([, call]) => ({ unit, call })),
  );
  return calls.every(({ unit, call }) => {
    const caller = memberAround(ts, call);
    if (unit === owner || !caller || RUNS_ONCE.test(memberName(project, caller))) return true;
    return (
      isGuarded(project.frameOf(unit), call) ||
      isReleasedByCall(f, owner, facts, call) ||
      facts.destroyed.some((use) => contains(unit, use.node))
    );
  });
}

function reportRemoval(f: Frame, { place, node }: Displacement): void {
  const message = `This takes a value out of ${quote(f, place.node)}, which owns it, and drops it. Destroy the value, or hand it on.`;
  f.report("no-leak", node, message, false);
}

/** `lost` is the value, where the function had it in hand. */
export function checkDisplacement(f: Frame, displacement: Displacement, lost: Resource | undefined): void {
  const { ts, project } = f;
  const { place, node, how, certain } = displacement;
  const isTakenOut = how === "removed" && lost !== undefined;
  if (how === "removed" && !isTakenOut && (handlesElements(f, displacement) || hasElementInHand(f, place, true)))
    return;
  const name = fieldAbove(place)?.name;
  const owner = name === undefined ? undefined : memberAround(ts, node)?.parent;
  const field = owner && fieldDeclaration(project, owner, name!);
  const type = field && f.facts.typeOf(field);
  const kind = type && !f.types.isRef(type) ? f.types.kindOf(type, f.file) : undefined;
  if (how === "removed" && certain) {
    const type = f.facts.typeOf(place.node);
    const isReleased =
      owner && field && !isTakenOut && isReleasedByCall(f, owner, fieldFacts(project, owner, field), node);
    if (!isReleased && f.types.kindOf(type, f.file)?.container) reportRemoval(f, displacement);
    return;
  }
  if (!owner || !field || !kind || kind.quiet) return;
  const facts = fieldFacts(project, owner, field);
  if (how === "abandoned") {
    // A stack or a store that nothing was put in yet holds nothing.
    const isUnused =
      f.types.hasMember(type!, /^(use|add)$/) &&
      !lost?.uses.some((use) => use.kind === "called" && use.node.pos < (displacement.exit?.pos ?? Infinity));
    if (
      lost?.doubtful ||
      isUnused ||
      (kind.emitter && !wrapsResource(f, lost!)) ||
      isReleasedByCall(f, owner, facts, displacement.exit ?? node)
    )
      return;
    const when = displacement.exit ? `throws at ${where(displacement.exit, node)}` : "throws";
    const message = `The constructor ${when} after it has acquired '${name}', so no one gets an object to dispose of. Acquire it last, or release it before throwing.`;
    return f.report("no-leak", node, message, false);
  }
  const [source] = facts.filled;
  const isOwned =
    (lost?.origin === "fresh" && !isTakenOut && !lost.doubtful) ||
    source !== undefined ||
    (facts.destroyed.length > 0 && facts.handedOn.length === 0);
  if (!isOwned || (!isTakenOut && isReleasedByCall(f, owner, facts, node))) return;
  if (how === "removed")
    return kind.container && (isTakenOut || !hasElementInHand(f, place, source !== undefined))
      ? reportRemoval(f, displacement)
      : undefined;
  if (
    kind.container
      ? handlesElements(f, displacement) ||
        hasElementInHand(f, place) ||
        RUNS_ONCE.test(memberName(project, memberAround(ts, node)!))
      : !certain && mayBeEmpty(f, owner, field, facts, displacement)
  )
    return;
  const origin = lost?.origin === "fresh" ? lost.node : source?.node;
  const message = `'${name}' is ${how} while it may still own a value${origin ? ` (acquired at ${where(origin, node)})` : ""}. Destroy the old value first.`;
  f.report("no-leak", node, message, false);
}

/** A variable of a module or of an enclosing function gets a fresh value while it may own another. */
export function checkOuterOverwrite(f: Frame, place: Place, value: Value, node: TS.Node): void {
  const { ts, project } = f;
  const fresh = soleResource(value);
  const old = soleResource(f.get(place).links);
  if (fresh?.origin !== "fresh" || !fresh.kind || fresh.kind.quiet || fresh.kind.container || fresh.doubtful || !old)
    return;
  const isUntouched =
    old.holders.every((holder) => holder === place) &&
    old.uses.every((use) =>
      use.kind === "stored" ? use.into === place : use.kind !== "destroyed" && use.kind !== "passed",
    );
  const declaration = f.facts.declarationOf(place.node);
  if (!isUntouched || !declaration || !ts.isVariableDeclaration(declaration)) return;
  const initial = declaration.initializer && withoutAwait(ts, declaration.initializer);
  const isFromTheStart =
    initial !== undefined && (ts.isNewExpression(initial) || ts.isCallExpression(initial)) && !callTaking(ts, f.node);
  const mayRelease = (call: Call): boolean =>
    bodiesOf(project, call).some((body) => body.getText().includes(place.name));
  if (
    (old === place.resource ? !isFromTheStart : old.origin !== "fresh") ||
    [...f.calls].some((call) => call !== fresh.node && mayRelease(call))
  )
    return;
  // A function that schedules itself replaces the request that has just run.
  const self = ts.getNameOfDeclaration(f.node as TS.Declaration)?.getText();
  if (self && ts.isCallExpression(fresh.node) && fresh.node.arguments.some((argument) => argument.getText() === self))
    return;
  const origin = where(old === place.resource ? declaration : old.node, node);
  f.report(
    "no-leak",
    node,
    `'${place.name}' is overwritten while it may still own a value (acquired at ${origin}). Destroy the old value first.`,
    false,
  );
}
