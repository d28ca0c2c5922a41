// The standard library's collections and promises, which pass values around without owning them.
import type TS from "typescript";
import { unwrap } from "../syntax.js";
import { isOptionalOwner } from "./arguments.js";
import type { Invocation } from "./calls.js";
import { captures } from "./closures.js";
import { pendingOn } from "./dependencies.js";
import { Effect, effectOfParameter } from "./effects.js";
import type { Frame } from "./frame.js";
import { insert } from "./holders.js";
import { acquire, handOn, type Operand } from "./lifetime.js";
import {
  ANY_KEY,
  fieldAbove,
  isDirect,
  isLocal,
  nested,
  NOTHING,
  soleResource,
  union,
  vaguely,
  type Displacement,
  type Value,
} from "./model.js";
import { REPLACES, RUNS_ONCE } from "./names.js";
import { isOwnedPart } from "./owners.js";
import { anchorOf, elementOf } from "./places.js";
import { givesFresh } from "./results.js";
import { isAsync, isClosure, receiverOf } from "./syntax.js";

const INSERTS = /^(push|unshift|add|set)$/;
const LOOKS_UP = /^(get|at|find|findLast)$/;
const COPIES = /^(values|entries|slice|filter|concat|flat|reverse|sort|toReversed|toSorted|with)$/;
const VISITS = /^(forEach|map|flatMap|some|every|filter|find|findLast|findIndex|reduce)$/;
const REMOVES = /^(pop|shift|splice|delete|clear)$/;
const ASKS = /^(has|includes|indexOf|lastIndexOf|keys|join)$/;
const METHODS = [INSERTS, LOOKS_UP, COPIES, VISITS, REMOVES, ASKS];
const WRAPS =
  /^(Promise\.(resolve|all|allSettled|race|any)|Object\.(freeze|seal|values|entries|fromEntries|assign)|Array\.(from|of)|Set|Map)$/;

/** Returns the result, or `undefined` if the call is not one of the standard's that this file knows. */
export function evaluateStandardCall(f: Frame, invocation: Invocation): Value | undefined {
  const { ts, facts, types } = f;
  const { call, name, receiver } = invocation;
  const subject = receiverOf(ts, call);
  const path = subject ? (ts.isIdentifier(subject) ? `${subject.text}.${name}` : "") : name;
  if (WRAPS.test(path) && facts.isBuiltIn(subject ?? call.expression)) return wrap(f, invocation, path);
  if (!subject || !receiver) return undefined;
  if (/^(then|catch|finally)$/.test(name) && facts.isPromise(facts.typeOf(subject))) return chain(f, invocation);
  if (!METHODS.some((names) => names.test(name)) || !types.isCollectionMethod(call, subject)) return undefined;
  const value = collectionMethod(f, invocation, subject);
  if (VISITS.test(name)) f.mayThrow(call);
  return value;
}

function wrap(f: Frame, invocation: Invocation, path: string): Value {
  const { call, operands } = invocation;
  const value = operands.reduce((all, operand) => union(all, operand.value), NOTHING);
  if (/^(Promise\.(resolve|all)|Object\.(freeze|seal))$/.test(path)) {
    return value.map((link) => (link.via === "promise" ? { ...link, path: [] } : link));
  }
  if (path.startsWith("Promise.") || path === "Object.assign") {
    if (path !== "Object.assign") handOn(f, value, undefined, "other");
    else for (const operand of operands.slice(1)) handOn(f, operand.value, { kind: "stored", node: call }, "other");
    return path === "Object.assign" ? (operands[0]?.value ?? NOTHING) : value.filter((link) => link.via === "promise");
  }
  if (path === "Array.of") return nested(value, ANY_KEY);
  const mapper = path === "Array.from" ? call.arguments?.[1] : undefined;
  if (mapper) return mapped(f, invocation, mapper, 1);
  // A copy of a view's numbers, or of what a record iterates over, needs neither.
  const held = value.filter(
    (link) =>
      link.path.length > 0 || (link.via === "is" && (!isLocal(link.resource) || f.kindOf(link.resource)?.container)),
  );
  return held.map((link) => (link.path.length > 0 ? { ...link, path: [ANY_KEY] } : { ...link, vague: true }));
}

