// How the members of a class call each other, and what they do with a field.
import type TS from "typescript";
import { isFunctionWithBody } from "../syntax.js";
import { Effect, effectOfUse, familyOf, fieldResources, mayTakeField, usesOf, withCaptures } from "./effects.js";
import { mayBeReleasedElsewhere } from "./exemptions.js";
import type { Frame } from "./frame.js";

import type { Call, Use } from "./model.js";
import { LISTENS } from "./names.js";
import type { Project } from "./project.js";
import { isDestroyName, memberName } from "./releases.js";
import { calleeName, callTaking, isClosure, isPrivate, isStatic, memberAround, receiverOf } from "./syntax.js";

type Filled = Use & { kind: "filled" };

export interface FieldFacts {
  /** Where it gets a value that the class creates and no one else takes. */
  filled: Filled[];
  /** Where its value is destroyed. */
  destroyed: Use[];
  /** Where its value goes to an owner, or may. */
  handedOn: Use[];
}

export function fieldDeclaration(
  project: Project,
  node: TS.ClassLikeDeclaration,
  name: string,
): TS.PropertyDeclaration | TS.ParameterDeclaration | undefined {
  const { ts } = project;
  for (const { members } of project.hierarchy.lineage(node)) {
    for (const member of members) {
      if (ts.isPropertyDeclaration(member) && !isStatic(ts, member) && memberName(project, member) === name)
        return member;
      const parameter =
        ts.isConstructorDeclaration(member) &&
        member.parameters.find((part) => ts.isParameterPropertyDeclaration(part, member) && part.name.text === name);
      if (parameter) return parameter;
    }
  }
  return undefined;
}

export function fieldFacts(
  project: Project,
  node: TS.ClassLikeDeclaration,
  field: TS.PropertyDeclaration | TS.ParameterDeclaration,
): FieldFacts {
  const compute = (): FieldFacts => {
    const { ts, types, facts } = project;
    const resources = fieldResources(project, node, memberName(project, field));
    const kind = types.kindOf(facts.typeOf(field), field.getSourceFile());
    const deep = !kind || kind.container;
    const uses = usesOf(project, resources, deep);
    // A class with no cleanup of its own that hands a value out leaves the cleanup to those who ask for it.
    const handsOut = (use: Use): boolean =>
      use.kind === "returned" && !isPrivate(ts, memberAround(ts, use.node) ?? field);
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

/** The members with these names, and all that they lead to. */
export function reachedFrom(project: Project, node: TS.ClassLikeDeclaration, names: Iterable<string>): Set<TS.Node> {
  const routines = routinesOf(project, node);
  const reached = new Set<TS.ClassElement>([...names].flatMap((name) => routines.get(name) ?? []));
  for (const member of reached) {
    for (const [name] of mentionsIn(project, bodyOf(project, member)!))
      for (const next of routines.get(name) ?? []) reached.add(next);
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

/** Whether the class creates what is in a field, as opposed to being given it. */
export function isMadeByClass(project: Project, node: TS.ClassLikeDeclaration, name: string): boolean {
  const field = fieldDeclaration(project, node, name);
  const { ts } = project;
  if (!field) return false;
  const assigned = fieldResources(project, node, name).flatMap(({ uses }) =>
    uses.filter((use) => use.kind === "assigned"),
  );
  const values = [
    field.initializer,
    ...assigned.map((use) => (ts.isBinaryExpression(use.node) ? use.node.right : undefined)),
  ];
  return values.some(
    (value) =>
      value && (ts.isNewExpression(value) || (ts.isCallExpression(value) && /\bnew |create/.test(value.getText()))),
  );
}

/** Whether the class keeps the results of most of its other calls like this one: `onResize` is like `onScroll`. */
export function keepsRegistrations(project: Project, node: TS.ClassLikeDeclaration, call: TS.CallExpression): boolean {
  const { ts } = project;
  const verbOf = (other: Call): string | undefined => /^[a-z]+/.exec(calleeName(ts, other))?.[0];
  const calls = unitsOf(project, node).flatMap((unit) => [...project.frameOf(unit).calls]);
  const alike = calls.filter((other) => other !== call && receiverOf(ts, other) && verbOf(other) === verbOf(call));
  const dropped = alike.filter((other) => ts.isExpressionStatement(other.parent));
  const kept = alike.filter((other) => ts.isCallExpression(other.parent) || ts.isBinaryExpression(other.parent));
  return dropped.length < kept.length;
}

/** Whether a private field has a type such as `Disposable[]`, whose values are of no use except to be destroyed. */
export function isKeptToDestroy(f: Frame, field: TS.PropertyDeclaration | TS.ParameterDeclaration): boolean {
  return isPrivate(f.ts, field) && f.types.asksForDisposable(f.facts.typeOf(field), f.file);
}
