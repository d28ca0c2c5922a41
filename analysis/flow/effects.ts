// Infers from a function's body whether it takes a parameter, and from a class whether it releases a field.
import type TS from "typescript";
import { isFunctionWithBody } from "../syntax.js";
import type { Kind } from "../types/resources.js";
import { ANY_KEY, fieldAbove, rootOf, type Call, type Resource, type Use } from "./model.js";
import { MENTIONS_RELEASE, ONLY_LOOKS, RELEASES } from "./names.js";
import type { Project } from "./project.js";
import { isDestroyName, releaseBy } from "./releases.js";
import { calleeName, isClosure, isStatic, memberAround, receiverOf } from "./syntax.js";

/** What becomes of a value, from least to most. */
export const Effect = {
  borrows: 0,
  /** Something refers to it afterwards, but nothing suggests that it will be destroyed that way. */
  keeps: 1,
  /** It goes where the analysis cannot follow, to code that knows that it is disposable. */
  unknown: 2,
  /** It gets an owner. */
  takes: 3,
  destroys: 4,
} as const;
export type Effect = (typeof Effect)[keyof typeof Effect];

const most = (effects: Effect[]): Effect => effects.reduce((a, b) => (a > b ? a : b), Effect.borrows);

/** These resources, and the same values as the closures that capture them see them. */
export function withCaptures(resources: Iterable<Resource>): Set<Resource> {
  const all = new Set(resources);
  for (const resource of all) {
    for (const holder of resource.holders) for (const { inner } of holder.captures ?? []) all.add(inner.resource);
  }
  return all;
}

/** With `deep`, also the uses of all that the resources hold. */
export function usesOf(project: Project, resources: Iterable<Resource>, deep: boolean): Use[] {
  const all = withCaptures(resources);
  const own = new Set(all);
  // Handing on the name or the length of something releases nothing.
  const matters = ({ home, node, uses }: Resource): boolean => {
    if (uses.length === 0 || home?.name === ANY_KEY) return true;
    const type = project.facts.typeOf(node);
    const kindOf = (other: TS.Type): Kind | undefined => project.types.kindOf(other, node.getSourceFile());
    if (kindOf(project.types.promised(type) ?? type) || project.types.isAny(type)) return true;
    // Beside a property that is known to be the resource, a generic one is just data.
    return (
      project.types.isOpen(type) &&
      !(project.ts.isPropertyAccessExpression(node) && kindOf(project.facts.typeOf(node.expression))?.container)
    );
  };
  for (const resource of deep ? all : []) {
    for (const inner of withCaptures([...(resource.members?.values() ?? [])].map((place) => place.resource)))
      all.add(inner);
  }
  return [...new Set([...all].flatMap((resource) => (own.has(resource) || matters(resource) ? resource.uses : [])))];
}

export function effectOfUse(project: Project, use: Use, deep: boolean): Effect {
  const { ts } = project;
  switch (use.kind) {
    case "destroyed":
      return Effect.destroys;
    case "called":
      return releaseBy(project, use.node, use.name, !deep) ? Effect.destroys : Effect.borrows;
    case "passed":
      return effectOfCall(project, use.node, use.index, deep || use.deep);
    case "visited":
      return isClosure(ts, use.node) ? effectOfParameter(project, use.node, use.index, true) : Effect.unknown;
    case "stored": {
      const field = fieldAbove(use.into);
      const owner = field && memberAround(ts, use.node)?.parent;
      if (owner) return isEverReleased(project, owner, field.name) ? Effect.takes : Effect.keeps;
      return use.into && rootOf(use.into.resource).origin !== "parameter" ? Effect.keeps : Effect.unknown;
    }
    default:
      return Effect.borrows;
  }
}

/** Whether a use lets anyone destroy the value, now or later. */
export const mayRelease = (project: Project, use: Use, deep: boolean): boolean =>
  use.kind === "returned" || effectOfUse(project, use, deep) !== Effect.borrows;

export function effectOfParameter(project: Project, body: TS.Node, index: number, deep: boolean): Effect {
  const frame = project.callee(body);
  if (!frame) return Effect.unknown;
  const last = frame.parameters.at(-1);
  const isRest = last && (last.node as TS.ParameterDeclaration).dotDotDotToken && index >= frame.parameters.length - 1;
  const parameter = isRest ? last : frame.parameters[index];
  if (!parameter) return frame.outer.has("arguments") ? Effect.unknown : Effect.borrows;
  if (parameter.origin === "scoped") return Effect.takes;
  const isDeep = deep || Boolean(isRest);
  return project.cached(isDeep ? usesOf : effectOfParameter, parameter, Effect.unknown as Effect, () => {
    const effects = usesOf(project, [parameter], isDeep).map((use) => {
      if (use.kind !== "returned") return effectOfUse(project, use, isDeep);
      // A caller follows a parameter that simply comes back, but not one that is wrapped or only sometimes returned.
      return returnedParameter(project, body) === index && parameter.uses.includes(use) ? Effect.borrows : Effect.keeps;
    });
    const effect = most(effects);
    const name = (body as TS.NamedDeclaration).name?.getText();
    const isUnclear = effect === Effect.unknown && name !== undefined;
    return isUnclear && project.precedents.borrowing(name).has(parameter.node) ? Effect.borrows : effect;
  });
}

