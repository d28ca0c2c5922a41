// A nested function is analysed on its own. This connects what it does to the variables that it captures.
import type TS from "typescript";
import { isFunctionWithBody } from "../syntax.js";
import { mayRelease, usesOf } from "./effects.js";
import type { Frame } from "./frame.js";
import { isInField } from "./lifetime.js";
import { GIVEN, LIVE, NOTHING, union, type Link, type Place, type Value } from "./model.js";
import { checkCapture } from "./uses.js";

/** Each variable that a function or class captures, as seen from outside and from inside. */
export function captures(f: Frame, node: TS.Node): [outer: Place, inner: Place][] {
  const { ts } = f;
  const parts = ts.isClassLike(node)
    ? [node, ...node.members.filter((member) => isFunctionWithBody(ts, member) && !ts.isConstructorDeclaration(member))]
    : [node];
  const found: [Place, Place][] = [];
  for (const part of parts) {
    for (const [name, inner] of f.project.frameOf(part).outer) {
      if (name === "this" && !ts.isArrowFunction(node)) continue;
      const place = f.variable(name, inner.node);
      found.push([place, inner]);
      if (inner.captured) continue;
      inner.captured = true;
      (place.captures ??= []).push({ closure: part, inner });
      place.reads += inner.reads;
      if (inner.version > 0 || inner.volatile) place.volatile = true;
    }
  }
  return found;
}

/** What a function needs to stay alive. */
export function closureValue(f: Frame, node: TS.Node, isMadeHere = false): Value {
  let value = NOTHING;
  for (const [place, inner] of captures(f, node)) {
    if (place.role !== "local") continue;
    if (isMadeHere) {
      checkCapture(f, place, inner);
      handToClosure(f, node, place, inner);
    }
    if (inner.reads === 0 && inner.resource.uses.every((use) => use.kind === "assigned")) continue;
    const needed = f
      .get(place)
      .links.filter(
        ({ resource, via }) => resource.origin !== "outside" && resource.origin !== "lent" && via !== "promise",
      );
    value = union(
      value,
      needed.map(({ resource, vague }): Link => ({ resource, via: "closure", path: [], vague })),
    );
  }
  return value;
}

/** Whether a closure releases the value of a variable, or hands it on. */
export function releasesCaptured(f: Frame, inner: Place, deep: boolean): boolean {
  return usesOf(f.project, [inner.resource], deep).some((use) => mayRelease(f.project, use, deep));
}

/** From here on, a closure that may release a fresh value is responsible for it. */
function handToClosure(f: Frame, closure: TS.Node, place: Place, inner: Place): void {
  for (const link of f.project.lints ? f.get(place).links : NOTHING) {
    const { resource, via, path } = link;
    if (via !== "is" || resource.origin !== "fresh" || !f.has(resource, LIVE) || isInField(f, resource)) continue;
    if (!releasesCaptured(f, inner, path.length > 0 || resource.kind?.container === true)) continue;
    (resource.closures ??= new Set()).add(closure);
    // What the variable holds later is the closure's too.
    if (place.version > 1 || path.length > 0) resource.excused = true;
    else f.mark(resource, GIVEN);
  }
}
