// Stores values in variables, fields and collections.
import type TS from "typescript";
import { canAwait, hasModifier, isAccess, unwrap } from "../syntax.js";
import { hold } from "./bindings.js";
import { overwriteElement, removeElements } from "./collections.js";
import { condition } from "./conditions.js";

import type { Frame } from "./frame.js";
import { handOn, type Operand } from "./lifetime.js";
import {
  ANY_KEY,
  borrowed,
  fieldAbove,
  isDirect,
  isThis,
  LIVE,
  nested,
  NOTHING,
  rootOf,
  union,
  vaguely,
} from "./model.js";
import type { Displacement, Place, Value } from "./model.js";
import { giveToOwner, isOwnedPart } from "./owners.js";
import { anchorOf, elementOf, locate, memberOf, read } from "./places.js";
import { join, UNKNOWN } from "./state.js";
import { contains, isNullish, keyOf, keyOfName, memberAround } from "./syntax.js";
import { expireAliases } from "./uses.js";
import { checkOuterOverwrite } from "./variables.js";
import { quote } from "./wording.js";

/** Notes where a value was stored, unless a literal in that same expression says so more exactly. */
export const storedAt = (value: Value, node: TS.Node): Value =>
  value.map((link) => (link.at && link.path.length > 0 && contains(node, link.at) ? link : { ...link, at: node }));

function replace(f: Frame, place: Place, links: Value, source: TS.Expression | undefined): void {
  const { ts } = f;
  const kind = source && unwrap(ts, source).kind;
  const isConstant =
    place.role === "local" &&
    !place.volatile &&
    (kind === ts.SyntaxKind.TrueKeyword || kind === ts.SyntaxKind.FalseKeyword);
  if (isConstant) f.set(f.truthOf(place), { type: "flag", value: kind === ts.SyntaxKind.TrueKeyword, assigned: true });
  else f.set(f.truthOf(place), UNKNOWN);
  place.version++;
  f.forgetMembers(place.resource);
  f.update(place, { links, gone: undefined, empty: source !== undefined && isNullish(ts, source) });
}

/** `node` is what a finding about the stored value underlines. */
export function assignLocal(
  f: Frame,
  place: Place,
  value: Value,
  node: TS.Node,
  source: TS.Expression | undefined,
): void {
  const { ts } = f;
  const declaration = place.node;
  if (place.owns) {
    if (source) giveToOwner(f, source, { value }, { what: `the parameter '${place.name}'`, optedIn: true });
    return hold(f, place, place.owns, NOTHING, true);
  }
  if (ts.isVariableDeclaration(declaration) && declaration.type?.kind === ts.SyntaxKind.AnyKeyword) {
    handOn(f, value, { kind: "stored", node }, "other");
    value = NOTHING;
  }
  for (const { resource, via, path } of value) {
    if (via !== "is" || resource.origin !== "fresh") continue;
    resource.stranded = true;
    if (path.length === 0) place.fresh ??= resource;
    if (path.length === 0 && !ts.isParameter(declaration)) resource.variable ??= declaration as TS.VariableDeclaration;
    // A parameter that gets a default value this way may be the caller's or not.
    if (
      ts.isParameter(declaration) &&
      ts.isBinaryExpression(node.parent) &&
      node.parent.operatorToken.kind !== ts.SyntaxKind.EqualsToken
    )
      resource.excused = true;
  }
  for (const { resource, via } of f.get(place).links)
    if (via === "is") f.loose.push({ resource, loss: { how: "overwritten", node } });
  replace(f, place, storedAt(value, node), source);
}

/** Whether a variable starts out as an array, a map or an object that the function makes itself. */
function isLocalContainer({ ts }: Frame, place: Place | undefined): boolean {
  if (place?.role !== "local" || !ts.isVariableDeclaration(place.node) || !place.node.initializer) return false;
  if (hasModifier(ts, place.node.parent.parent, ts.SyntaxKind.ExportKeyword)) return false;
  const made = unwrap(ts, place.node.initializer);
  const isCollection = ts.isNewExpression(made) && /^(Map|Set|Array)$/.test(made.expression.getText());
  return isCollection || ts.isArrayLiteralExpression(made) || ts.isObjectLiteralExpression(made);
}

