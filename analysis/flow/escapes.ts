// no-escape: something that depends on a value is still around when the value's scope ends.
import type TS from "typescript";
import { where } from "../finding.js";
import { forEachDescendant } from "../syntax.js";
import { withCaptures } from "./effects.js";
import type { Frame } from "./frame.js";
import { ANY_KEY, LIVE, rootOf, type Link, type Place, type Resource, type Via } from "./model.js";
import { UNDOES } from "./names.js";
import { addAwait, addMark, addMove, nameOf, quote } from "./wording.js";

const DEPENDENTS: Record<Via, string> = {
  is: "This value",
  part: "This part",
  view: "This view",
  borrow: "This borrow",
  closure: "This function",
  promise: "This promise",
  iterator: "This iterator",
};

const isOptedIn = (f: Frame, resource: Resource): boolean =>
  resource.intrinsic === true || f.kindOf(resource)?.optedIn === true;

function lifeOf(f: Frame, resource: Resource, from: TS.Node): string {
  const name = nameOf(f, resource);
  if (resource.temporary) return `the temporary ${name}, which is destroyed at the end of this expression`;
  if (resource.origin === "parameter") return `the parameter ${name}, which is only borrowed for this call`;
  if (resource.origin !== "scoped")
    return `${name} (${where(resource.node, from)}), which the 'finally' block destroys`;
  return `${name} (${where(resource.node, from)}), which is destroyed when its scope ends`;
}

function remedyFor(f: Frame, link: Link): string {
  const { resource, via } = link;
  if (resource.origin === "parameter")
    return "Declare the parameter Ref<…> to keep a borrow, or Owned<…> to take the value.";
  if (via === "promise") return "Await it here.";
  if (link.at === resource.node)
    return "Make the class a record, or take a plain Owned parameter and move it into the field.";
  if (resource.temporary) return "Hold the value in a 'using' that lives long enough.";
  if (via === "view") return "Copy it with slice(), or allocate it where it lives long enough.";
  if (via === "iterator") return "Collect its elements here, or acquire the value inside the generator.";
  if (via !== "is") return "Finish with it inside the scope, or give the value an owner that lives long enough.";
  return f.project.optsIn
    ? `Hand it on with move(${nameOf(f, resource).slice(1, -1)}), or keep it inside the scope.`
    : "To hand it on, declare it with 'const', or put it on a DisposableStack and call move().";
}

export function reportEscape(f: Frame, link: Link, node: TS.Node, certain = true): void {
  const { ts } = f;
  const { resource, via } = link;
  const message = `${DEPENDENTS[via]} outlives ${via === "is" ? "its owner: it is " : ""}${lifeOf(f, resource, node)}. ${remedyFor(f, link)}`;
  const isReturned = ts.isReturnStatement(node.parent) || ts.isArrowFunction(node.parent);
  const parameter = resource.origin === "parameter" && ts.isParameter(resource.node) ? resource.node : undefined;
  f.report(
    "no-escape",
    node,
    message,
    certain && !link.vague && isOptedIn(f, resource),
    via === "promise" && link.path.length === 0 ? addAwait(f, node, isReturned) : undefined,
    via === "is" && resource.origin === "scoped" ? addMove(f, node) : undefined,
    addMark(f, parameter, "Ref"),
  );
}

/** Whether a place is reachable after the function's own variables are gone. */
function isExternal(place: Place): boolean {
  if (place.role !== "member") return place.role !== "local";
  const root = rootOf(place.resource);
  return root.origin !== "fresh" && root.origin !== "scoped" && root.home?.role !== "local";
}

/** A test may keep a value just to ask, afterwards, whether it was destroyed. */
function isOnlyInspected(f: Frame, place: Place): boolean {
  const { ts } = f;
  if (place.role !== "outer" || !f.file.text.includes("isDestroyed")) return false;
  let inspections = 0;
  let reads = 0;
  forEachDescendant(ts, f.file, (node) => {
    if (!ts.isIdentifier(node) || node.text !== place.name) return;
    let use: TS.Node = node;
    while (ts.isNonNullExpression(use.parent)) use = use.parent;
    const { parent } = use;
    if (ts.isCallExpression(parent) && parent.expression.getText().endsWith("isDestroyed")) inspections++;
    else if (!ts.isVariableDeclaration(parent) && !(ts.isBinaryExpression(parent) && parent.left === use)) reads++;
  });
  return inspections > 0 && reads === 0;
}

