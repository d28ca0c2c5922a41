// require-destroy-chain: a hand-written dispose that leaves out a field or its base class.
import type TS from "typescript";
import { where } from "../finding.js";
import { isAccess, unwrap } from "../syntax.js";
import type { Kind } from "../types/resources.js";
import { disposalOf, isInCleanupCallback } from "./disposal.js";
import { withCaptures } from "./effects.js";
import { checkEndings } from "./endings.js";
import { wrapsResource } from "./exemptions.js";
import type { Frame } from "./frame.js";

import {
  fieldDeclaration,
  fieldFacts,
  fieldsOf,
  isInAny,
  isKeptToDestroy,
  unitsOf,
  valuesOf,
  type Field,
  type Filled,
} from "./members.js";
import { fieldAbove, type Use } from "./model.js";
import { fillsFromOutside, isReleasedOutside } from "./outsiders.js";
import { checkOverride, checkSiblings } from "./overrides.js";
import type { Project } from "./project.js";
import { onlyRefers } from "./referrers.js";
import { isDestroyName, memberName } from "./releases.js";
import { isWayOutOfStore } from "./results.js";
import { contains, isPrivate, isStatic, memberAround, receiverOf } from "./syntax.js";
import { quote } from "./wording.js";

function isReplacement({ ts }: Frame, use: Use, name: string): boolean {
  const member = memberAround(ts, use.node);
  return (
    member !== undefined && use.node.getSourceFile().text.slice(use.node.end, member.end).includes(`this.${name} = `)
  );
}

/** An `Owned` parameter property of an ordinary class. */
function isTaken({ ts, facts, project }: Frame, field: Field): boolean {
  if (!project.optsIn || !ts.isParameterPropertyDeclaration(field, field.parent)) return false;
  return facts.calls.parameter(field).kind === "takes" && !facts.records.classOf(field.parent.parent);
}

/** The class's own dispose method, or its override of a `dispose()` that an inherited one calls. */
function disposeOf(project: Project, node: TS.ClassLikeDeclaration): TS.ClassElement | undefined {
  const named = (test: (name: string) => boolean): TS.ClassElement | undefined =>
    node.members.find((member) => !isStatic(project.ts, member) && test(memberName(project, member)));
  const own = named((name) => isDestroyName(project, name));
  const override = own ? undefined : named((name) => name === "dispose");
  return override && disposalOf(project, node)?.has(override) ? override : own;
}

const isDeclaredBy = (node: TS.ClassLikeDeclaration, field: Field): boolean =>
  field.parent === node || field.parent.parent === node;

function checkField(f: Frame, node: TS.ClassLikeDeclaration, field: Field, name: string): void {
  const { project } = f;
  const written = f.types.fieldTypeIn(node, field);
  const type = f.types.promised(written) ?? written;
  const declared = f.types.kindOf(type, f.file);
  if (declared?.quiet || f.types.isRef(type) || (!declared && !f.types.isInterface(type))) return;
  const { filled, destroyed, handedOn } = fieldFacts(project, node, field);
  // An interface may hide that the value is disposable.
  const kind = declared ?? filled.find(({ value }) => value.kind!.container === false)?.value.kind;
  if (!kind) return;
  if (kind.container) checkKeys(f, name, destroyed);
  if (!handedOn.every((use) => onlyRefers(project, use))) return;
  // A value that is in two fields needs to be released through only one.
  const isShared = (use: Filled): boolean =>
    use.value.holders.some((place) => fieldAbove(place) && fieldAbove(place)!.name !== name);
  const mayBeFilledOutside = destroyed.length === 0 && isDeclaredBy(node, field) && disposeOf(project, node);
  const source =
    filled.find((use) => use.node.getSourceFile() === f.file && contains(node, use.node) && !isShared(use)) ??
    (mayBeFilledOutside ? fillsFromOutside(project, field, name)[0] : undefined);
  // A class that destroys the old value when it stores a new one has taken on what it is given.
  const replacing = source ? undefined : destroyed.find((use) => isReplacement(f, use, name));
  if (!source && !replacing && !isTaken(f, field) && !isKeptToDestroy(f, field)) return;
  const disposal = disposalOf(project, node);
  const counts = (use: Use): boolean =>
    !disposal || isInAny(project, use, disposal) || isInCleanupCallback(project, use.node);
  if (destroyed.some(counts) || isGivenAway(project, node, name) || isReleasedOutside(project, field, name)) return;
  const unreleased = { node, field, name, kind, isEverDestroyed: destroyed.length > 0 };
  if (source) reportCreated(f, unreleased, source, disposal !== undefined);
  else if (!holdsSharedValue(project, node, name)) reportGiven(f, unreleased, replacing);
}

