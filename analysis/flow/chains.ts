// require-destroy-chain: a hand-written dispose that leaves out a field or its base class.
import type TS from "typescript";
import { where } from "../finding.js";
import { forEachDescendant, isAccess, unwrap, usingKind, wrapped } from "../syntax.js";
import { withCaptures } from "./effects.js";
import { wrapsResource } from "./exemptions.js";
import type { Frame } from "./frame.js";

import {
  fieldDeclaration,
  fieldFacts,
  isInAny,
  isKeptToDestroy,
  mentionsIn,
  reachedFrom,
  routinesOf,
  unitsOf,
} from "./members.js";
import { fieldAbove, type Use } from "./model.js";
import { FINAL_EVENT, RELEASES, TAKES_CLEANUP } from "./names.js";
import { checkOverride, checkSiblings } from "./overrides.js";
import type { Project } from "./project.js";
import { isDestroyName, memberName, methodName } from "./releases.js";
import { calleeName, callTaking, contains, isClosure, isPrivate, memberAround } from "./syntax.js";
import { quote } from "./wording.js";

type Field = TS.PropertyDeclaration | TS.ParameterDeclaration;

/** Whether code is set up to run when the object is destroyed: `stack.defer(() => …)` and the like. */
function isInCleanupCallback({ ts }: Project, node: TS.Node): boolean {
  const member = memberAround(ts, node);
  for (let part = node; member && part !== member; part = part.parent) {
    const call = callTaking(ts, part);
    if (call && TAKES_CLEANUP.test(calleeName(ts, call))) return true;
    if (call?.arguments!.some((event) => !isClosure(ts, event) && FINAL_EVENT.test(event.getText()))) return true;
    if (isClosure(ts, part) && ts.isPropertyAssignment(part.parent) && TAKES_CLEANUP.test(part.parent.name.getText()))
      return true;
    if (ts.isCallExpression(part) && part !== node && TAKES_CLEANUP.test(calleeName(ts, part))) return true;
  }
  return false;
}

/** The members that run when an instance is disposed of, or `undefined` if the class has no dispose method to read. */
function disposalOf(project: Project, node: TS.ClassLikeDeclaration): Set<TS.Node> | undefined {
  const names = [...routinesOf(project, node).keys()];
  const roots = names.filter((name) => isDestroyName(project, name));
  const kind = project.types.kindOf(project.facts.records.instanceType(node), node.getSourceFile());
  if (roots.length === 0 || (kind?.emitter && kind.quiet)) return undefined;
  const declaresOwn = node.members.some((member) => roots.includes(memberName(project, member)));
  const registered = unitsOf(project, node)
    .flatMap((unit) => mentionsIn(project, unit))
    .filter(([, mention]) => isInCleanupCallback(project, mention));
  return reachedFrom(project, node, [
    ...roots,
    ...(declaresOwn ? [] : names.filter((name) => RELEASES.test(name))),
    ...registered.map(([name]) => name),
  ]);
}

/** Whether code outside the class releases a public field, or takes its value. */
function isReleasedOutside(project: Project, field: Field, name: string): boolean {
  const { ts, facts } = project;
  const files = isPrivate(ts, field) ? [field.getSourceFile()] : project.hierarchy.sourceFiles();
  let found = false;
  for (const file of files.filter(({ text }) => text.includes(`.${name}`))) {
    forEachDescendant(ts, file, (node) => {
      if (found || !ts.isPropertyAccessExpression(node) || node.name.text !== name) return !found;
      if (unwrap(ts, node.expression).kind === ts.SyntaxKind.ThisKeyword || facts.declarationOf(node) !== field)
        return true;
      const { parent } = wrapped(ts, node);
      const method = isAccess(ts, parent) ? methodName(project, parent) : undefined;
      const isPassed =
        ts.isCallExpression(parent) &&
        /dispos|destroy|close|release|free|^(use|move|_?register)$/i.test(calleeName(ts, parent));
      found = method
        ? RELEASES.test(method) || isDestroyName(project, method)
        : isPassed || usingKind(ts, parent.parent) !== undefined;
      return true;
    });
  }
  return found;
}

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