/** Whether a closure, such as the action of a scope guard, changes the place. */
function isChangedByClosure(holder: Resource): boolean {
  const twins = (resource: Resource): Resource[] => {
    const { parent, name = "" } = resource.home ?? {};
    const below = parent ? twins(parent).flatMap((twin) => twin.members?.get(name)?.resource ?? []) : [];
    return [...withCaptures([resource, ...below])];
  };
  const inClosures = twins(holder).filter((twin) => twin !== holder);
  return inClosures.some(({ uses }) =>
    uses.some(
      (use) => use.kind === "assigned" || use.kind === "removed" || (use.kind === "called" && UNDOES.test(use.name)),
    ),
  );
}

/** Reports all that still depends on a resource whose life ends here. */
export function checkOutlived(f: Frame, resource: Resource): void {
  for (const place of resource.holders) {
    // A variable of an outer block is reported when it is read, or else here, since nothing will read it.
    const isUnread = !resource.temporary && !isExternal(place);
    if (isUnread && (place.role !== "local" || resource.origin !== "scoped")) continue;
    for (const link of f.get(place).links) {
      if (link.resource !== resource || !link.at || (link.from && f.settled.has(link.from))) continue;
      // A guard holds up whatever runs in its scope, but a value that is used is there for those uses.
      if (isUsedForItself(f, resource, link)) continue;
      if (resource.origin === "parameter" && (link.via === "view" || (place.role === "result" && link.via === "is")))
        continue;
      f.afterwards.push(() => {
        if (isUnread)
          return place.reads === 0 && !place.owns && link.path.length === 0 && !place.captures && place.name
            ? reportEscape(f, link, link.at!, false)
            : undefined;
        const holder = place.name.startsWith(ANY_KEY) ? (place.parent ?? place.resource) : place.resource;
        if (!isChangedByClosure(holder) && !isOnlyInspected(f, place))
          reportEscape(f, link, link.at!, isCertain(f, link, place));
      });
    }
  }
  for (const { node, via, awaitsBefore, certain } of resource.pending ?? []) {
    if (f.awaits === awaitsBefore || resource.temporary) reportEscape(f, { resource, via, path: [] }, node, certain);
  }
}

function isUsedForItself(f: Frame, resource: Resource, link: Link): boolean {
  return (
    link.guard === true &&
    resource.holders.some((place) => place.owns === resource && place.reads > 0) &&
    !f.types.isStack(f.facts.typeOf(resource.node))
  );
}

/** A plain parameter that is kept stops the build only where a record's `Ref` field keeps it. */
function isCertain(f: Frame, link: Link, place: Place): boolean {
  if (link.resource.origin !== "parameter") return true;
  const { node } = place;
  return (
    link.via === "borrow" && f.ts.isPropertyAccessExpression(node) && f.facts.records.fieldAt(node)?.role === "borrowed"
  );
}

/** `try { return file.read(); } finally { file.close(); }` closes the file before the read is done. */
export function checkReturnedPromise(f: Frame, resource: Resource, call: TS.Node): void {
  const { ts } = f;
  const statement = ts.findAncestor(call, ts.isStatement);
  if (!f.finalizer || statement?.parent !== f.finalizer) return;
  for (const link of f.get(f.result).links) {
    const isPending = link.via === "promise" && !link.guard && !f.settled.has(link.from!);
    if (link.resource === resource && isPending) reportEscape(f, link, link.at!, false);
  }
}

export function checkProcessExit(f: Frame, call: TS.CallExpression): void {
  const owner = f.scoped.findLast((place) => f.has(place.owns!, LIVE) && !f.kindOf(place.owns!)?.quiet);
  if (!owner) return;
  f.report(
    "no-escape",
    call,
    `${quote(f, call)} ends the process inside the scope of '${owner.name}' (${where(owner.node, call)}), which is then never ` +
      "destroyed. Set process.exitCode and return, or exit after the scope.",
    false,
  );
}
