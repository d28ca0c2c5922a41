// Gives parameters and declared variables their values.
import type TS from "typescript";
import { hasModifier, usingKind, withoutAwait } from "../syntax.js";
import { assignLocal, assignTo } from "./assignments.js";
import { evaluate } from "./expressions.js";
import type { Frame } from "./frame.js";
import { acquire, begin, handOn, type Operand } from "./lifetime.js";
import {
  ANY_KEY,
  isDirect,
  linkTo,
  LIVE,
  NOTHING,
  soleResource,
  union,
  type Place,
  type Resource,
  type Value,
} from "./model.js";
import { giveToOwner } from "./owners.js";
import { elementOf, memberOf, read } from "./places.js";
import { yieldsFresh } from "./results.js";
import { keyOfName } from "./syntax.js";

type Declaration = TS.VariableDeclaration | TS.BindingElement | TS.ParameterDeclaration;

export function bindParameter(f: Frame, parameter: TS.ParameterDeclaration): void {
  const { ts, facts } = f;
  const { name, initializer, parent } = parameter;
  // The field takes over from a parameter property.
  const isProperty: boolean = ts.isParameterPropertyDeclaration(parameter, parent);
  const fallback = initializer ? evaluate(f, initializer) : NOTHING;
  handOn(f, fallback, undefined);
  const made = isProperty && f.project.lints ? soleResource(fallback) : undefined;
  if (made?.origin === "fresh" && !made.kind?.optedIn) {
    const field = f.member(f.variable("this", parameter).resource, name.getText(), parameter);
    field.resource.uses.push({ kind: "filled", node: initializer!, value: made });
  }
  const takes = f.project.optsIn && ts.isIdentifier(name) && facts.calls.parameter(parameter).kind === "takes";
  const isScoped = takes && !isProperty && facts.ownable(facts.typeOf(parameter), f.file) !== undefined;
  const resource = f.resourceAt(isScoped ? "scoped" : "parameter", parameter);
  f.parameters.push(resource);
  if (isScoped) hold(f, f.variable(name.getText(), name), resource, NOTHING, true);
  else bind(f, parameter, { value: [linkTo(resource)] });
}

/** Makes a variable the owner of a value for as long as its scope lasts. */
export function hold(f: Frame, place: Place, resource: Resource, needs: Value, intrinsic: boolean | undefined): void {
  begin(f, resource).intrinsic = intrinsic;
  place.owns = resource;
  place.version++;
  if (f.scoped.at(-1) !== place) f.scoped.push(place);
  f.update(place, { links: union([linkTo(resource)], needs), gone: undefined, empty: false });
}

function bindUsing(f: Frame, declaration: TS.VariableDeclaration, node: TS.Expression, source: Operand): void {
  const { value } = source;
  const optedIn = f.project.optsIn && f.kindAt(declaration.name)?.optedIn === true;
  const intrinsic = value.some((link) => isDirect(link) && link.resource.intrinsic);
  const isSecondOwner = giveToOwner(f, node, source, {
    what: `'using ${declaration.name.getText()}'`,
    optedIn: optedIn || intrinsic,
    destroys: true,
  });
  const place = f.variable(declaration.name.getText(), declaration.name);
  const needs = isSecondOwner
    ? NOTHING
    : value.filter((link) => link.via !== "is").map((link) => ({ ...link, at: node }));
  const resource = f.resourceAt("scoped", declaration);
  hold(f, place, resource, needs, intrinsic);
  // The name that the value had before still means it, and must not outlive it either.
  const earlier = soleResource(value);
  for (const alias of earlier?.origin === "fresh" ? earlier.holders : []) {
    const links = f
      .get(alias)
      .links.map((link) => (link.resource === earlier ? { ...link, resource, at: undefined } : link));
    if (alias.role === "local") f.update(alias, { links });
  }
}

export function bindDeclaration(f: Frame, declaration: TS.VariableDeclaration): void {
  const { ts } = f;
  const { name, initializer, parent: list } = declaration;
  if (!initializer) {
    if (ts.isIdentifier(name) && list.flags & ts.NodeFlags.BlockScoped)
      f.update(f.variable(name.text, name), { empty: true });
    return;
  }
  const source = read(f, initializer);
  if (usingKind(ts, list) && ts.isIdentifier(name)) return bindUsing(f, declaration, initializer, source);
  if (hasModifier(ts, list.parent, ts.SyntaxKind.ExportKeyword))
    handOn(f, source.value, { kind: "stored", node: declaration }, "other");
  bind(f, declaration, source, initializer);
}