/** A field that disposal leaves out. */
interface Unreleased {
  node: TS.ClassLikeDeclaration;
  field: Field;
  name: string;
  kind: Kind;
  isEverDestroyed: boolean;
}

function reportGiven(
  f: Frame,
  { node, field, name, kind, isEverDestroyed }: Unreleased,
  replacing: Use | undefined,
): void {
  const report = (at: TS.Node, message: string): void => f.report("require-destroy-chain", at, message, false);
  if (isTaken(f, field)) {
    const remedy = "Extend Destructible, or destroy it in a dispose method.";
    return report(field.name, `'${name}' takes its argument, but the class never destroys it. ${remedy}`);
  }
  const dispose = disposeOf(f.project, node);
  const why = replacing
    ? `The class destroys the value of '${name}' when it replaces it (${where(replacing.node, node)})`
    : `'${name}' holds what can only be there to be destroyed`;
  const message = `${why}, but disposing of the object does not destroy it. Destroy it in the class's dispose method.`;
  if (!isDeclaredBy(node, field)) {
    if (dispose && replacing && memberAround(f.ts, replacing.node)?.parent === node) report(dispose.name!, message);
  } else if (dispose) report(field.name, message);
  else if (!isEverDestroyed && !kind.container)
    report(field.name, `${why}, but the class never destroys it. Destroy it when the object ends, or do not keep it.`);
}

function reportCreated(
  f: Frame,
  { node, field, name, kind, isEverDestroyed }: Unreleased,
  source: Filled,
  hasDisposal: boolean,
): void {
  const at = isDeclaredBy(node, field) ? field.name : source.node;
  const own = f.types.kindOf(f.facts.records.instanceType(node), f.file);
  const hasDispose = hasDisposal || (own !== undefined && !own.emitter);
  // An emitter holds nothing but its listeners, so it needs no dispose method of its owner's.
  if (!hasDispose && source.value.kind!.emitter && !wrapsResource(f, source.value)) return;
  let remedy = "Give the class a dispose method that destroys it, or hand the value to an owner.";
  if (hasDispose) remedy = "Destroy it in the class's dispose method, or hand the value to an owner.";
  else if (kind.optedIn)
    remedy = `Extend ${kind.async ? "AsyncDestructible" : "Destructible"}, or write a dispose method that destroys it.`;
  const fate = isEverDestroyed ? "disposing of the object does not destroy it" : "the class never destroys it";
  const message = `'${name}' owns the result of ${quote(f, source.value.node)} (${where(source.node, at)}), but ${fate}. ${remedy}`;
  f.report("require-destroy-chain", at, message, false);
}

/** Whether the class puts a value in a field that it also gives to an owner, or that an owner gave it in return. */
function holdsSharedValue(project: Project, node: TS.ClassLikeDeclaration, name: string): boolean {
  const isReceipt = (value: TS.Node): boolean => project.ts.isCallExpression(value) && isWayOutOfStore(project, value);
  if (valuesOf(project, node, name).some(isReceipt)) return true;
  const isStore = (use: Use): boolean => use.kind === "stored" && fieldAbove(use.into)?.name === name;
  return unitsOf(project, node)
    .flatMap((unit) => project.frameOf(unit).created)
    .some(({ keeper, uses }) => keeper === "owner" && uses.some(isStore) && uses.some((use) => use.kind === "passed"));
}

