// Whether a field still holds a value of its own when a method assigns to it.
import type TS from "typescript";
import { containerOf, forEachDescendant, hasModifier } from "../syntax.js";
import type { Kind } from "../types/resources.js";
import { usesOf } from "./effects.js";
import type { Frame } from "./frame.js";
import { bodyOf, isInAny, mentionsIn, reachedFrom, routinesOf } from "./members.js";
import type { FieldFacts } from "./members.js";
import { type Displacement, type Use } from "./model.js";
import { REACTS, RUNS_ONCE } from "./names.js";
import { isDestroyName, memberName } from "./releases.js";
import { callersOf, hasElementInHand } from "./removals.js";
import {
  contains,
  endsInJump,
  isInConstruction,
  isInListener,
  isClearing,
  isPrivate,
  leavesBefore,
  memberAround,
} from "./syntax.js";

export interface OwnedField extends FieldFacts {
  name: string;
  owner: TS.ClassLikeDeclaration;
  type: TS.Type;
  kind: Kind;
  isDefinite: boolean;
}

/** Whether the function, before `node`, calls a method that releases the field. */
export function isReleasedByCall(
  { ts, project }: Frame,
  { owner, destroyed, handedOn }: OwnedField,
  node: TS.Node,
): boolean {
  const member = memberAround(ts, node);
  const mentions = member ? mentionsIn(project, bodyOf(project, member) ?? owner) : [];
  const called = mentions.flatMap(([name, at]) =>
    (at.end <= node.pos && !leavesBefore(ts, at, node)) || contains(node, at) ? name : [],
  );
  const reached = reachedFrom(project, owner, called);
  return [...destroyed, ...handedOn].some(
    (use) => isInAny(project, use, reached) && memberAround(ts, use.node) !== member,
  );
}

/** `if (this.active) this.field = …`, in a class that sets the flag in the very block where it fills the field. */
function meansFull({ ts }: Frame, test: TS.IfStatement, node: TS.Node): boolean {
  if (!ts.isBinaryExpression(node) || !contains(test.thenStatement, node)) return false;
  const [raises, fills] = [`${test.expression.getText()} = true`, `${node.left.getText()} = `];
  let found = false;
  forEachDescendant(ts, memberAround(ts, node)!.parent, (part) => {
    if (!ts.isBlock(part) || contains(part, node)) return;
    found ||= [raises, fills].every((start) => part.statements.some((line) => line.getText().startsWith(start)));
  });
  return found;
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
    guarded ||= contains(part, node) ? !meansFull(f, part, node) : endsInJump(ts, part.thenStatement);
    return true;
  });
  return guarded;
}

const isFilledFromTheStart = ({ ts }: Frame, { filled }: OwnedField): boolean =>
  filled.some((use) => isInConstruction(ts, use.node));

/** A private method is as careful as its callers. */
function hasCarefulCallers(f: Frame, field: OwnedField, name: string): boolean {
  const { ts, project } = f;
  const methods = [...routinesOf(project, field.owner).values()].flat().map((routine) => bodyOf(project, routine)!);
  // The constructor finds the field empty, but a listener that it adds does not.
  const isListener = ([called, call]: [string, TS.Node]): boolean => called === name && isInListener(ts, call);
  if (isFilledFromTheStart(f, field) && mentionsIn(project, field.owner).some(isListener)) return false;
  return methods.every((unit) =>
    mentionsIn(project, unit).every(([called, call]) => {
      const caller = called === name && memberAround(ts, call);
      if (!caller || RUNS_ONCE.test(memberName(project, caller)) || isGuarded(project.frameOf(unit), call)) return true;
      return isReleasedByCall(f, field, call) || field.destroyed.some((use) => contains(unit, use.node));
    }),
  );
}

/** Whether any code releases the field other than to refill it or to dispose of the object. */
function isEverEmptied({ ts, project }: Frame, { destroyed, filled, handedOn }: OwnedField): boolean {
  const isPause = ({ node }: Use): boolean => {
    const unit = containerOf(ts, node);
    const isDisposal = ts.isMethodDeclaration(unit) && isDestroyName(project, memberName(project, unit));
    return !isDisposal && !filled.some((use) => containerOf(ts, use.node) === unit);
  };
  return handedOn.length > 0 || destroyed.some(isPause);
}

/** Whether the field may well be empty, or its value gone, although nothing in the function says so. */
export function mayBeEmpty(f: Frame, field: OwnedField, { place, node, how }: Displacement): boolean {
  const { ts, project } = f;
  const member = memberAround(ts, node)!;
  const name = memberName(project, member);
  const isInClosure = f.node !== member && f.node !== bodyOf(project, member);
  if (how === "cleared") return isInClosure || hasElementInHand(f, place);
  if (isInClosure && isInListener(ts, node) && !isGuarded(f, node) && !isEverEmptied(f, field)) return false;
  const isFromTheStart = isFilledFromTheStart(f, field);
  const isAlwaysFull = isFromTheStart && !f.types.admitsNothing(field.type);
  if (isAlwaysFull && !isPrivate(ts, member)) return false;
  if (!isAlwaysFull && (isInClosure || isGuarded(f, node))) return true;
  if (!isFromTheStart && (field.isDefinite || RUNS_ONCE.test(name))) return true;
  // A hook comes in turn with the one that empties the field, and a method that schedules itself replaces what has run.
  const isHook = hasModifier(ts, member, ts.SyntaxKind.ProtectedKeyword) && /^on[A-Z]/.test(name);
  const isHandler =
    callersOf(f, member).some((caller) => ts.isMethodDeclaration(caller) && REACTS.test(memberName(project, caller))) &&
    isEverEmptied(f, field);
  const isEmptiedAfter = place.resource.uses.some(
    (use) => use.kind === "assigned" && use.node.pos >= node.end && isClearing(ts, use.node),
  );
  if (isHook || isHandler || isEmptiedAfter || mentionsIn(project, f.node).some(([called]) => called === name))
    return true;
  return isPrivate(ts, member) && hasCarefulCallers(f, field, name);
}

/** A class that is given a value or else creates one later has to know which it is, and the analysis does not. */
export function isSometimesLent(f: Frame, field: OwnedField): boolean {
  if (field.filled.length === 0 || isFilledFromTheStart(f, field)) return false;
  const isStore = (use: Use): boolean => use.kind === "stored" && use.into?.name === field.name;
  return usesOf(f.project, f.project.frameOf(field.owner).parameters, true).some(isStore);
}