/** Tells the variable from which a place is reached that it now depends on what the place holds. */
function attach(f: Frame, place: Place, value: Value, replaces: boolean): void {
  const keys: string[] = [];
  let holder: Place | undefined = place;
  while (holder?.parent) {
    keys.unshift(holder.name);
    value = nested(value, holder.name);
    const parent: Place["parent"] & object = holder.parent;
    holder =
      parent.home ??
      parent.holders.find(
        (other) =>
          other.role === "local" && f.get(other).links.some((link) => link.resource === parent && isDirect(link)),
      );
  }
  if (holder?.role !== "local" || holder === place || rootOf(place.resource).origin === "parameter") return;
  const isReplaced = (path: readonly string[]): boolean =>
    replaces && !keys.includes(ANY_KEY) && keys.every((key, index) => path[index] === key);
  const before = f.get(holder).links;
  for (const { resource, path, via } of before) {
    if (via === "is" && isReplaced(path))
      f.loose.push({ resource, loss: { how: "overwritten", node: value[0]?.at ?? place.node } });
  }
  const added = isLocalContainer(f, holder)
    ? value
    : borrowed(value.filter((link) => link.via !== "is" || link.resource.origin === "scoped"));
  f.update(holder, {
    links: union(
      before.filter((link) => !isReplaced(link.path)),
      added,
    ),
  });
}

/** Whether the function can still tell, after the store, that it is responsible for a fresh value. */
function staysInSight(f: Frame, place: Place, node: TS.Node): boolean {
  if (isLocalContainer(f, rootOf(place.resource).home)) return true;
  const field = fieldAbove(place);
  if (!field || !memberAround(f.ts, node)) return false;
  return field === place || (place.parent === field.resource && place.name === ANY_KEY);
}

function keep(f: Frame, place: Place | undefined, value: Value, node: TS.Node): void {
  for (const { resource, via } of value) {
    if (via !== "is") continue;
    resource.stranded = true;
    if (place?.role === "outer" && resource.origin === "fresh" && f.has(resource, LIVE))
      place.resource.uses.push({ kind: "filled", node, value: resource });
  }
  const use = { kind: "stored", node, into: place } as const;
  if (!place || !staysInSight(f, place, node)) return handOn(f, value, use, "owner");
  if (!fieldAbove(place)) return;
  const isFresh = ({ resource }: Value[number]): boolean => resource.origin === "fresh";
  handOn(
    f,
    value.filter((link) => !isFresh(link)),
    use,
  );
  for (const link of value) if (isFresh(link) && link.via === "is") link.resource.uses.push(use);
}

/** `push`, `add`, `set` or an assignment to an index. `slotType` is the type of the collection's elements. */
export function insert(
  f: Frame,
  collection: Operand,
  node: TS.Expression,
  source: Operand,
  slotType: () => TS.Type | undefined,
): void {
  if (source.value.length === 0) return;
  const anchor = anchorOf(collection);
  const slot = anchor && f.member(anchor, ANY_KEY, node, true);
  const type = f.project.optsIn ? slotType() : undefined;
  let value = storedAt(source.value, node);
  if (type && f.types.isRef(type)) value = asBorrow(value);
  else if (type && anchor && isOwnedPart(f, anchor) && f.facts.ownable(type, f.file)) {
    giveToOwner(f, node, source, {
      what: quote(f, anchor.variable ?? anchor.node),
      optedIn: true,
      target: anchor.home,
    });
    value = value.filter((link) => link.via !== "is");
  } else keep(f, slot, value, node);
  const home = anchor?.home;
  if (home && home.role !== "local") f.update(home, { links: union(f.get(home).links, nested(value, ANY_KEY)) });
  else if (anchor?.origin === "parameter" && slot) f.update(slot, { links: union(f.get(slot).links, value) });
  if (slot) attach(f, slot, value, false);
}

function asBorrow(value: Value): Value {
  for (const link of value) if (link.via === "is") link.resource.stranded = true;
  return borrowed(value);
}

