// Reads variables and properties.
import type TS from "typescript";
import { isAccess, isTransparent, unwrap } from "../syntax.js";
import { closureValue } from "./closures.js";
import { evaluate } from "./expressions.js";
import type { Frame } from "./frame.js";
import type { Operand } from "./lifetime.js";
import {
  ANY_KEY,
  isDirect,
  isLocal,
  NOTHING,
  soleResource,
  union,
  type Link,
  type Resource,
  type Value,
} from "./model.js";
import { RELEASES } from "./names.js";
import { keyOf, memberAround } from "./syntax.js";
import { checkUse } from "./uses.js";

/** How long a chain of properties is followed. */
const MAX_DEPTH = 5;

/** Evaluates an expression without counting that as a use of the place that it names. */
export function locate(f: Frame, node: TS.Expression): Operand {
  const { ts } = f;
  for (; isTransparent(ts, node); node = node.expression) {
    if (!ts.isAssertionExpression(node) || node.type.kind !== ts.SyntaxKind.AnyKeyword) continue;
    // `any` switches the checks off, these as well.
    for (const { resource } of locate(f, node.expression).value) {
      resource.excused = resource.stranded = true;
      resource.uses.push({ kind: "stored", node });
    }
    return { value: NOTHING };
  }
  if (ts.isIdentifier(node)) {
    const place = f.variable(node.text, node);
    const isFunction = place.role === "local" && ts.isFunctionDeclaration(place.node);
    return { place, value: isFunction ? closureValue(f, place.node) : f.get(place).links };
  }
  if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword) {
    const place = f.variable("this", node);
    return { place, value: place.initial.links };
  }
  if (!isAccess(ts, node)) return { value: evaluate(f, node) };
  const base = read(f, node.expression);
  if (ts.isElementAccessExpression(node)) evaluate(f, node.argumentExpression);
  const key = keyOf(ts, node);
  const owner = f.project.lints && node.expression.kind === ts.SyntaxKind.ThisKeyword && memberAround(ts, node)?.parent;
  const field = owner ? f.project.gettersOf(owner).get(key) : undefined;
  return memberOf(f, base, field !== undefined && !f.kindAt(node)?.optedIn ? field : key, node);
}

export function read(f: Frame, node: TS.Expression): Operand {
  const operand = locate(f, node);
  if (operand.place) checkUse(f, unwrap(f.ts, node), operand);
  return operand;
}

/** The resource whose properties are those of an operand. */
export const anchorOf = ({ place, value }: Operand): Resource | undefined => soleResource(value) ?? place?.resource;

function depthOf(resource: Resource): number {
  return resource.home?.parent ? 1 + depthOf(resource.home.parent) : 0;
}

/** `node` has the type of the property. */
export function memberOf(f: Frame, base: Operand, key: string, node: TS.Node): Operand {
  const anchor = anchorOf(base);
  const place = anchor && depthOf(anchor) < MAX_DEPTH ? f.member(anchor, key, node, key === ANY_KEY) : undefined;
  if (key === ANY_KEY && place) f.forgetMembers(place.resource);
  const found: Link[] = [];
  for (const link of base.value) {
    const [first, ...path] = link.path;
    if (first === key && key !== ANY_KEY) found.push({ ...link, path });
    else if (first === ANY_KEY || (first !== undefined && key === ANY_KEY)) {
      if (key === ANY_KEY || !f.types.isCollection(f.facts.typeOf(baseNode(f, node))))
        found.push({ ...link, path, vague: true });
    } else if (first === undefined && isLocal(link.resource)) found.push(...dependents(f, link, key, node));
  }
  // A local that is known to hold a literal has no unknown properties.
  const isKnown =
    anchor?.home?.role === "local" &&
    found.some((link) => link.via === "is") &&
    f.get(place ?? anchor.home) === place?.initial;
  if (isKnown) return { place, value: found };
  return { place, value: union(place ? f.get(place).links : NOTHING, found) };
}

const baseNode = ({ ts }: Frame, node: TS.Node): TS.Node => (isAccess(ts, node) ? node.expression : node);

/** How a property of a value depends on the resource that the value is, or is part of. */
function dependents(f: Frame, link: Link, key: string, node: TS.Node): Value {
  const { ts, facts, types } = f;
  const { resource, via } = link;
  if (isDirect(link) && isReleaseHandle(f, key, node)) {
    resource.excused = true;
    return NOTHING;
  }
  if (!f.project.optsIn || (via !== "is" && via !== "part" && via !== "view")) return NOTHING;
  const kind = f.kindOf(resource);
  if (!kind?.optedIn && !resource.intrinsic) return NOTHING;
  const type = facts.typeOf(node);
  if (!types.mayBeObject(type)) return NOTHING;
  const property = isAccess(ts, node)
    ? facts.symbolOf(node)
    : ts.isBindingElement(node)
      ? types.propertyBoundBy(node)
      : undefined;
  const declaration = property?.valueDeclaration;
  if (types.isView(type)) {
    const isOfView = via === "view" || key === "buffer";
    return isOfView || facts.vocabulary.declares(declaration) ? [{ ...link, via: "view" }] : NOTHING;
  }
  const role = property && facts.records.fieldOf(property)?.role;
  const isLent =
    declaration !== undefined && ts.isAccessor(declaration) && (types.isRef(type) || f.kindAt(node)?.optedIn);
  const isElement =
    !role && !(declaration && ts.isClassLike(declaration.parent)) && !types.isRef(type) && f.kindAt(node);
  return role === "owned" || role === "manual" || isLent || isElement ? [{ ...link, via: "part" }] : NOTHING;
}

/** A property with which someone else can release the object: its `close` method, or its descriptor. */
function isReleaseHandle(f: Frame, key: string, node: TS.Node): boolean {
  if (f.ts.isElementAccessExpression(node) && key === ANY_KEY)
    return f.facts.vocabulary.specialKey(node.argumentExpression) !== undefined;
  if (key === "fd")
    return f.ts.isCallExpression(node.parent)
      ? /close|Stream/i.test(node.parent.expression.getText())
      : !f.ts.isTemplateSpan(node.parent) && !f.ts.isReturnStatement(node.parent);
  return RELEASES.test(key) || f.project.settings.destroyMethods?.includes(key) === true;
}

/** Some element of an array, a set, a map or an iterator. */
export function elementOf(f: Frame, collection: Operand, node: TS.Node): Operand {
  const { place, value } = memberOf(f, collection, ANY_KEY, node);
  // Several collections have no place in common, but each still learns what is done with its elements.
  const others = soleResource(collection.value) ? [] : collection.value.filter(isDirect);
  const more = others.flatMap((link) => memberOf(f, { value: [link] }, ANY_KEY, node).value);
  const isCopy = collection.value.some((link) => isDirect(link) && link.vague);
  const links = union(value, more);
  return { place, value: isCopy ? links.map((link) => ({ ...link, vague: true })) : links };
}
