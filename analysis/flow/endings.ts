// require-destroy-chain: an object that ends its own life does so in some ways, and forgets to in another.
import type TS from "typescript";
import { where } from "../finding.js";
import { containerOf, forEachDescendant, unwrap } from "../syntax.js";
import { fieldResources } from "./effects.js";
import type { Frame } from "./frame.js";
import { fieldDeclaration, fieldFacts, isInAny, mentionsIn, reachedFrom, routinesOf, unitsOf } from "./members.js";
import type { Use } from "./model.js";
import { FINAL_EVENT, RECOVERS, UNDOES } from "./names.js";
import type { Project } from "./project.js";
import { isDestroyName, memberName } from "./releases.js";
import {
  calleeName,
  contains,
  isClosure,
  isInConstruction,
  isInFinally,
  isPrivate,
  memberAround,
  receiverOf,
} from "./syntax.js";

const isEnding = (project: Project, name: string): boolean => name === "dispose" || isDestroyName(project, name);

/** What shows that a class ends itself: a callback or a `finally` that disposes of it, or a dispose method that no owner can call. */
function selfEnding(project: Project, node: TS.ClassLikeDeclaration): TS.Node | undefined {
  const { ts } = project;
  const isDisposer = (member: TS.ClassElement | undefined): boolean =>
    member !== undefined && ts.isMethodDeclaration(member) && isEnding(project, memberName(project, member));
  for (const unit of unitsOf(project, node)) {
    for (const [name, at] of mentionsIn(project, unit)) {
      if (!isEnding(project, name) || !ts.isCallExpression(at) || isDisposer(memberAround(ts, at))) continue;
      if (isClosure(ts, containerOf(ts, at)) || isInFinally(ts, at)) return at;
    }
  }
  const members = project.hierarchy.lineage(node).flatMap((part) => part.members);
  return members.find((member) => isDisposer(member) && isPrivate(ts, member))?.name;
}

/** Whether an event source is held in a field for good, perhaps behind a local emitter that forwards its events. */
function isLastingSource(f: Frame, owner: TS.ClassLikeDeclaration, written: TS.Expression): boolean {
  const { ts } = f;
  const node = unwrap(ts, written);
  if (ts.isPropertyAccessExpression(node)) {
    if (node.expression.kind !== ts.SyntaxKind.ThisKeyword) return false;
    const uses = fieldResources(f.project, owner, node.name.text).flatMap((resource) => resource.uses);
    return uses.every(
      (use) => use.kind !== "assigned" || ts.isPropertyDeclaration(use.node) || isInConstruction(ts, use.node),
    );
  }
  const declaration = ts.isIdentifier(node) ? f.facts.declarationOf(node) : undefined;
  let inner: TS.Expression | undefined;
  if (declaration && ts.isVariableDeclaration(declaration) && declaration.end <= node.pos)
    inner = declaration.initializer;
  else if (ts.isNewExpression(node) && f.kindAt(node)?.emitter) inner = node.arguments?.[0];
  else if (ts.isCallExpression(node) && calleeName(ts, node) === "use") inner = node.arguments[0];
  return inner !== undefined && isLastingSource(f, owner, inner);
}

/** A listener that releases or forgets something is about that part, and not about the whole object. */
function undoesSomething({ ts }: Frame, listener: TS.Node): boolean {
  let found = false;
  forEachDescendant(ts, listener, (node) => {
    found ||=
      ts.isCallExpression(node) && (UNDOES.test(calleeName(ts, node)) || /dispose/i.test(node.expression.getText()));
  });
  return found;
}

