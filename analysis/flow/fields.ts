// no-leak for fields: a value is overwritten, removed from a collection, or left in an object that is never finished.
import type TS from "typescript";
import { where } from "../finding.js";
import { containerOf, forEachDescendant, hasModifier } from "../syntax.js";
import type { Kind } from "../types/resources.js";
import { mayRelease, usesOf } from "./effects.js";
import { wrapsResource } from "./exemptions.js";
import type { Frame } from "./frame.js";
import { bodyOf, fieldDeclaration, fieldFacts, isInAny, mentionsIn, reachedFrom, routinesOf } from "./members.js";
import type { FieldFacts } from "./members.js";
import { fieldAbove, type Displacement, type Place, type Resource } from "./model.js";
import { RUNS_ONCE } from "./names.js";
import { memberName } from "./releases.js";
import { contains, isPrivate, memberAround } from "./syntax.js";
import { quote } from "./wording.js";

interface Field extends FieldFacts {
  name: string;
  owner: TS.ClassLikeDeclaration;
  type: TS.Type;
  kind: Kind;
  isDefinite: boolean;
}

/** The field of `this` that lost a value, if its type needs cleanup. */
function fieldOf(f: Frame, { place, node }: Displacement): Field | undefined {
  const name = fieldAbove(place)?.name;
  const owner = memberAround(f.ts, node)?.parent;
  const declaration = name !== undefined && owner && fieldDeclaration(f.project, owner, name);
  if (!declaration) return undefined;
  const type = f.facts.typeOf(declaration);
  const kind = f.types.isRef(type) ? undefined : f.types.kindOf(type, f.file);
  if (!kind || kind.quiet) return undefined;
  const isDefinite = f.ts.isPropertyDeclaration(declaration) && declaration.exclamationToken !== undefined;
  return { ...fieldFacts(f.project, owner, declaration), name, owner, type, kind, isDefinite };
}

/** The class creates what it puts there, or else it is the one that destroys it. */
const isOwning = ({ filled, destroyed, handedOn }: Field): boolean =>
  filled.length > 0 || (destroyed.length > 0 && handedOn.length === 0);

/** Whether the function, before `node`, calls a method that releases the field. */
function isReleasedByCall({ ts, project }: Frame, { owner, destroyed, handedOn }: Field, node: TS.Node): boolean {
  const member = memberAround(ts, node);
  const mentions = member ? mentionsIn(project, bodyOf(project, member) ?? owner) : [];
  const called = mentions.flatMap(([name, at]) => (at.end <= node.pos || contains(node, at) ? name : []));
  const reached = reachedFrom(project, owner, called);
  return [...destroyed, ...handedOn].some(
    (use) => isInAny(project, use, reached) && memberAround(ts, use.node) !== member,
  );
}