/** The index of the parameter that a function returns on every path. */
export function returnedParameter(project: Project, body: TS.Node): number | undefined {
  const frame = project.callee(body);
  const indexes = frame?.results.map(({ value }) => {
    const same = value.filter((link) => link.via === "is");
    return same.length === 1 && same[0]!.path.length === 0 ? frame.parameters.indexOf(same[0]!.resource) : -1;
  });
  return indexes?.every((index) => index >= 0 && index === indexes[0]) ? indexes[0] : undefined;
}

/** Whether a call is one of those that a setting names. */
export function isListed(project: Project, call: Call, names: readonly string[] | undefined): boolean {
  if (!names?.length) return false;
  const { ts, facts, types } = project;
  const name = calleeName(ts, call);
  const declared = facts.calls.declarationOf(call)?.name?.getText();
  const receiver = receiverOf(ts, call);
  return names.some((entry) => {
    const [owner, method] = entry.includes(".") ? entry.split(".") : [undefined, entry];
    if (method !== name && method !== declared) return false;
    return (
      !owner ||
      (receiver !== undefined && (receiver.getText() === owner || types.isNamed(facts.typeOf(receiver), [owner])))
    );
  });
}

export function bodiesOf({ facts, hierarchy }: Project, call: Call): TS.FunctionLikeDeclaration[] {
  const declaration = facts.calls.declarationOf(call);
  return declaration ? hierarchy.bodiesOf(declaration) : [];
}

export function effectOfCall(project: Project, call: Call, index: number, deep: boolean): Effect {
  const { ts, facts, types } = project;
  if (!project.lints) return Effect.unknown;
  if (isListed(project, call, project.settings.takes)) return Effect.takes;
  const name = calleeName(ts, call);
  const receiver = receiverOf(ts, call);
  if (receiver && /^(use|adopt)$/.test(name) && types.isStack(facts.typeOf(receiver))) return Effect.takes;
  const result = facts.calls.declarationOf(call)?.type;
  if (result && ts.isTypePredicateNode(result)) return Effect.borrows;
  const bodies = bodiesOf(project, call);
  if (bodies.length > 0) {
    const afterSpread = call.arguments!.slice(0, index + 1).some(ts.isSpreadElement);
    const effect = most(bodies.map((body) => effectOfParameter(project, body, index, deep)));
    return afterSpread &&
      effect === Effect.borrows &&
      !facts.calls.parameterFor(call, index)?.declaration.dotDotDotToken
      ? Effect.keeps
      : effect;
  }
  if (fillsStore(project, call, index)) return Effect.borrows;
  const isWeak =
    /^(WeakRef|console|JSON|Object|Reflect)$/.test((receiver ?? call.expression).getText()) &&
    !/^(set|define)/.test(name);
  if (isWeak || ONLY_LOOKS.test(name)) return Effect.borrows;
  if (RELEASES.test(name) || isDestroyName(project, name)) return Effect.unknown;
  const type = facts.calls.parameterFor(call, index)?.type;
  return !type ||
    types.kindOf(type, call.getSourceFile()) ||
    (deep && types.hasResourceOption(type)) ||
    (name === "bind" && index === 0 && RELEASES.test(receiver?.getText().split(".").at(-1) ?? ""))
    ? Effect.unknown
    : Effect.keeps;
}

/** A callback that asks for a store of disposables is to put things in it, not to end it. */
function fillsStore({ ts, facts, types }: Project, call: Call, index: number): boolean {
  const declaration = facts.calls.declarationOf(call);
  const parameter = declaration && ts.isFunctionTypeNode(declaration) && facts.calls.parameterFor(call, index);
  return !!parameter && !types.isOpen(parameter.type) && types.isStore(parameter.type, call.getSourceFile());
}

