// `return` and `yield`: the value goes to the caller, who may or may not own it.
import type TS from "typescript";
import { isFunctionWithBody, unwrap } from "../syntax.js";
import { checkCallbackResult } from "./floating.js";
import type { Frame } from "./frame.js";
import { storedAt } from "./holders.js";
import { fullExpression, handOn, isInField, type Operand } from "./lifetime.js";
import { borrowed, isDirect, isThis, LIVE, NOTHING, soleResource, union, type Link, type Value } from "./model.js";
import { giveToOwner } from "./owners.js";
import { read } from "./places.js";
import { callTaking, isClosure } from "./syntax.js";

/** How many of the innermost `using` variables may be guards for a returned promise. */
const MAX_GUARDS = 4;

/** What the signature promises the caller about a record or a type with an overload. */
function contractOf(f: Frame): "gives" | "lends" | undefined {
  const { ts, facts, types, node } = f;
  if (!f.project.optsIn || !isFunctionWithBody(ts, node) || node.asteriskToken) return undefined;
  return f.project.cached(contractOf, node, undefined, () => {
    // A callback's result is whatever the type that it is passed as says.
    const expected = isClosure(ts, node) && !node.type ? types.expectedSignature(node) : undefined;
    if (callTaking(ts, node) && !expected) return undefined;
    const declared = facts.calls.declaredResult(expected ?? node, false);
    const type = declared && (types.promised(declared) ?? declared);
    if (!type || types.isOpen(type)) return undefined;
    if (types.isRef(type) || ts.isGetAccessor(node)) return "lends";
    const kind = types.kindOf(type, f.file);
    return kind?.optedIn && (!kind.container || node.type) ? "gives" : undefined;
  });
}

function isPrimitiveResult({ ts, node }: Frame): boolean {
  return ts.isFunctionLike(node) && node.type !== undefined && ts.isToken(node.type) && !ts.isThisTypeNode(node.type);
}

function record(f: Frame, node: TS.Expression, value: Value): void {
  const owned = value.filter(
    ({ resource, via }) =>
      via === "is" && resource.origin === "fresh" && f.has(resource, LIVE) && !isInField(f, resource),
  );
  f.results.push({ node, value, owned: owned.map((link) => link.resource) });
}

function giveResult(f: Frame, node: TS.Expression, operand: Operand): Value {
  const { ts } = f;
  const { value } = operand;
  const contract = value.length > 0 && !isPrimitiveResult(f) ? contractOf(f) : undefined;
  record(f, node, value);
  // A value that is only lent stays the function's to destroy. A getter that makes one has no such type.
  if (contract === "lends" && !ts.isGetAccessor(f.node)) {
    for (const link of value) if (link.via === "is") link.resource.stranded = true;
    return value.flatMap((link) => (link.resource.origin === "fresh" ? borrowed([link]) : link));
  }
  if (contract === "gives") {
    const result = f.node as TS.SignatureDeclaration;
    const isFluent = !result.type && isThis(soleResource(value));
    if (!isFluent) giveToOwner(f, node, operand, { what: "the caller", optedIn: true, result });
  }
  const isKept = (link: Link): boolean => link.resource.origin === "fresh" && isInField(f, link.resource);
  for (const { resource } of value.filter(isKept)) resource.uses.push({ kind: "returned", node });
  handOn(
    f,
    value.filter((link) => !isKept(link)),
    { kind: "returned", node },
  );
  return value;
}

/** A promise that is returned from under a lock goes on running without it, whatever it was passed. */
function guardsOf(f: Frame, node: TS.Expression): Value {
  const call = unwrap(f.ts, node);
  if (
    f.scoped.length === 0 ||
    !f.project.lints ||
    !f.ts.isCallExpression(call) ||
    /^Promise\.(resolve|reject)$/.test(call.expression.getText())
  )
    return NOTHING;
  if (!f.facts.isPromise(f.facts.typeOf(call))) return NOTHING;
  const held = f.scoped.slice(-MAX_GUARDS).filter((place) => f.ts.isVariableDeclaration(place.node));
  return held.map((place) => ({
    resource: place.owns!,
    via: "promise",
    path: [],
    vague: true,
    guard: true,
    from: node.parent,
  }));
}

/** `statement` is the `return`, or the body of an arrow function. */
export function evaluateReturn(f: Frame, statement: TS.Node, node: TS.Expression | undefined): void {
  if (node) {
    fullExpression(f, () => {
      const value = giveResult(f, node, read(f, node));
      checkCallbackResult(f, node);
      const guards = value.some((link) => link.via === "promise" && link.resource.origin === "scoped")
        ? NOTHING
        : guardsOf(f, node);
      f.update(f.result, { links: storedAt(union(value, guards), node) });
    });
  }
  f.jump("return", statement);
  f.state = undefined;
}

export function evaluateYield(f: Frame, node: TS.YieldExpression): Value {
  if (node.expression) {
    const { value } = read(f, node.expression);
    if (node.asteriskToken) f.delegations.push({ node: node.expression, value, owned: [] });
    else record(f, node.expression, value);
    // `yield*` only walks a record, as `for…of` does.
    const given = value.filter((link) => !(node.asteriskToken && isDirect(link) && link.resource.kind?.record));
    handOn(f, given, { kind: "returned", node });
  }
  f.awaits++;
  f.mayThrow(node);
  return NOTHING;
}