/** Whether the function does anything with the collection's elements that could release them. */
function handlesElements(f: Frame, { place, held = [] }: Displacement): boolean {
  const own = usesOf(f.project, [place.resource, ...(place.owns ? [place.owns] : [])], true);
  const uses = [...own, ...held.flatMap((resource) => resource.uses).filter((use) => use.kind !== "returned")];
  return uses.some((use) => {
    if (use.kind === "stored") return use.into !== place && (own.includes(use) || use.into?.parent !== place.resource);
    return (use.kind === "called" && use.name === "next") || mayRelease(f.project, use, true);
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
    const isNewValue = parameter.uses.some(
      (use) => use.kind === "stored" && fieldAbove(use.into) === fieldAbove(place),
    );
    if (isNewValue || !f.kindOf(parameter)) return false;
    return mayBeCallers || parameter.uses.some((use) => mayRelease(f.project, use, false));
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

function isFilledFromTheStart({ ts }: Frame, { filled }: Field): boolean {
  const containers = filled.map((use) => containerOf(ts, use.node));
  return containers.some((member) => ts.isConstructorDeclaration(member) || ts.isPropertyDeclaration(member));
}

/** A private method is as careful as its callers. */
function hasCarefulCallers(f: Frame, field: Field, name: string): boolean {
  const { ts, project } = f;
  const methods = [...routinesOf(project, field.owner).values()].flat().map((routine) => bodyOf(project, routine)!);
  return methods.every((unit) =>
    mentionsIn(project, unit).every(([called, call]) => {
      const caller = called === name && memberAround(ts, call);
      if (!caller || RUNS_ONCE.test(memberName(project, caller)) || isGuarded(project.frameOf(unit), call)) return true;
      return isReleasedByCall(f, field, call) || field.destroyed.some((use) => contains(unit, use.node));
    }),
  );
}

/** Whether the field may well be empty, or its value gone, although nothing in the function says so. */
function mayBeEmpty(f: Frame, field: Field, { place, node, how }: Displacement): boolean {
  const { ts, project } = f;
  const member = memberAround(ts, node)!;
  const name = memberName(project, member);
  const isInClosure = f.node !== member && f.node !== bodyOf(project, member);
  if (how === "cleared") return isInClosure || hasElementInHand(f, place);
  const isFromTheStart = isFilledFromTheStart(f, field);
  const isAlwaysFull = isFromTheStart && !f.types.admitsNothing(field.type);
  if (isAlwaysFull && !isPrivate(ts, member)) return false;
  if (!isAlwaysFull && (isInClosure || isGuarded(f, node))) return true;
  if (!isFromTheStart && (field.isDefinite || RUNS_ONCE.test(name))) return true;
  // A hook comes in turn with the one that empties the field, and a method that schedules itself replaces what has run.
  const isHook = hasModifier(ts, member, ts.SyntaxKind.ProtectedKeyword) && /^on[A-Z]/.test(name);
  if (isHook || mentionsIn(project, f.node).some(([called]) => called === name)) return true;
  return isPrivate(ts, member) && hasCarefulCallers(f, field, name);
}

function isLostElement(f: Frame, field: Field | undefined, displacement: Displacement, isTakenOut: boolean): boolean {
  const { place, node, certain } = displacement;
  const isOwned = certain ? f.kindAt(place.node)?.container : field?.kind.container && isOwning(field);
  if (!isOwned || isTakenOut) return isOwned === true;
  if (handlesElements(f, displacement) || hasElementInHand(f, place, certain || field!.filled.length > 0)) return false;
  return !field || !isReleasedByCall(f, field, node);
}

function checkAbandoned(f: Frame, field: Field, { node, exit }: Displacement, lost: Resource): void {
  // A stack or a store that nothing was put in yet holds nothing.
  const isFilled = lost.uses.some((use) => use.kind === "called" && use.node.pos < (exit?.pos ?? Infinity));
  if (lost.doubtful || (!isFilled && f.types.hasMember(field.type, /^(use|add)$/))) return;
  if ((field.kind.emitter && !wrapsResource(f, lost)) || isReleasedByCall(f, field, exit ?? node)) return;
  const message =
    `The constructor ${exit ? `throws at ${where(exit, node)}` : "may throw"} after it has acquired '${field.name}', so no ` +
    "one gets an object to dispose of. Acquire it last, or release it before throwing.";
  f.report("no-leak", node, message, false);
}

function checkOverwritten(f: Frame, field: Field, displacement: Displacement, lost: Resource): void {
  const { place, node, how, certain } = displacement;
  const isOurs = lost.origin === "fresh" && !lost.doubtful;
  if ((!isOurs && !isOwning(field)) || isReleasedByCall(f, field, node)) return;
  if (field.kind.container) {
    const isFirst = RUNS_ONCE.test(memberName(f.project, memberAround(f.ts, node)!));
    if (isFirst || handlesElements(f, displacement) || hasElementInHand(f, place)) return;
  } else if (!certain && mayBeEmpty(f, field, displacement)) return;
  const origin = lost.origin === "fresh" ? lost.node : field.filled[0]?.node;
  const acquired = origin ? ` (acquired at ${where(origin, node)})` : "";
  const message = `'${field.name}' is ${how} while it may still own a value${acquired}. Destroy the old value first.`;
  f.report("no-leak", node, message, false);
}

/** `lost` is the value, where the function had it in hand. */
export function checkDisplacement(f: Frame, displacement: Displacement, lost: Resource | undefined): void {
  const { place, node, how } = displacement;
  const field = fieldOf(f, displacement);
  if (how === "removed") {
    if (!isLostElement(f, field, displacement, lost !== undefined)) return;
    const message = `This takes a value out of ${quote(f, place.node)}, which owns it, and drops it. Destroy the value, or hand it on.`;
    f.report("no-leak", node, message, false);
  } else if (field && lost) (how === "abandoned" ? checkAbandoned : checkOverwritten)(f, field, displacement, lost);
}
