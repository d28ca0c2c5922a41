// Which of its code runs when an object is disposed of.
import type TS from "typescript";
import { mentionsIn, reachedFrom, routinesOf, unitsOf } from "./members.js";
import { FINAL_EVENT, RELEASES, TAKES_CLEANUP } from "./names.js";
import type { Project } from "./project.js";
import { isDestroyName, memberName } from "./releases.js";
import { calleeName, callTaking, isClosure, isPrivate, memberAround } from "./syntax.js";

/** Whether code is set up to run when the object is destroyed: `stack.defer(() => …)` and the like. */
export function isInCleanupCallback({ ts }: Project, node: TS.Node): boolean {
  const member = memberAround(ts, node);
  for (let part = node; member && part !== member; part = part.parent) {
    const call = callTaking(ts, part);
    if (call && TAKES_CLEANUP.test(calleeName(ts, call))) return true;
    if (call && /^\w*Disposables?\.\w+$/.test(call.expression.getText())) return true;
    if (call?.arguments!.some((event) => !isClosure(ts, event) && FINAL_EVENT.test(event.getText()))) return true;
    if (isClosure(ts, part) && ts.isPropertyAssignment(part.parent) && TAKES_CLEANUP.test(part.parent.name.getText()))
      return true;
    if (ts.isCallExpression(part) && part !== node && TAKES_CLEANUP.test(calleeName(ts, part))) return true;
  }
  return false;
}

/** The dispose method of a library's class cannot be read, and may call any of its hooks for an ending. */
function libraryHooks(project: Project, node: TS.ClassLikeDeclaration, disposers: string[]): string[] {
  const bases = project.hierarchy.lineage(node).filter((base) => base.getSourceFile().isDeclarationFile);
  return bases
    .filter(({ members }) => members.some((member) => disposers.includes(memberName(project, member))))
    .flatMap(({ members }) => members.filter((member) => isPrivate(project.ts, member)))
    .map((member) => memberName(project, member))
    .filter((name) => /detach|close|dispos|destroy|unmount|remove/i.test(name));
}

/** The members that run when an instance is disposed of, or `undefined` if the class has no dispose method to read. */
export function disposalOf(project: Project, node: TS.ClassLikeDeclaration): Set<TS.Node> | undefined {
  return project.cached(disposalOf, node, undefined, () => findDisposal(project, node));
}

function findDisposal(project: Project, node: TS.ClassLikeDeclaration): Set<TS.Node> | undefined {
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
    ...libraryHooks(project, node, roots),
    ...(declaresOwn ? [] : names.filter((name) => RELEASES.test(name))),
    ...registered.map(([name]) => name),
  ]);
}
