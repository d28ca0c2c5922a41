// How the members of a class call each other, and what they do with a field.
import type TS from "typescript";
import { isFunctionWithBody } from "../syntax.js";
import { Effect, effectOfUse, familyOf, fieldResources, mayTakeField, usesOf, withCaptures } from "./effects.js";
import { mayBeReleasedElsewhere } from "./exemptions.js";
import type { Frame } from "./frame.js";

import type { Use } from "./model.js";
import { LISTENS } from "./names.js";
import type { Project } from "./project.js";
import { isDestroyName, memberName } from "./releases.js";
import { calleeName, callTaking, contains, isClosure, isPrivate, isStatic, memberAround } from "./syntax.js";

export type Filled = Use & { kind: "filled" };

export interface FieldFacts {
  /** Where it gets a value that the class creates and no one else takes. */
  filled: Filled[];
  /** Where its value is destroyed. */
  destroyed: Use[];
  /** Where its value goes to an owner, or may. */
  handedOn: Use[];
}

export type Field = TS.PropertyDeclaration | TS.ParameterDeclaration;

/** The instance fields that a class itself declares, with its parameter properties. */
export function fieldsOf({ ts }: Project, node: TS.ClassLikeDeclaration): Field[] {
  return node.members.flatMap((member): Field[] => {
    if (ts.isPropertyDeclaration(member)) return isStatic(ts, member) ? [] : [member];
    if (!ts.isConstructorDeclaration(member)) return [];
    return member.parameters.filter((parameter) => ts.isParameterPropertyDeclaration(parameter, member));
  });
}

export function fieldDeclaration(project: Project, node: TS.ClassLikeDeclaration, name: string): Field | undefined {
  const byName = project.cached(fieldDeclaration, node, new Map<string, Field>(), () => {
    const fields = project.hierarchy.lineage(node).flatMap((part) => fieldsOf(project, part));
    return new Map(fields.reverse().map((field) => [memberName(project, field), field]));
  });
  return byName.get(name);
}

export function fieldFacts(project: Project, node: TS.ClassLikeDeclaration, field: Field): FieldFacts {
  const compute = (): FieldFacts => {
    const { ts, types } = project;
    const resources = fieldResources(project, node, memberName(project, field));
    // The constructor reaches a parameter property as its parameter.
    if (ts.isParameter(field) && field.initializer && field.parent.parent === node)
      resources.push(...project.frameOf(node).parameters.filter((parameter) => parameter.node === field));
    const type = types.fieldTypeIn(node, field);
    const kind = types.kindOf(types.promised(type) ?? type, field.getSourceFile());
    // An interface may hide that the value itself is disposable.
    const isSingle = (use: Use): boolean =>
      use.kind === "filled" &&
      use.value.kind?.container === false &&
      types.isInterface(type) &&
      use.value.holders.some((place) => resources.includes(place.resource));
    const deep = kind ? kind.container : !resources.some(({ uses }) => uses.some(isSingle));
    const uses = usesOf(project, resources, deep);
    // A class with no cleanup of its own that hands a value out leaves the cleanup to those who ask for it.
    const isDisposable =
      types.kindOf(project.facts.records.instanceType(node), node.getSourceFile())?.emitter === false;
    const isPublic = (member: TS.NamedDeclaration): boolean =>
      !isPrivate(ts, member) &&
      !memberName(project, member).startsWith("_") &&
      !(isDisposable && ts.isGetAccessor(member));
    const handsOut = (use: Use): boolean => use.kind === "returned" && isPublic(memberAround(ts, use.node) ?? field);
    const declaresDispose = node.members.some((member) => isDestroyName(project, memberName(project, member)));
    const created = uses.flatMap((use) => (use.kind === "filled" ? use.value.uses : []));
    const isCache = !declaresDispose && [...uses, ...created].some(handsOut);
    const isOurs = (use: Use): use is Filled => {
      if (use.kind !== "filled" || !use.value.kind || use.value.kind.quiet || use.value.doubtful) return false;
      if (disposesOfItself(project, use.value.node) || (isCache && !use.value.kind.optedIn)) return false;
      const unit = ts.findAncestor(use.node, (parent) => isFunctionWithBody(ts, parent) || ts.isClassLike(parent))!;
      return !mayBeReleasedElsewhere(project.frameOf(unit), use.value);
    };
    const effects = uses.map((use) => {
      const effect = use.kind === "stored" && !use.into ? Effect.keeps : effectOfUse(project, use, deep);
      return use.kind === "passed" && !mayTakeField(project, use, effect) ? Effect.keeps : effect;
    });
    const isOwnStore = (use: Use): boolean =>
      use.kind === "stored" && use.into !== undefined && resources.includes(use.into.resource);
    return {
      filled: uses.filter(isOurs),
      destroyed: uses.filter((_, index) => effects[index] === Effect.destroys),
      handedOn: uses.filter(
        (use, index) => (effects[index] === Effect.takes || effects[index] === Effect.unknown) && !isOwnStore(use),
      ),
    };
  };
  const known = project.cached(fieldFacts, node, new Map(), () => new Map<TS.Node, FieldFacts>());
  if (!known.has(field)) known.set(field, compute());
  return known.get(field)!;
}