/** A field is given an object literal of fresh values, and disposal names some of its keys but not all. */
function checkKeys(f: Frame, name: string, destroyed: Use[]): void {
  const { ts } = f;
  const keys = destroyed.map(({ node }) => {
    const receiver = ts.isCallExpression(node) && receiverOf(ts, node);
    const part = receiver && unwrap(ts, receiver);
    if (!part || !isAccess(ts, part) || part.expression.getText() !== `this.${name}`) return undefined;
    return ts.isPropertyAccessExpression(part) ? part.name.text : `[${part.argumentExpression.getText()}]`;
  });
  const entries = f.created.flatMap(({ node, uses, kind }) => {
    const isHere = uses.some((use) => use.kind === "stored" && use.into?.name === name);
    return isHere && kind?.quiet === false && ts.isPropertyAssignment(node.parent) ? node.parent : [];
  });
  const written = entries.map((entry) => entry.name.getText());
  if (keys.length === 0 || !keys.every((key) => key !== undefined && written.includes(key))) return;
  for (const entry of entries.filter((_, index) => !keys.includes(written[index]))) {
    const message = `'${name}' owns the result of ${quote(f, entry.initializer)} under ${quote(f, entry.name)}, but disposing of the object destroys only the other entries. Destroy this one too.`;
    f.report("require-destroy-chain", entry.name, message, false);
  }
}

/** `take()` returns the value and empties the field, or a builder returns what it has built. */
function isGivenAway(project: Project, node: TS.ClassLikeDeclaration, name: string): boolean {
  if (disposalOf(project, node)) return false;
  return unitsOf(project, node).some((unit) => {
    const resource = project.frameOf(unit).outer.get("this")?.resource.members?.get(name)?.resource;
    const uses = [resource, resource?.members?.get("*")?.resource].flatMap((part) => part?.uses ?? []);
    return (
      uses.some((use) => use.kind === "returned") &&
      uses.some(
        (use) =>
          use.kind === "removed" || (use.kind === "assigned" && /=\s*(null|undefined|\[\])/.test(use.node.getText())),
      )
    );
  });
}

/** `f` is the frame of the class. */
export function checkClass(f: Frame, node: TS.ClassLikeDeclaration): void {
  const { project } = f;
  const isRecord = f.facts.records.classOf(node) !== undefined;
  const hasDispose = disposeOf(project, node) !== undefined;
  const names = new Set(unitsOf(project, node).flatMap((unit) => ownedFields(project, unit, hasDispose)));
  for (const field of isRecord ? [] : fieldsOf(project, node)) {
    if ((hasDispose && !isPrivate(f.ts, field)) || isTaken(f, field) || isKeptToDestroy(f, field))
      names.add(memberName(project, field));
  }
  for (const name of names) {
    const field = fieldDeclaration(project, node, name);
    if (field) checkField(f, node, field, name);
  }
  if (isRecord) return;
  checkSiblings(f, node, names);
  checkEndings(f, node, names);
  if (node.heritageClauses) for (const member of node.members) checkOverride(f, node, member);
}

/** The fields that a function gives a fresh value. With `orNames`, all that it names. */
function ownedFields(project: Project, unit: TS.Node, orNames: boolean): string[] {
  const self = project.frameOf(unit).outer.get("this")?.resource;
  const fields = [...withCaptures(self ? [self] : [])].flatMap((resource) => [...(resource.members?.values() ?? [])]);
  return fields
    .filter(({ resource }) => orNames || resource.uses.some((use) => use.kind === "filled"))
    .map((place) => place.name);
}
