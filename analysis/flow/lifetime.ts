// A resource's life within one function: it is acquired, then handed on, destroyed or lost.
import type TS from "typescript";
import type { Kind } from "../types/resources.js";
import { checkOutlived } from "./escapes.js";
import type { Frame, Loss, Scope } from "./frame.js";
import { DESTROYED, ENDED, GIVEN, isDirect, isThis, linkTo, LIVE, soleResource } from "./model.js";
import type { Gone, Link, Place, Resource, Use, Value } from "./model.js";

/** What an expression gives, and the place that it names, if it names one. */
export interface Operand {
  place?: Place | undefined;
  value: Value;
}

function holdersOf(f: Frame, resource: Resource, counts: (link: Link) => boolean = () => true): Place[] {
  return resource.holders.filter((place) =>
    f.get(place).links.some((link) => link.resource === resource && counts(link)),
  );
}

const isHeld = (f: Frame, resource: Resource): boolean =>
  holdersOf(f, resource, (link) => link.via === "is").length > 0;

export const isInField = (f: Frame, resource: Resource): boolean =>
  holdersOf(f, resource, (link) => link.via === "is").some((place) => isThis(place.parent));

/** Brings a resource to life. What an earlier turn of a loop left of it becomes a resource of its own. */
export function begin(f: Frame, resource: Resource): Resource {
  const status = f.get(resource);
  const holders = status.bits === 0 ? [] : holdersOf(f, resource);
  if (holders.length > 0) {
    const earlier = (resource.earlier ??= f.newResource(resource.origin, resource.node));
    const { kind, variable, doubtful, displaced, stranded, intrinsic } = resource;
    Object.assign(earlier, { kind, variable, doubtful, displaced, stranded, intrinsic });
    f.mark(earlier, status.bits | (holdersOf(f, earlier).length > 0 ? f.get(earlier).bits : 0), status.at);
    for (const place of holders) {
      const links = f
        .get(place)
        .links.map((link) => (link.resource === resource ? { ...link, resource: earlier } : link));
      f.update(place, { links });
    }
  }
  f.mark(resource, LIVE);
  f.forgetMembers(resource);
  return resource;
}

/** A value that the function now has to destroy or hand on. */
export function acquire(f: Frame, node: TS.Node, kind: Kind | undefined, traits?: Partial<Resource>): Value {
  const resource = begin(f, Object.assign(f.resourceAt("fresh", node), { kind: kind ?? null }, traits));
  f.loose.push({ resource, loss: { how: "discarded", node } });
  return [linkTo(resource)];
}

/** Someone else becomes responsible for all that a value is or holds. */
export function handOn(f: Frame, value: Value, use: Use | undefined, keeper?: Resource["keeper"]): void {
  for (const { resource, via, path, vague } of value) {
    if (via !== "is") continue;
    if (!use) resource.unfollowed = true;
    else if (resource.uses.at(-1) !== use) resource.uses.push(use);
    if (keeper && resource.keeper !== "owner") resource.keeper = keeper;
    if (resource.origin === "scoped") continue;
    // Which element it is, and whether a loop reaches it, is not followed.
    if (vague && path.length === 0) resource.excused = true;
    const { bits, at } = f.get(resource);
    if (bits & LIVE) f.mark(resource, (bits & ~LIVE) | GIVEN, at);
  }
}

/** With `gone`, the value may not be used again. */
export function release(f: Frame, { place, value }: Operand, node: TS.Node, gone?: Gone): void {
  const direct = value.filter((link) => link.via === "is");
  // `given ?? acquire()` is released under a condition that says which of the two it is.
  if (direct.some((link) => link.resource.origin !== "fresh" && !link.vague)) {
    for (const { resource } of direct) resource.excused = true;
  }
  handOn(f, value, { kind: "destroyed", node });
  if (place?.role === "local") place.resource.uses.push({ kind: "destroyed", node });
  if (!gone || isThis(place?.resource)) return;
  const resource = soleResource(value);
  if (resource && !isThis(resource) && !value.some((link) => isDirect(link) && link.vague))
    f.mark(resource, DESTROYED, node);
  if (place && !place.resource.many) f.update(place, { gone });
}

/** The owner of a scoped value or a temporary destroys it. */
function end(f: Frame, resource: Resource, exit: Loss): void {
  const wasLive = f.has(resource, LIVE);
  // A constructor that throws gives no object that could keep anything.
  const isAbandoned = exit.how === "unwind" || (exit.how === "throw" && f.ts.isClassLike(f.node));
  if (wasLive && !isAbandoned) checkOutlived(f, resource);
  f.mark(resource, wasLive && holdersOf(f, resource).length > 0 ? ENDED : 0);
}

/** Records a leak if nothing holds a resource any more. */
function drop(f: Frame, resource: Resource, loss: Loss): void {
  if (resource.origin !== "fresh" && !resource.displaced) return;
  if (isHeld(f, resource)) return;
  if (f.has(resource, LIVE)) {
    if (resource.kind?.record && !resource.variable && !resource.stranded) {
      resource.temporary = true;
      return end(f, resource, loss);
    }
    const counts = loss.how !== "unwind" || f.project.settings.leakOnThrow;
    if (counts && (f.losses.get(resource)?.how ?? "unwind") === "unwind") f.losses.set(resource, loss);
    f.mark(resource, GIVEN);
  }
  if (resource.origin === "fresh" && holdersOf(f, resource).length === 0) f.mark(resource, 0);
}

/** Ends a full expression. `start` is how many loose values there were when it began. */
export function dropLoose(f: Frame, start: number): void {
  for (let index = f.loose.length - 1; index >= start && f.state; index--) {
    drop(f, f.loose[index]!.resource, f.loose[index]!.loss);
  }
}

export function fullExpression(f: Frame, evaluate: () => void): void {
  const start = f.loose.length;
  evaluate();
  dropLoose(f, start);
  f.loose.length = start;
}

/** The current path leaves a scope. Its variables end together, so they may refer to each other. */
export function closeScope(f: Frame, scope: Scope, exit: Loss): void {
  if (!f.state) return;
  const left: [Place, Value][] = [];
  for (const place of scope.places.values()) {
    const content = f.get(place);
    if (content === place.initial) continue;
    left.push([place, content.links]);
    f.set(place, place.initial);
  }
  for (const [place, links] of left.reverse()) {
    if (place.owns) end(f, place.owns, exit);
    for (const link of links) if (link.via === "is") drop(f, link.resource, exit);
  }
}