function checkFinalListeners(f: Frame, node: TS.ClassLikeDeclaration): void {
  const { ts, project } = f;
  for (const call of unitsOf(project, node).flatMap((unit) => [...project.frameOf(unit).calls])) {
    const [event, listener] = call.arguments ?? [];
    if (!listener || !isClosure(ts, listener) || !/^(on|once|add\w*Listener)$/.test(calleeName(ts, call))) continue;
    const source = receiverOf(ts, call);
    if (!source || !FINAL_EVENT.test(event!.getText()) || undoesSomething(f, listener)) continue;
    const example = project.cached(selfEnding, node, undefined, () => selfEnding(project, node));
    if (!example || !isLastingSource(f, node, source)) continue;
    const called = mentionsIn(project, listener).map(([name]) => name);
    const reached = [...reachedFrom(project, node, called)].map((member) =>
      memberName(project, member as TS.ClassElement),
    );
    if ([...called, ...reached].some((name) => isEnding(project, name) || RECOVERS.test(name))) continue;
    const message = `This class disposes of itself (${where(example, event!)}), but not on ${event!.getText()}, after which it hears no more from its source and keeps what it holds. Dispose of it in this listener too.`;
    f.report("require-destroy-chain", event!, message, false);
  }
}

/** The assignments that raise a flag of the object which nothing lowers again, by the flag's name. */
function oneWayFlags({ ts, project }: Frame, node: TS.ClassLikeDeclaration): Map<string, TS.Node[]> {
  const flags = new Map<string, TS.Node[]>();
  for (const member of node.members) {
    if (!ts.isPropertyDeclaration(member) || member.initializer?.kind !== ts.SyntaxKind.FalseKeyword) continue;
    const name = memberName(project, member);
    const writes = fieldResources(project, node, name)
      .flatMap(({ uses }) => uses)
      .filter((use) => use.kind === "assigned" && use.node !== member);
    const isRaise = ({ node: write }: Use): boolean =>
      ts.isBinaryExpression(write) && write.right.kind === ts.SyntaxKind.TrueKeyword && !isInConstruction(ts, write);
    const own = writes.filter((use) => memberAround(ts, use.node)?.parent === node).map((use) => use.node);
    if (own.length > 1 && writes.every(isRaise)) flags.set(name, own);
  }
  return flags;
}

/** Once such a flag is up, the method that tests it and releases a field can never do so. */
function checkFlags(f: Frame, node: TS.ClassLikeDeclaration, fields: ReadonlySet<string>): void {
  const { ts, project } = f;
  for (const [flag, raises] of oneWayFlags(f, node)) {
    for (const name of fields) {
      const field = fieldDeclaration(project, node, name);
      if (!field || !f.kindAt(field)) continue;
      const { filled, destroyed, handedOn } = fieldFacts(project, node, field);
      if (filled.length === 0 || handedOn.length > 0 || destroyed.length === 0) continue;
      const isBarred = (use: Use): boolean => {
        const method = containerOf(ts, use.node);
        const before = method.getSourceFile().text.slice(method.pos, use.node.pos);
        const tests = before.includes(`this.${flag})`) || before.includes(`!this.${flag}`);
        return tests && raises.some((raise) => containerOf(ts, raise) === method);
      };
      if (!destroyed.every(isBarred)) continue;
      for (const raise of raises) {
        const unit = containerOf(ts, raise);
        const names = mentionsIn(project, unit).map(([mentioned]) => mentioned);
        const reached = reachedFrom(project, node, names);
        const isDealtWith = (use: Use): boolean => contains(unit, use.node) || isInAny(project, use, reached);
        if (names.includes(name) || destroyed.some(isDealtWith)) continue;
        const message = `Once '${flag}' is set, the code that releases '${name}' (${where(destroyed[0]!.node, raise)}) no longer runs, and this sets it without releasing the field. Release it here too.`;
        f.report("require-destroy-chain", raise, message, false);
      }
    }
  }
}

/** `fields` are those that the class may own. */
export function checkEndings(f: Frame, node: TS.ClassLikeDeclaration, fields: ReadonlySet<string>): void {
  if (fields.size > 0) checkFlags(f, node, fields);
  if ([...routinesOf(f.project, node).keys()].some((name) => isEnding(f.project, name))) checkFinalListeners(f, node);
}