/** The old value of an ordinary field is lost unless something else holds it. */
function displace(f: Frame, place: Place, node: TS.Node, source: TS.Expression | undefined, value: Value): void {
  const how: Displacement["how"] = !source || isNullish(f.ts, source) ? "cleared" : "overwritten";
  const isTested = f.get(f.truthOf(place)).value === true;
  for (const { resource, via, path } of f.get(place).links) {
    if (via !== "is" || (resource.origin !== "fresh" && resource !== place.resource) || !f.has(resource, LIVE))
      continue;
    if (resource === place.resource && f.ts.isClassLike(f.node)) continue;
    const isKept = value.some((link) => link.resource === resource || link.resource.home?.parent === resource);
    const isFiltered =
      source !== undefined && f.ts.isCallExpression(source) && /\.filter$/.test(source.expression.getText());
    if (isKept && isFiltered && resource === place.resource)
      f.displacements.set(node, { place, node, how: "removed", certain: false });
    if (isKept) continue;
    resource.displaced = { place, node, how, certain: path.length === 0 && (isTested || resource.origin === "fresh") };
    f.loose.push({ resource, loss: { how: "overwritten", node } });
  }
}

interface Store {
  place: Place | undefined;
  /** The role of the record's field that it is, if it is one. */
  role: "owned" | "borrowed" | "manual" | "plain" | undefined;
  /** The field or the access. */
  target: TS.Node;
  node: TS.Node;
}

function store(
  f: Frame,
  { place, role, target, node }: Store,
  source: TS.Expression | undefined,
  operand: Operand,
): void {
  const { facts, types } = f;
  let value = storedAt(operand.value, source ?? node);
  const type =
    f.project.optsIn && value.length > 0
      ? f.ts.isExpression(target)
        ? types.slotTypeOf(target)
        : facts.typeOf(target)
      : undefined;
  const isInOwned =
    !role &&
    type &&
    place?.parent &&
    isOwnedPart(f, place.parent) &&
    f.kindOf(place.parent)?.container &&
    facts.ownable(type, f.file);
  const isTakingSetter = !role && type && facts.vocabulary.hasMark(type, "owned") && types.isAccessor(target);
  if (role === "owned" && place && source && f.project.lints) expireAliases(f, place, value, node);
  if (role === "owned" || isInOwned || isTakingSetter) {
    if (source)
      giveToOwner(f, source, operand, {
        what: `the field ${quote(f, (target as TS.NamedDeclaration).name ?? target)}`,
        optedIn: true,
        target: place,
      });
    else handOn(f, value, { kind: "destroyed", node });
    value = value.filter((link) => link.via !== "is");
    if (place) value = union(place.initial.links, value);
    if (place) f.mark(place.resource, LIVE);
  } else if (type && types.isRef(type)) value = asBorrow(value);
  else {
    if (place && isThis(place.parent) && f.project.lints && memberAround(f.ts, node))
      displace(f, place, node, source, value);
    keep(f, place, value, source ?? node);
  }
  if (!place) return;
  place.resource.uses.push({ kind: "assigned", node });
  replace(f, place, value, source);
  attach(
    f,
    place,
    value.filter((link) => link.resource !== place.resource),
    true,
  );
}

/** A field's initializer, or a parameter property. */
export function storeInField(
  f: Frame,
  field: TS.PropertyDeclaration | TS.ParameterDeclaration,
  source: TS.Expression | undefined,
  value: Value,
): void {
  const owner = f.node as TS.ClassLikeDeclaration;
  const place = f.member(f.variable("this", field).resource, keyOfName(f.ts, field.name), field);
  const role = f.facts.records.classOf(owner)?.fields.find(({ declaration }) => declaration === field)?.role;
  store(f, { place, role, target: field, node: field }, source, { value });
}

export function assignTo(
  f: Frame,
  written: TS.Expression,
  source: TS.Expression | undefined,
  operand: Operand,
  node: TS.Node,
): void {
  const { ts, facts } = f;
  const target = unwrap(ts, written);
  if (ts.isArrayLiteralExpression(target) || ts.isObjectLiteralExpression(target))
    return destructure(f, target, operand, node);
  if (ts.isIdentifier(target)) {
    const place = f.variable(target.text, target);
    if (place.role === "local") assignLocal(f, place, operand.value, source ?? node, source);
    else {
      if (f.project.lints) checkOuterOverwrite(f, place, operand.value, node);
      store(f, { place, role: undefined, target, node }, source, operand);
    }
    return;
  }
  if (!isAccess(ts, target)) return handOn(f, operand.value, undefined);
  const base = read(f, target.expression);
  if (ts.isElementAccessExpression(target)) read(f, target.argumentExpression);
  const key = keyOf(ts, target);
  if (key === "length") return removeElements(f, base, node);
  const field = facts.records.fieldAt(target);
  if (key === ANY_KEY && !field && source)
    overwriteElement(f, base, target as TS.ElementAccessExpression, operand.value, node);
  if (key === ANY_KEY && !field) return insert(f, base, source ?? target, operand, () => facts.typeOf(target));
  const anchor = anchorOf(base);
  const place = anchor && f.member(anchor, key, target);
  if (field?.role === "owned" && field.ownable!.async) checkAsyncOverwrite(f, place, target, node);
  store(f, { place, role: field?.role, target, node }, source, operand);
}