function bind(f: Frame, declaration: Declaration, source: Operand, initializer?: TS.Expression): void {
  const { ts } = f;
  const { name } = declaration;
  if (ts.isIdentifier(name))
    return assignLocal(f, f.variable(name.text, name), source.value, initializer ?? declaration, initializer);
  const whole = soleResource(source.value);
  // The parts of a fresh tuple or object are each a value of their own.
  const isSplit =
    whole?.origin === "fresh" && whole.kind?.container && !whole.variable && !whole.displaced && f.has(whole, LIVE);
  if (isSplit) handOn(f, source.value, undefined);
  name.elements.forEach((element: TS.ArrayBindingElement, index: number) => {
    if (!ts.isBindingElement(element)) return;
    let value = isSplit ? freshPart(f, element, whole) : partOf(f, source, element, index);
    if (element.initializer) value = union(value, evaluate(f, element.initializer));
    bind(f, element, { value });
  });
}

function freshPart(f: Frame, element: TS.BindingElement, whole: Resource): Value {
  const type = f.facts.typeOf(element.name);
  const kind = f.types.isRef(type) ? undefined : f.kindAt(element.name);
  // A function that gives a plain object may still lend some of what is in it.
  const key = f.ts.isObjectBindingPattern(element.parent)
    ? keyOfName(f.ts, element.propertyName ?? element.name)
    : String(element.parent.elements.indexOf(element));
  const isGiven = !whole.parts || whole.parts.includes(key) || whole.parts.includes(ANY_KEY);
  return kind && isGiven ? acquire(f, element, kind, { doubtful: whole.doubtful, stranded: true }) : NOTHING;
}

function partOf(f: Frame, source: Operand, element: TS.BindingElement, index: number): Value {
  const { ts } = f;
  if (element.dotDotDotToken) return source.value.map((link) => ({ ...link, vague: true }));
  if (ts.isObjectBindingPattern(element.parent)) {
    const key = keyOfName(ts, element.propertyName ?? element.name);
    if (key === ANY_KEY) handOn(f, source.value, { kind: "stored", node: element }, "other");
    return memberOf(f, source, key, element).value;
  }
  const exact = source.value.filter((link) => link.path[0] === String(index));
  if (exact.length > 0) return exact.map((link) => ({ ...link, path: link.path.slice(1) }));
  // An entry of a map stands for its value, and any other collection for one of its elements.
  const entries = source.value.filter((link) => isDirect(link) && (link.vague || link.resource.many));
  if (entries.length > 0)
    return index > 0
      ? union(entries, elementOf(f, source, element).value).map((link) => ({ ...link, vague: true }))
      : elementOf(f, source, element).value.map((link) => ({ ...link, vague: true }));
  return elementOf(f, { ...source, value: source.value.filter((link) => !/^\d/.test(link.path[0] ?? "")) }, element)
    .value;
}

export function bindLoopVariable(f: Frame, loop: TS.ForInOrOfStatement, subject: Operand): void {
  const { ts } = f;
  const { initializer } = loop;
  const declaration = ts.isVariableDeclarationList(initializer) ? initializer.declarations[0] : undefined;
  const value = ts.isForOfStatement(loop) ? nextElement(f, loop, subject, declaration) : NOTHING;
  if (!ts.isVariableDeclarationList(initializer)) return assignTo(f, initializer, undefined, { value }, loop);
  if (!declaration) return;
  if (usingKind(ts, initializer) && ts.isIdentifier(declaration.name))
    bindUsing(f, declaration, loop.expression, { value });
  else bind(f, declaration, { value });
}

function nextElement(
  f: Frame,
  loop: TS.ForOfStatement,
  subject: Operand,
  declaration: TS.VariableDeclaration | undefined,
): Value {
  const whole = soleResource(subject.value);
  // Node closes a directory when a loop over it ends.
  if (whole?.origin === "fresh" && loop.awaitModifier && !whole.kind?.container && !whole.kind?.optedIn)
    whole.excused = true;
  const written = withoutAwait(f.ts, loop.expression);
  const kind =
    declaration &&
    f.ts.isCallExpression(written) &&
    f.project.lints &&
    yieldsFresh(f, written) &&
    f.kindAt(declaration.name);
  if (kind) return acquire(f, declaration, kind, { stranded: true });
  return elementOf(f, subject, declaration?.name ?? loop.initializer).value;
}
