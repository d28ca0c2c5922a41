// no-use-after-move and no-double-destroy: a place is used after its value was given up.
import type TS from "typescript";
import { where } from "../finding.js";
import { isAccess, wrapped } from "../syntax.js";
import { reportEscape } from "./escapes.js";
import type { Frame } from "./frame.js";
import type { Operand } from "./lifetime.js";
import {
  CONSUMED,
  DESTROYED,
  ENDED,
  isDirect,
  isLocal,
  isThis,
  LIVE,
  soleResource,
  type Gone,
  type Place,
  type Resource,
  type Value,
} from "./model.js";
import { INSPECTS, ONLY_LOOKS, RELEASES, UNDOES } from "./names.js";
import { calleeName, callTaking, memberAround } from "./syntax.js";
import { nameOf, quote } from "./wording.js";

/** "inspection" is `isDestroyed(x)`, and "test" a comparison or a condition. */
type Role = "inspection" | "test" | "method" | "property" | "argument" | "result" | "other";

function roleOf(f: Frame, node: TS.Expression): Role {
  const { ts, facts } = f;
  const use = wrapped(ts, node);
  const { parent } = use;
  if (isAccess(ts, parent) && parent.expression === use) {
    const outer = wrapped(ts, parent);
    return ts.isCallExpression(outer.parent) && outer.parent.expression === outer ? "method" : "property";
  }
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) {
    const isOurs = f.project.optsIn && facts.vocabulary.nameOf(facts.symbolOf(parent.expression)) === "isDestroyed";
    return isOurs ? "inspection" : "argument";
  }
  if (ts.isBinaryExpression(parent)) return parent.operatorToken.kind === ts.SyntaxKind.EqualsToken ? "other" : "test";
  if (ts.isReturnStatement(parent)) return "result";
  const isCondition = ts.isConditionalExpression(parent) && parent.condition === use;
  return isCondition || ts.isIfStatement(parent) || ts.isPrefixUnaryExpression(parent) || ts.isTypeOfExpression(parent)
    ? "test"
    : "other";
}

/** An object that was disposed of still exists, so it can be compared, logged and taken off a list. */
function needsLiveObject(
  f: Frame,
  node: TS.Expression,
  role: Role,
  { place, value }: Operand,
  optedIn: boolean,
): boolean {
  const { ts, facts } = f;
  const use = wrapped(ts, node);
  const { parent } = use;
  if (role === "method" || role === "property") {
    const name = ts.isPropertyAccessExpression(parent) ? parent.name.text : "";
    return optedIn || (role === "method" && !INSPECTS.test(name));
  }
  if (role === "result")
    return (
      optedIn || (place?.role === "local" && value.some(({ resource }) => isLocal(resource) && !resource.kind?.bare))
    );
  if (role !== "argument") return ts.isForOfStatement(parent);
  const call = parent as TS.CallExpression;
  const parameter = facts.calls.parameterFor(call, call.arguments.indexOf(use));
  if (!parameter || parameter.kind === "unknown") return false;
  const kind = f.types.kindOf(parameter.type, f.file);
  const name = calleeName(ts, call);
  return optedIn
    ? kind !== undefined
    : kind !== undefined && !kind.bare && !UNDOES.test(name) && !ONLY_LOOKS.test(name);
}

/** What happened to the value, as far as this very place or one of its aliases shows. */
export function fateOf(f: Frame, { place, value }: Operand): Gone | undefined {
  const gone = place && f.get(place).gone;
  if (gone) return place.volatile ? undefined : gone;
  const resource = soleResource(value);
  if (!resource || value.some((link) => isDirect(link) && link.vague)) return undefined;
  const { bits, at } = f.get(resource);
  if (!at || !(bits & (DESTROYED | CONSUMED))) return undefined;
  // A variable that is assigned again may hold the value on just those paths where it is alive.
  if (bits & ~(DESTROYED | CONSUMED) && place && place.version > 1) return undefined;
  return { how: bits & DESTROYED ? "disposed" : "consumed", node: at, optedIn: f.kindOf(resource)?.optedIn === true };
}

const VERBS: Record<Gone["how"], string> = {
  moved: "moved",
  destroyed: "destroyed",
  emptied: "emptied",
  disposed: "destroyed",
  reset: "released with the rest of its allocator's memory",
  consumed: "handed to its new owner",
  handed: "handed to its new owner",
};

