// Whether a function that takes a value out of a field or a collection may have seen to it.
import type TS from "typescript";
import { containerOf } from "../syntax.js";
import { mayRelease, usesOf } from "./effects.js";
import type { Frame } from "./frame.js";
import { mentionsIn, unitsOf } from "./members.js";
import { fieldAbove, type Displacement, type Place, type Resource } from "./model.js";
import { REACTS, TAKES_CLEANUP } from "./names.js";
import { memberName } from "./releases.js";
import { calleeName, callTaking, isPrivate } from "./syntax.js";

/** Whether the function does anything with the collection's elements that could release them. */
export function handlesElements(f: Frame, { place, held = [] }: Displacement): boolean {
  const own = usesOf(f.project, [place.resource, ...(place.owns ? [place.owns] : [])], true);
  const uses = [...own, ...held.flatMap((resource) => resource.uses).filter((use) => use.kind !== "returned")];
  return uses.some((use) => {
    if (use.kind === "stored") return use.into !== place && (own.includes(use) || use.into?.parent !== place.resource);
    return (use.kind === "called" && use.name === "next") || mayRelease(f.project, use, true);
  });
}

/** The functions of its own class that call a private method. */
export function callersOf({ ts, project }: Frame, method: TS.Node): TS.Node[] {
  if (!ts.isMethodDeclaration(method) || !isPrivate(ts, method) || !ts.isClassLike(method.parent)) return [];
  const name = memberName(project, method);
  const mentions = unitsOf(project, method.parent).flatMap((unit) => mentionsIn(project, unit));
  return mentions.flatMap(([called, at]) => (called === name ? containerOf(ts, at) : []));
}

/** A callback by which a value tells that it has ended: one that it was made with, or a listener for its disposal. */
function isFarewell({ ts }: Frame, node: TS.Node): boolean {
  const call = callTaking(ts, node);
  return call !== undefined && (ts.isNewExpression(call) || TAKES_CLEANUP.test(calleeName(ts, call)));
}

/** The key of a map is not the value that the map holds for it. */
function isKeyOfOther({ facts, types }: Frame, place: Place, parameter: Resource): boolean {
  const key = types.keyOf(facts.typeOf(place.node));
  const value = types.elementOf(facts.typeOf(place.node));
  return key !== undefined && key !== value && facts.typeOf(parameter.node) === key;
}

/** `remove(item)` takes out an element that its caller has in hand, and `onClose` one that is already gone. */
export function hasElementInHand(f: Frame, place: Place, createsThem = false): boolean {
  const { ts } = f;
  if (!ts.isClassElement(f.node) && !ts.isFunctionDeclaration(f.node) && !ts.isSourceFile(f.node)) return true;
  const name = ts.isClassElement(f.node) ? memberName(f.project, f.node) : "";
  if (REACTS.test(name) || callersOf(f, f.node).some((caller) => isFarewell(f, caller))) return true;
  // What an object creates for itself stays its own, whoever else can name it.
  const mayBeCallers =
    !createsThem ||
    /release|detach|take|unregister|untrack/i.test(name) ||
    (ts.isClassElement(f.node) && isPrivate(ts, f.node));
  return f.parameters.some((parameter) => {
    const isNewValue = parameter.uses.some(
      (use) => use.kind === "stored" && fieldAbove(use.into) === fieldAbove(place),
    );
    if (isNewValue || !f.kindOf(parameter) || isKeyOfOther(f, place, parameter)) return false;
    return mayBeCallers || parameter.uses.some((use) => mayRelease(f.project, use, false));
  });
}
