// What an object or a collection learns when a value is put in it.
import type TS from "typescript";
import { hasModifier, unwrap } from "../syntax.js";
import type { Frame } from "./frame.js";
import { handOn, type Operand } from "./lifetime.js";
import { ANY_KEY, borrowed, fieldAbove, isDirect, LIVE, nested, rootOf, union } from "./model.js";
import type { Place, Value } from "./model.js";
import { giveToOwner, isOwnedPart } from "./owners.js";
import { anchorOf } from "./places.js";
import { contains, memberAround } from "./syntax.js";
import { quote } from "./wording.js";

/** Notes where a value was stored, unless a literal in that same expression says so more exactly. */
export const storedAt = (value: Value, node: TS.Node): Value =>
  value.map((link) => (link.at && link.path.length > 0 && contains(node, link.at) ? link : { ...link, at: node }));

/** Whether a variable starts out as an array, a map or an object that the function makes itself. */
function isLocalContainer({ ts }: Frame, place: Place | undefined): boolean {
  if (place?.role !== "local" || !ts.isVariableDeclaration(place.node) || !place.node.initializer) return false;
  if (hasModifier(ts, place.node.parent.parent, ts.SyntaxKind.ExportKeyword)) return false;
  const made = unwrap(ts, place.node.initializer);
  const isCollection = ts.isNewExpression(made) && /^(Map|Set|Array)$/.test(made.expression.getText());
  return isCollection || ts.isArrayLiteralExpression(made) || ts.isObjectLiteralExpression(made);
}

/** Tells the variable from which a place is reached that it now depends on what the place holds. */
export function attach(f: Frame, place: Place, value: Value, replaces: boolean): void {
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

export function keep(f: Frame, place: Place | undefined, value: Value, node: TS.Node): void {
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

export function asBorrow(value: Value): Value {
  for (const link of value) if (link.via === "is") link.resource.stranded = true;
  return borrowed(value);
}