function describe(f: Frame, node: TS.Node, gone: Gone): string {
  const when = gone.node.end >= node.end ? " (in an earlier turn of the loop)" : "";
  return `${quote(f, node)} was ${VERBS[gone.how]} at ${where(gone.node, node)}${when}`;
}

export function reportUse(f: Frame, node: TS.Node, gone: Gone, optedIn = gone.optedIn): void {
  const isMoved = gone.how !== "destroyed" && gone.how !== "disposed" && gone.how !== "reset";
  const remedy = isMoved
    ? "Use it before that, or reach it through its new owner."
    : "Use it before that, or destroy it later.";
  f.report("no-use-after-move", node, `${describe(f, node, gone)} and cannot be used here. ${remedy}`, optedIn);
}

/** Called for every read of a variable or property, except one that destroys or moves it. */
export function checkUse(f: Frame, node: TS.Expression, operand: Operand): void {
  const { place, value } = operand;
  const gone = fateOf(f, operand);
  const dead = value.find(({ resource, via }) =>
    f.has(resource, via === "view" || via === "part" || via === "borrow" ? ENDED | DESTROYED : ENDED),
  );
  const mayBeInspected =
    place?.role === "outer" && f.project.optsIn && f.ts.isCallExpression(wrapped(f.ts, node).parent);
  if (place && !(mayBeInspected && calleeName(f.ts, wrapped(f.ts, node).parent as TS.CallExpression) === "isDestroyed"))
    place.reads++;
  if (!gone && !dead) return;
  const role = roleOf(f, node);
  if (role === "inspection") return;
  if (gone) {
    if (gone.how === "moved" || gone.how === "destroyed") reportUse(f, node, gone);
    else if (gone.how === "reset") {
      const isMeasured = role === "property" && /\.(byte\w+|length)$/.test(wrapped(f.ts, node).parent.getText());
      if (role !== "test" && !isMeasured) reportUse(f, node, gone);
    } else if (gone.how === "emptied") {
      const isDereferenced =
        (role === "method" || role === "property") && !f.ts.isOptionalChain(wrapped(f.ts, node).parent);
      if (isDereferenced) reportUse(f, node, gone);
    } else if (gone.how !== "handed" && needsLiveObject(f, node, role, operand, gone.optedIn)) {
      reportUse(f, node, gone, gone.optedIn && gone.how === "disposed");
    }
  } else if (dead && role !== "test" && !(dead.from && f.settled.has(dead.from))) {
    const { bits, at } = f.get(dead.resource);
    if (bits & ENDED) {
      // `seen.every(isDestroyed)` only asks after the values.
      const isAsked =
        dead.path.length > 0 && f.ts.findAncestor(node, f.ts.isStatement)?.getText().includes("isDestroyed");
      if (dead.at && !dead.guard && !isAsked) reportEscape(f, dead, dead.at);
      return;
    }
    if (
      dead.via === "borrow" &&
      role === "method" &&
      !dead.vague &&
      bits === DESTROYED &&
      !RELEASES.test(wrapped(f.ts, node).parent.getLastToken()!.getText())
    ) {
      const message = `${quote(f, node)} borrows ${nameOf(f, dead.resource)}, which was destroyed at ${where(at ?? node, node)}. Use it before that, or destroy the value later.`;
      f.report("no-use-after-move", node, message, false);
    }
    if (dead.path.length > 0 || dead.vague || dead.via === "borrow") return;
    f.report(
      "no-use-after-move",
      node,
      `${quote(f, node)} belongs to ${nameOf(f, dead.resource)}, which was destroyed at ${where(at ?? node, node)}. ` +
        "Use it before that, or take it out of its owner first.",
      bits === DESTROYED && f.kindOf(dead.resource)?.optedIn === true,
    );
  }
}