function checkAsyncOverwrite(f: Frame, place: Place | undefined, target: TS.Expression, node: TS.Node): void {
  const content = place && f.get(place);
  const isEmpty = content?.empty || (content?.gone && !f.has(place!.resource, LIVE));
  const isNew =
    place?.parent?.origin === "fresh" && place.version === 0 && f.facts.admitsUndefined(f.facts.declaredTypeOf(target));
  if (isEmpty || isNew || f.ts.isClassLike(f.node) || canAwait(f.ts, target)) return;
  f.report(
    "no-unawaited-destroy",
    node,
    `${quote(f, target)} may hold a value that can only be destroyed asynchronously, and nothing here can wait for that. ` +
      "Make the function async, or move the old value out first.",
    true,
  );
}

/** The values are spared or destroyed after all are stored, so a swap needs no `move`. */
function destructure(
  f: Frame,
  pattern: TS.ArrayLiteralExpression | TS.ObjectLiteralExpression,
  source: Operand,
  node: TS.Node,
): void {
  const { ts } = f;
  const parts: readonly TS.Node[] = ts.isArrayLiteralExpression(pattern) ? pattern.elements : pattern.properties;
  parts.forEach((part, index) => {
    let target = (
      ts.isPropertyAssignment(part) ? part.initializer : ts.isShorthandPropertyAssignment(part) ? part.name : part
    ) as TS.Expression;
    if (ts.isOmittedExpression(target)) return;
    const isRest = ts.isSpreadElement(part) || ts.isSpreadAssignment(part);
    if (isRest) target = part.expression;
    const key = ts.isArrayLiteralExpression(pattern)
      ? String(index)
      : keyOfName(ts, (part as TS.NamedDeclaration).name);
    const exact = source.value
      .filter((link) => link.path[0] === key)
      .map((link) => ({ ...link, path: link.path.slice(1) }));
    const isLiteral = source.value.every((link) => link.path.length > 0 && link.path[0] !== ANY_KEY);
    let value = isRest
      ? vaguely(source.value)
      : isLiteral
        ? exact
        : (/^\d/.test(key) ? elementOf(f, source, target) : memberOf(f, source, key, target)).value;
    if (ts.isBinaryExpression(target)) {
      value = union(value, read(f, target.right).value);
      target = target.left;
    }
    if (!isLiteral) handOn(f, source.value, undefined);
    assignTo(f, target, undefined, { value }, node);
  });
}

export function evaluateAssignment(f: Frame, node: TS.BinaryExpression): Value {
  const { SyntaxKind } = f.ts;
  const { kind } = node.operatorToken;
  const assign = (): Value => {
    const operand = read(f, node.right);
    assignTo(f, node.left, node.right, operand, node);
    return operand.value;
  };
  if (kind === SyntaxKind.EqualsToken) return assign();
  const isAnd = kind === SyntaxKind.AmpersandAmpersandEqualsToken;
  if (isAnd || kind === SyntaxKind.BarBarEqualsToken || kind === SyntaxKind.QuestionQuestionEqualsToken) {
    const { ifTrue, ifFalse, value } = condition(f, node.left);
    f.state = isAnd ? ifTrue : ifFalse;
    const assigned = f.state ? assign() : NOTHING;
    f.state = join(f.slots, isAnd ? ifFalse : ifTrue, f.state);
    return union(value, assigned);
  }
  const { place } = read(f, node.left);
  read(f, node.right);
  if (place) replace(f, place, place.initial.links, undefined);
  return NOTHING;
}

export function evaluateDelete(f: Frame, node: TS.DeleteExpression): void {
  const target = unwrap(f.ts, node.expression);
  if (!isAccess(f.ts, target)) return;
  if (keyOf(f.ts, target) === ANY_KEY) return removeElements(f, read(f, target.expression), node);
  const { place } = locate(f, target);
  store(f, { place, role: f.facts.records.fieldAt(target)?.role, target, node }, undefined, { value: NOTHING });
  if (place) f.update(place, { empty: true });
}