/** A field stays its object's to release, unless the callee is told that the value is disposable. */
export function mayTakeField(
  project: Project,
  { node, index, deep }: Use & { kind: "passed" },
  effect: Effect,
): boolean {
  const { facts, types, settings } = project;
  if (effect < Effect.unknown) return false;
  const type = facts.calls.parameterFor(node, index)?.type;
  const knows =
    type !== undefined &&
    (types.kindOf(type, node.getSourceFile()) !== undefined ||
      types.asksForDisposable(type, node.getSourceFile()) ||
      (deep && types.hasResourceOption(type)));
  return (
    knows ||
    effect === Effect.destroys ||
    isListed(project, node, settings.takes) ||
    /dispos|destroy|close|release|free|^bind$|^adopt$/i.test(calleeName(project.ts, node))
  );
}

function parametersFor(project: Project, call: Call, index: number): (Resource | undefined)[] {
  return bodiesOf(project, call).map((body) => project.callee(body)?.parameters[index]);
}

export function alwaysDestroys(project: Project, call: Call, index: number): boolean {
  const bodies = bodiesOf(project, call);
  const isAwaited = project.ts.isAwaitExpression(call.parent);
  return (
    bodies.length > 0 &&
    bodies.every((body) => {
      const frame = speaksOfRelease(project, body) ? project.callee(body) : undefined;
      const parameter = frame?.parameters[index];
      return (
        parameter &&
        !frame!.spared.has(parameter) &&
        parameter.uses.some((use) => use.kind === "destroyed") &&
        (frame!.awaits === 0 || isAwaited)
      );
    })
  );
}

/** Whether the callee itself puts an argument in a field or a variable that outlasts the call. */
export function storesAtOnce(project: Project, call: Call, index: number): boolean {
  if (!project.lints) return false;
  return parametersFor(project, call, index).some((parameter) =>
    parameter?.holders.some(
      (place) =>
        place.role !== "local" &&
        place.role !== "result" &&
        place.version <= 1 &&
        !place.resource.uses.some((use) => use.kind === "removed") &&
        rootOf(place.resource).home?.role === "outer",
    ),
  );
}

/** A class, those above it and those below it, as far as their source is at hand. */
export function familyOf(project: Project, node: TS.ClassLikeDeclaration): TS.ClassLikeDeclaration[] {
  const { hierarchy } = project;
  return [...hierarchy.lineage(node), ...hierarchy.subclasses(node)].filter(
    (member) => !member.getSourceFile().isDeclarationFile,
  );
}

/** `this` as each member of a class, and each closure in one, sees it. */
function selvesOf(project: Project, node: TS.ClassLikeDeclaration, name: string): Resource[] {
  const { ts } = project;
  const { text } = node.getSourceFile();
  const names = [name, ...[...project.gettersOf(node)].flatMap(([getter, field]) => (field === name ? getter : []))];
  const mentions = ({ pos, end }: TS.Node): boolean => names.some((other) => text.slice(pos, end).includes(other));
  const members = node.members.filter((member) => !isStatic(ts, member) && mentions(member));
  const units = new Set(
    members.map((member) => (isFunctionWithBody(ts, member) && !ts.isConstructorDeclaration(member) ? member : node)),
  );
  const frames = [...units].map((unit) => project.frameOf(unit));
  return frames.flatMap((frame) => frame.outer.get("this")?.resource ?? []);
}

/** The field `name` wherever the family of a class names it. */
export function fieldResources(project: Project, node: TS.ClassLikeDeclaration, name: string): Resource[] {
  const family = name.startsWith("#") ? [node] : familyOf(project, node);
  const selves = withCaptures(family.flatMap((member) => selvesOf(project, member, name)));
  return [...selves].flatMap((self) => self.members?.get(name)?.resource ?? []);
}

/** Whether the text of a function's body has a word with which something could be released. */
function speaksOfRelease({ settings }: Project, { body }: TS.FunctionLikeDeclaration): boolean {
  const text = body?.getText() ?? "";
  return MENTIONS_RELEASE.test(text) || settings.destroyMethods?.some((name) => text.includes(`.${name}(`)) === true;
}

/** Judged by the text, since analysing a whole class for each value that it keeps would tie every function to every other. */
function isEverReleased(project: Project, node: TS.ClassLikeDeclaration, name: string): boolean {
  const { ts, facts } = project;
  const isOwned = facts.records
    .classOf(node)
    ?.fields.some((field) => field.role === "owned" && field.declaration.name.getText() === name);
  const mention = new RegExp(`\\.${name.replace(/\W/g, "\\$&")}(?![\\w$]|\\s*=[^=])`);
  const releases = (member: TS.ClassElement): boolean =>
    isFunctionWithBody(ts, member) &&
    (mention.test(member.body.getText()) || member.name?.getText() === name) &&
    speaksOfRelease(project, member);
  return isOwned || familyOf(project, node).some(({ members }) => members.some(releases));
}
