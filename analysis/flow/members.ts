// How the members of a class call each other, and what they do with a field.
import type TS from "typescript";
import { isFunctionWithBody } from "../syntax.js";
import { Effect, effectOfUse, familyOf, fieldResources, usesOf, withCaptures } from "./effects.js";
import { mayBeReleasedElsewhere } from "./leaks.js";
import type { Use } from "./model.js";
import type { Project } from "./project.js";
import { memberName } from "./releases.js";
import { isClosure, isStatic, memberAround } from "./syntax.js";

type Filled = Use & { kind: "filled" };

export interface FieldFacts {
  /** Where it gets a value that the class creates and no one else takes. */
  filled: Filled[];
  /** Where its value is destroyed. */
  destroyed: Use[];
  /** Where its value goes to an owner, or may. */
  handedOn: Use[];
}

export function fieldDeclaration(project: Project, node: TS.ClassLikeDeclaration, name: string): TS.PropertyDeclaration | TS.ParameterDeclaration | undefined {
  const { ts } = project;
  for (const { members } of project.hierarchy.lineage(node)) {
    for (const member of members) {
      if (ts.isPropertyDeclaration(member) && !isStatic(ts, member) && memberName(project, member) === name) return member;
      const parameter = ts.isConstructorDeclaration(member) && member.parameters.find((part) => ts.isParameterPropertyDeclaration(part, member) && part.name.text === name);
      if (parameter) return parameter;
    }
  }
  return undefined;
}

export function fieldFacts(project: Project, node: TS.ClassLikeDeclaration, field: TS.PropertyDeclaration | TS.ParameterDeclaration): FieldFacts {
  const compute = (): FieldFacts => {
    const { ts, types, facts } = project;
    const resources = fieldResources(project, node, memberName(project, field));
    const kind = types.kindOf(facts.typeOf(field), field.getSourceFile());
    const deep = !kind || kind.container;
    const uses = usesOf(resources, deep);
    const isOurs = (use: Use): use is Filled => {
      if (use.kind !== "filled" || !use.value.kind || use.value.kind.quiet || use.value.doubtful) return false;
      const unit = ts.findAncestor(use.node, (parent) => isFunctionWithBody(ts, parent) || ts.isClassLike(parent))!;
      return !mayBeReleasedElsewhere(project.frameOf(unit), use.value);
    };
    const effects = uses.map((use) => (use.kind === "stored" && !use.into ? Effect.keeps : effectOfUse(project, use, deep)));
    const isOwnStore = (use: Use): boolean => use.kind === "stored" && use.into !== undefined && resources.includes(use.into.resource);
    return {
      filled: uses.filter(isOurs),
      destroyed: uses.filter((_, index) => effects[index] === Effect.destroys),
      handedOn: uses.filter((use, index) => (effects[index] === Effect.takes || effects[index] === Effect.unknown) && !isOwnStore(use)),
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
  return ts.isPropertyDeclaration(member) && member.initializer && isClosure(ts, member.initializer) ? member.initializer : undefined;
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
    for (const [name] of mentionsIn(project, bodyOf(project, member)!)) for (const next of routines.get(name) ?? []) reached.add(next);
  }
  return reached;
}

export function isInAny({ ts }: Project, use: Use, members: ReadonlySet<TS.Node>): boolean {
  return members.has(memberAround(ts, use.node) ?? use.node);
}