/** The methods, accessors and function-valued fields of a class's family, by name. */
export function routinesOf(project: Project, node: TS.ClassLikeDeclaration): Map<string, TS.ClassElement[]> {
  const { ts } = project;
  return project.cached(routinesOf, node, new Map(), () => {
    const routines = new Map<string, TS.ClassElement[]>();
    for (const member of familyOf(project, node).flatMap(({ members }) => members)) {
      if (!bodyOf(project, member) || isStatic(ts, member) || ts.isConstructorDeclaration(member)) continue;
      const name = memberName(project, member);
      routines.set(name, [...(routines.get(name) ?? []), member]);
    }
    return routines;
  });
}

export function bodyOf({ ts }: Project, member: TS.ClassElement): TS.Node | undefined {
  if (isFunctionWithBody(ts, member)) return member;
  return ts.isPropertyDeclaration(member) && member.initializer && isClosure(ts, member.initializer)
    ? member.initializer
    : undefined;
}

/** The members of `this` that a function and its closures call or name, each with a place where they do. */
export function mentionsIn(project: Project, unit: TS.Node): [name: string, node: TS.Node][] {
  const self = project.frameOf(unit).outer.get("this")?.resource;
  return [...withCaptures(self ? [self] : [])].flatMap((resource): [string, TS.Node][] => [
    ...resource.uses.flatMap((use): [string, TS.Node][] => (use.kind === "called" ? [[use.name, use.node]] : [])),
    ...[...(resource.members?.values() ?? [])].map((place): [string, TS.Node] => [place.name, place.node]),
  ]);
}

/** An owner passes no argument to a dispose method, so the branch of `dispose(force = false)` does not run. */
function needsArgument(project: Project, member: TS.ClassElement, node: TS.Node): boolean {
  const { ts } = project;
  if (
    !ts.isMethodDeclaration(member) ||
    member.parameters.length === 0 ||
    !isDestroyName(project, memberName(project, member))
  )
    return false;
  const flags = member.parameters.filter(({ initializer }) => initializer?.kind === ts.SyntaxKind.FalseKeyword);
  const isBranch = (part: TS.Node): boolean =>
    ts.isIfStatement(part) &&
    contains(part.thenStatement, node) &&
    flags.some(({ name }) => name.getText() === part.expression.getText());
  return ts.findAncestor(node, isBranch) !== undefined;
}

/** The members with these names, and all that they lead to. */
export function reachedFrom(project: Project, node: TS.ClassLikeDeclaration, names: Iterable<string>): Set<TS.Node> {
  const routines = routinesOf(project, node);
  const reached = new Set<TS.ClassElement>([...names].flatMap((name) => routines.get(name) ?? []));
  for (const member of reached) {
    for (const [name, at] of mentionsIn(project, bodyOf(project, member)!)) {
      if (!needsArgument(project, member, at)) for (const next of routines.get(name) ?? []) reached.add(next);
    }
  }
  return reached;
}

