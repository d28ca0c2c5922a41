// Stores values in variables, fields and collections.
import type TS from "typescript";
import { canAwait, isAccess, unwrap } from "../syntax.js";
import { hold } from "./bindings.js";
import { overwriteElement, removeElements } from "./collections.js";
import { condition } from "./conditions.js";

import type { Frame } from "./frame.js";
import { asBorrow, attach, insert, keep, storedAt } from "./holders.js";
import { handOn, type Operand } from "./lifetime.js";
import { ANY_KEY, isThis, LIVE, NOTHING, union, vaguely } from "./model.js";
import type { Displacement, Place, Value } from "./model.js";
import { giveToOwner, isOwnedPart } from "./owners.js";
import { anchorOf, elementOf, locate, memberOf, read } from "./places.js";
import { join, UNKNOWN } from "./state.js";
import { isNullish, keyOf, keyOfName, memberAround } from "./syntax.js";
import { expireAliases } from "./uses.js";
import { checkOuterOverwrite } from "./variables.js";
import { quote } from "./wording.js";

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

const isFull = (f: Frame, { tested, version, resource }: Place): boolean =>
  tested === true && version === 0 && f.has(resource, LIVE);

/** The old value of an ordinary field is lost unless something else holds it. */
function displace(f: Frame, place: Place, node: TS.Node, source: TS.Expression | undefined, value: Value): void {
  const how: Displacement["how"] = !source || isNullish(f.ts, source) ? "cleared" : "overwritten";
  const isTested = f.get(f.truthOf(place)).value === true || (how === "overwritten" && isFull(f, place));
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
  place.resource.uses.push({ kind: "assigned", node, isFull: isFull(f, place) });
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