function checkField(f: Frame, node: TS.ClassLikeDeclaration, field: Field, name: string): void {
  const { project } = f;
  const type = f.facts.typeOf(field);
  const declared = f.types.kindOf(type, f.file);
  if (declared?.quiet || f.types.isRef(type) || (!declared && !f.types.isInterface(type))) return;
  const { filled, destroyed, handedOn } = fieldFacts(project, node, field);
  // An interface may hide that the value is disposable.
  const kind =
    declared ??
    filled.find(({ value }) => value.kind!.container === false && f.ts.isNewExpression(value.node))?.value.kind;
  if (!kind) return;
  // A value that is in two fields needs to be released through only one.
  const isShared = (use: Use & { kind: "filled" }): boolean =>
    use.value.holders.some((place) => fieldAbove(place) && fieldAbove(place)!.name !== name);
  const source = filled.find(
    (use) => use.node.getSourceFile() === f.file && contains(node, use.node) && !isShared(use),
  );
  // A class that destroys the old value when it stores a new one has taken on what it is given.
  const replacing = source ? undefined : destroyed.find((use) => isReplacement(f, use, name));
  if ((!source && !replacing && !isTaken(f, field) && !isKeptToDestroy(f, field)) || handedOn.length > 0) return;
  const disposal = project.cached(disposalOf, node, undefined, () => disposalOf(project, node));
  const counts = (use: Use): boolean =>
    !disposal || isInAny(project, use, disposal) || isInCleanupCallback(project, use.node);
  if (destroyed.some(counts) || isGivenAway(project, node, name) || isReleasedOutside(project, field, name)) return;
  if (!source && isTaken(f, field)) {
    const message = `'${name}' takes its argument, but the class never destroys it. Extend Destructible, or destroy it in a dispose method.`;
    return f.report("require-destroy-chain", field.name, message, false);
  }
  if (!source) {
    if (field.parent !== node || !node.members.some((member) => isDestroyName(project, memberName(project, member))))
      return;
    const why = replacing
      ? `The class destroys the value of '${name}' when it replaces it (${where(replacing.node, field)})`
      : `'${name}' holds what can only be there to be destroyed`;
    const message = `${why}, but disposing of the object does not destroy it. Destroy it in the class's dispose method.`;
    return f.report("require-destroy-chain", field.name, message, false);
  }
  const at = field.parent === node ? field.name : source.node;
  const own = f.types.kindOf(f.facts.records.instanceType(node), f.file);
  const hasDispose = disposal !== undefined || (own !== undefined && !own.emitter);
  // An emitter holds nothing but its listeners, so it needs no dispose method of its owner's.
  if (!hasDispose && source.value.kind!.emitter && !wrapsResource(f, source.value)) return;
  let remedy = "Give the class a dispose method that destroys it, or hand the value to an owner.";
  if (hasDispose) remedy = "Destroy it in the class's dispose method, or hand the value to an owner.";
  else if (kind.optedIn)
    remedy = `Extend ${kind.async ? "AsyncDestructible" : "Destructible"}, or write a dispose method that destroys it.`;
  const fate = destroyed.length > 0 ? "disposing of the object does not destroy it" : "the class never destroys it";
  f.report(
    "require-destroy-chain",
    at,
    `'${name}' owns the result of ${quote(f, source.value.node)} (${where(source.node, at)}), but ${fate}. ${remedy}`,
    false,
  );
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
  const hasDispose = node.members.some((member) => isDestroyName(project, memberName(project, member)));
  const names = new Set(unitsOf(project, node).flatMap((unit) => ownedFields(project, unit, hasDispose)));
  const parameters = isRecord
    ? []
    : node.members.filter(f.ts.isConstructorDeclaration).flatMap((member) => member.parameters);
  for (const parameter of parameters) if (isTaken(f, parameter)) names.add(parameter.name.getText());
  for (const name of names) {
    const field = fieldDeclaration(project, node, name);
    if (field) checkField(f, node, field, name);
  }
  if (!isRecord) checkSiblings(f, node, names);
  if (!isRecord && node.heritageClauses) for (const member of node.members) checkOverride(f, node, member);
}

/** The fields that a function gives a fresh value. With `orNames`, all that it names. */
function ownedFields(project: Project, unit: TS.Node, orNames: boolean): string[] {
  const self = project.frameOf(unit).outer.get("this")?.resource;
  const fields = [...withCaptures(self ? [self] : [])].flatMap((resource) => [...(resource.members?.values() ?? [])]);
  return fields
    .filter(({ resource }) => orNames || resource.uses.some((use) => use.kind === "filled"))
    .map((place) => place.name);
}