function chain(f: Frame, { call, name, receiver, operands }: Invocation): Value {
  const promised = receiver!.value.filter((link) => link.via !== "promise");
  const callbacks = operands.flatMap((operand) => operand.value.filter((link) => link.via === "closure"));
  const pending = pendingOn([...receiver!.value.filter((link) => link.via === "promise"), ...callbacks], call);
  for (const { value } of operands)
    handOn(
      f,
      value.filter((link) => link.resource.origin === "parameter"),
      { kind: "stored", node: call },
    );
  if (name !== "then") return union(promised, pending);
  const callback = call.arguments?.[0] && unwrap(f.ts, call.arguments[0]);
  const effect =
    callback && isClosure(f.ts, callback) ? effectOfParameter(f.project, callback, 0, true) : Effect.unknown;
  const isPassedOn =
    callback &&
    isClosure(f.ts, callback) &&
    f.project.frameOf(callback).parameters[0]?.uses.some((use) => use.kind === "returned");
  for (const { resource } of callback ? promised : NOTHING)
    if (resource.origin === "outside") resource.uses.push({ kind: "visited", node: callback!, index: 0 });
  if (effect !== Effect.borrows || isPassedOn) handOn(f, promised, { kind: "stored", node: call }, "other");
  const isFresh =
    f.project.lints && operands.length === 1 && isClosure(f.ts, callback!) && givesFresh(f.project, callback);
  const type = isFresh ? f.types.promised(f.types.returnTypeOf(call)!) : undefined;
  const kind = type && f.types.kindOf(type, f.file);
  return kind && !kind.container ? union(pending, acquire(f, call, kind, { stranded: true })) : pending;
}

/** What `map` and `Array.from` give: the callback's results. */
function mapped(f: Frame, { call, operands }: Invocation, written: TS.Expression, index: number): Value {
  const callback = unwrap(f.ts, written);
  if (!isClosure(f.ts, callback)) return NOTHING;
  const inner = f.project.frameOf(callback);
  const waiting = inner.results.flatMap(({ value }) =>
    value.filter((link) => link.via === "promise").map((link) => link.resource),
  );
  const needed = captures(f, callback).filter(
    ([, place]) => isAsync(f.ts, callback) || waiting.includes(place.resource),
  );
  const resources = needed.flatMap(([place]) => f.get(place).links.map((link) => link.resource));
  const links = operands[index]!.value.filter((link) => resources.includes(link.resource));
  const pending = nested(pendingOn(isAsync(f.ts, callback) ? vaguely(links) : links, call), ANY_KEY);
  if (!f.project.lints || !givesFresh(f.project, callback)) return pending;
  const type = f.types.elementOf(f.facts.typeOf(call));
  const kind = type && f.types.kindOf(f.types.promised(type) ?? type, f.file);
  return kind
    ? union(pending, acquire(f, call, { ...kind, record: false, container: true }, { stranded: true }))
    : pending;
}

function collectionMethod(f: Frame, invocation: Invocation, subject: TS.Expression): Value {
  const { ts, facts, types } = f;
  const { call, name, operands } = invocation;
  const collection = invocation.receiver!;
  const elements = (): Value => vaguely(elementOf(f, collection, call).value);
  const firstInserted = name === "set" ? 1 : name === "splice" ? 2 : INSERTS.test(name) ? 0 : operands.length;
  operands.forEach((operand, index) => {
    if (index < firstInserted)
      return name === "set"
        ? handOn(
            f,
            operand.value.filter((link) => isLocal(link.resource)),
            undefined,
            "other",
          )
        : undefined;
    if (isOptionalOwner(f, call)) for (const { resource } of operand.value) resource.excused = true;
    if (isOptionalOwner(f, call) && operand.value.some((link) => link.resource.origin === "fresh")) return;
    insert(f, collection, call.arguments![index]!, operand, () => types.elementOf(facts.typeOf(subject)));
  });
  if (name === "set" && replacesEntry(f, invocation, subject)) removeElements(f, collection, call);
  const callback = VISITS.test(name) && call.arguments?.[0] && unwrap(ts, call.arguments[0]);
  if (callback) {
    const visited = elements();
    for (const { resource } of visited)
      resource.uses.push({ kind: "visited", node: callback, index: name === "reduce" ? 1 : 0 });
  }
  if (name === "map" || name === "flatMap") {
    const identity =
      callback &&
      f.kindAt(call) &&
      isClosure(ts, callback) &&
      f.project
        .frameOf(callback)
        .results.some(({ value }) => value.some((link) => link.via === "is" && link.resource.origin !== "fresh"));
    return union(
      callback ? mapped(f, invocation, callback, 0) : NOTHING,
      identity ? nested(elements(), ANY_KEY) : NOTHING,
    );
  }
  if (LOOKS_UP.test(name)) return elements();
  if (REMOVES.test(name)) return remove(f, invocation, subject);
  if (name === "add" || name === "set") return collection.value;
  if (!COPIES.test(name)) return NOTHING;
  const added =
    name === "concat" ? operands.flatMap(({ value }) => value.map((link) => ({ ...link, path: [ANY_KEY] }))) : [];
  return union(vaguely(collection.value), vaguely(added));
}