/** Called for a place that is about to be destroyed. */
export function checkDestroy(f: Frame, node: TS.Expression, operand: Operand, isIntrinsic: boolean): void {
  const gone = fateOf(f, operand);
  if (!gone || gone.how === "emptied") return;
  if (gone.how === "moved") return reportUse(f, node, gone);
  const resource = soleResource(operand.value);
  const isCertain = resource !== undefined && f.get(resource).bits === DESTROYED;
  // Dispose methods may be called again by convention, and failure paths rely on that.
  if (!gone.optedIn && !isIntrinsic && !isCertain && (f.finalizer || isInCatch(f, node)) && !isInCatch(f, gone.node))
    return;
  f.report(
    "no-double-destroy",
    node,
    `${describe(f, node, gone)}, and this destroys it a second time. Remove one of the two.`,
    gone.how !== "handed" && (gone.optedIn || isIntrinsic),
  );
}

function isInCatch(f: Frame, node: TS.Node): boolean {
  return f.ts.findAncestor(node, (parent) => parent === f.node || f.ts.isCatchClause(parent)) !== f.node;
}

/** A closure that is made after the move can only fail, but a test may want to see it fail. */
export function checkCapture(f: Frame, place: Place, inner: Place): void {
  const { links, gone } = f.get(place);
  if (inner.reads === 0) return;
  for (const link of links) if (link.at && !link.guard && f.has(link.resource, ENDED)) reportEscape(f, link, link.at);
  if (!gone || place.version > 1 || inner.version > 0) return;
  const isCalled = inner.resource.uses.some((use) => use.kind === "called" && !INSPECTS.test(use.name));
  if (gone.how === "moved" || gone.how === "destroyed" || (gone.how === "disposed" && isCalled)) {
    const message = `'${place.name}' was given up at ${where(gone.node, inner.node)}, before this function was made. Use it before that.`;
    f.report("no-use-after-move", inner.node, message, false);
  }
}

/** The public methods of a record throw once a field that it needs has been moved out. */
export function checkMovedFrom(
  f: Frame,
  node: TS.Expression,
  call: TS.CallExpression,
  record: Resource | undefined,
): void {
  if (!record || isThis(record) || memberAround(f.ts, call)) return;
  for (const field of record.members?.values() ?? []) {
    const { gone } = f.get(field);
    if ((gone?.how !== "moved" && gone?.how !== "destroyed") || !f.kindAt(node)?.record) continue;
    const message = `${quote(f, node)} lost its field '${field.name}' at ${where(gone.node, node)}, so its methods throw MovedError. Call this one first, or let the field's type admit undefined.`;
    f.report("no-use-after-move", node, message, false);
  }
}

/** An allocator takes back all that it has handed out. */
export function releaseViews(f: Frame, allocator: Resource, call: TS.CallExpression): void {
  if (!f.facts.vocabulary.declares(f.facts.calls.declarationOf(call))) return;
  for (const place of allocator.holders) {
    const isView = f
      .get(place)
      .links.some((link) => link.resource === allocator && link.via === "view" && link.path.length === 0);
    if (isView && place.role === "local") f.update(place, { gone: { how: "reset", node: call, optedIn: false } });
  }
}

/** Assigning to an owned field destroys the old value, whatever else still names it. */
export function expireAliases(f: Frame, field: Place, stored: Value, node: TS.Node): void {
  const { resource } = field;
  if (
    resource.many ||
    !f.has(resource, LIVE) ||
    stored.some((link) => link.via === "is" && link.resource.origin !== "fresh")
  )
    return;
  for (const place of resource.holders) {
    const isAlias = place.role === "local" && place.version === 1 && soleResource(f.get(place).links) === resource;
    if (isAlias && f.kindOf(resource)?.container === false)
      f.update(place, { gone: { how: "disposed", node, optedIn: false } });
  }
}

/** `forEach` and `map` run their callback again after it has given up a variable from outside. */
export function checkRepeatedMove(f: Frame, node: TS.Expression, place: Place | undefined): void {
  const { ts } = f;
  const call = place?.role === "outer" ? callTaking(ts, f.node) : undefined;
  if (!call || !/^(forEach|map|flatMap|filter|reduce)$/.test(calleeName(ts, call))) return;
  const branch = ts.findAncestor(
    node,
    (outer) =>
      outer === f.node || ts.isIfStatement(outer) || ts.isConditionalExpression(outer) || ts.isCaseClause(outer),
  );
  const message = `${quote(f, node)} is given up in a callback that runs once for each element, so the second run finds it gone. Move it outside the callback.`;
  f.afterwards.push(() => {
    if (branch === f.node && place!.version === 0) f.report("no-use-after-move", node, message, false);
  });
}