export function isInAny({ ts }: Project, use: Use, members: ReadonlySet<TS.Node>): boolean {
  return members.has(memberAround(ts, use.node) ?? use.node);
}

/** Whether the class of a value has a listener that destroys it, as one does that ends with its parent. */
function disposesOfItself(project: Project, value: TS.Node): boolean {
  const { ts, facts, types, hierarchy } = project;
  const type = facts.typeOf(value);
  const classes = hierarchy.classesOf(types.promised(type) ?? type).flatMap(hierarchy.lineage);
  const isEnding =
    (unit: TS.Node) =>
    ([name, node]: [string, TS.Node]): boolean => {
      const listener = ts.findAncestor(node, ts.isFunctionLike);
      const call = listener !== unit && listener && callTaking(ts, listener);
      return (isDestroyName(project, name) || name === "dispose") && !!call && LISTENS.test(calleeName(ts, call));
    };
  return classes.some(
    (node) =>
      !node.getSourceFile().isDeclarationFile &&
      project.cached(disposesOfItself, node, false, () =>
        unitsOf(project, node).some(
          (unit) => /dispose/i.test(unit.getText()) && mentionsIn(project, unit).some(isEnding(unit)),
        ),
      ),
  );
}

/** The parts of a class that are analysed on their own. The class itself stands for its constructor. */
export function unitsOf(project: Project, node: TS.ClassLikeDeclaration): TS.Node[] {
  const { ts } = project;
  const members = node.members.filter((member) => !ts.isConstructorDeclaration(member) && !isStatic(ts, member));
  return [node, ...members.flatMap((member) => bodyOf(project, member) ?? [])];
}

/** The expressions that a class and its family assign to a field. */
export function valuesOf(project: Project, node: TS.ClassLikeDeclaration, name: string): TS.Expression[] {
  const field = fieldDeclaration(project, node, name);
  const uses = field ? fieldResources(project, node, name).flatMap((resource) => resource.uses) : [];
  const assigned = uses.flatMap((use) =>
    use.kind === "assigned" && project.ts.isBinaryExpression(use.node) ? use.node.right : [],
  );
  return field?.initializer ? [field.initializer, ...assigned] : assigned;
}

/** Whether the class creates what is in a field, as opposed to being given it. */
export function isMadeByClass(project: Project, node: TS.ClassLikeDeclaration, name: string): boolean {
  const { ts } = project;
  return valuesOf(project, node, name).some(
    (value) => ts.isNewExpression(value) || (ts.isCallExpression(value) && /\bnew |create/.test(value.getText())),
  );
}

/** Whether the class gives most of the other disposables that it gets to an owner, instead of dropping them. */
export function keepsRegistrations(project: Project, node: TS.ClassLikeDeclaration, call: TS.Node): boolean {
  const { ts } = project;
  const nameOf = (other: TS.Node): string => (ts.isCallExpression(other) ? calleeName(ts, other) : "");
  // Beyond listeners and emitters, only calls with the same verb show a habit.
  const verb = LISTENS.test(nameOf(call)) ? "" : (/^[a-z]+/.exec(nameOf(call))?.[0] ?? "");
  const others = unitsOf(project, node)
    .flatMap((unit) => project.frameOf(unit).created)
    .filter((resource) => resource.node !== call && nameOf(resource.node).startsWith(verb));
  const dropped = others.filter(({ node, kind }) => kind?.bare && ts.isExpressionStatement(node.parent));
  return dropped.length < others.filter(({ keeper }) => keeper === "owner").length;
}

/** Whether a private field has a type such as `Disposable[]`, whose values are of no use except to be destroyed. */
export function isKeptToDestroy(f: Frame, field: Field): boolean {
  return isPrivate(f.ts, field) && f.types.asksForDisposable(f.facts.typeOf(field), f.file);
}