/** A method such as `set(key, value)` is expected to be called again with the same key, unless it asks first. */
function replacesEntry(f: Frame, { call, operands }: Invocation, subject: TS.Expression): boolean {
  const { ts, node } = f;
  if (!f.project.lints || !ts.isMethodDeclaration(node) || !REPLACES.test(node.name.getText())) return false;
  const before = f.file.text.slice(node.pos, call.pos);
  const asks = ["has", "get", "delete", "clear"].some((name) => before.includes(`${subject.getText()}.${name}(`));
  return !asks && soleResource(operands[0]?.value ?? NOTHING)?.origin === "parameter";
}

function displacementOf(f: Frame, collection: Operand, node: TS.Node): Displacement | undefined {
  const anchor = anchorOf(collection);
  const place = anchor?.home ?? collection.place;
  anchor?.uses.push({ kind: "removed", node });
  // Whatever was put there for a scope may be what is taken out.
  for (const holder of new Set([place, collection.place, anchor?.members?.get(ANY_KEY)])) {
    const links = holder ? f.get(holder).links : NOTHING;
    const rest = links.filter(
      (link) =>
        (link.path.length === 0 && holder?.name !== ANY_KEY) ||
        (link.via === "is" && link.resource.origin !== "scoped" && link.resource.origin !== "parameter"),
    );
    if (rest.length < links.length) f.update(holder!, { links: rest });
  }
  const isFollowed = place && anchor && f.project.lints && (fieldAbove(place) || isOwnedPart(f, anchor));
  return isFollowed ? { place, node, how: "removed", certain: isOwnedPart(f, anchor) } : undefined;
}

/** `delete`, `clear` and `length = 0`, which do not give back what they remove. */
export function removeElements(f: Frame, collection: Operand, node: TS.Node): void {
  const displacement = displacementOf(f, collection, node);
  if (displacement) f.displacements.set(node, displacement);
}

/** `list[i] = fresh` drops what was there, unless the function is filling the array for the first time. */
export function overwriteElement(
  f: Frame,
  collection: Operand,
  target: TS.ElementAccessExpression,
  value: Value,
  node: TS.Node,
): void {
  const { ts, facts, types } = f;
  if (!f.project.lints || !ts.isMethodDeclaration(f.node) || !value.some((link) => link.resource.origin === "fresh"))
    return;
  const isFilling =
    /length|\+\+/.test(target.argumentExpression.getText()) ||
    RUNS_ONCE.test(f.node.name.getText()) ||
    ts.findAncestor(node, (outer) => ts.isIfStatement(outer) || ts.isIterationStatement(outer, false));
  const type = facts.typeOf(target.expression);
  const isPlainStore = ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
  if (isFilling || !isPlainStore || !types.isCollection(type) || types.admitsNothing(types.elementOf(type) ?? type))
    return;
  removeElements(f, collection, node);
}

function remove(f: Frame, { call, name, receiver }: Invocation, subject: TS.Expression): Value {
  const collection = receiver!;
  const isInsertion = name === "splice" && call.arguments?.[1]?.getText() === "0";
  if (isInsertion) return NOTHING;
  if (
    name === "delete" ||
    name === "clear" ||
    f.ts.isExpressionStatement(call.parent) ||
    f.ts.isVoidExpression(call.parent)
  ) {
    const ours = collection.value.filter(
      (link) => link.via === "is" && link.path.length > 0 && link.resource.origin === "fresh",
    );
    removeElements(f, collection, call);
    if (ours.length > 0 && collection.place?.role === "local")
      f.displacements.set(call, {
        place: collection.place,
        node: call,
        how: "removed",
        certain: true,
        held: ours.map((link) => link.resource),
      });
    return NOTHING;
  }
  const elements = vaguely(elementOf(f, collection, call).value);
  const displaced = displacementOf(f, collection, call);
  const type = f.types.elementOf(f.facts.typeOf(subject));
  const kind = type && !f.types.isRef(type) ? f.types.kindOf(type, f.file) : undefined;
  const unowned = elements.filter((link) => link.via !== "part");
  const value = name === "splice" ? nested(unowned, ANY_KEY) : unowned;
  if (!kind || !displaced) return value;
  const taken = name === "splice" ? { ...kind, record: false, container: true } : kind;
  return union(
    acquire(f, call, taken, { displaced, stranded: true }),
    value.filter((link) => !isDirect(link) || !isLocal(link.resource)),
  );
}
