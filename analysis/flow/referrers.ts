// no-leak for a value whose only way out is to objects that use it and never destroy it.
import { hasModifier } from "../syntax.js";
import { bodiesOf, Effect, effectOfUse, fieldResources, isListed, usesOf, withCaptures } from "./effects.js";
import type { Frame } from "./frame.js";
import { fieldDeclaration } from "./members.js";
import { isThis, type Call, type Resource, type Use } from "./model.js";
import type { Project } from "./project.js";
import { isPrivate, memberAround } from "./syntax.js";

/** How many functions and fields a value is followed through. */
const MAX_STEPS = 32;

/** Where a use puts the value, or `undefined` if someone could destroy it there. */
function nextOf(project: Project, use: Use): Resource[] | undefined {
  const { ts } = project;
  if (use.kind === "returned") return undefined;
  if (effectOfUse(project, use, false) === Effect.borrows) return [];
  if (use.kind === "passed") {
    // An interface or an abstract method may have implementations that are not in the program.
    const callee = project.facts.calls.declarationOf(use.node);
    const isOpen = callee && (ts.isMethodSignature(callee) || hasModifier(ts, callee, ts.SyntaxKind.AbstractKeyword));
    if (isOpen || isListed(project, use.node, project.settings.takes)) return undefined;
    const parameters = bodiesOf(project, use.node).map((body) => project.callee(body)?.parameters[use.index]);
    const isKnown = (parameter: Resource | undefined): parameter is Resource => parameter?.origin === "parameter";
    return parameters.length > 0 && parameters.every(isKnown) ? parameters : undefined;
  }
  const name = use.kind === "stored" && isThis(use.into?.parent) ? use.into!.name : undefined;
  const owner = memberAround(ts, use.node)?.parent;
  const field = name !== undefined && owner && fieldDeclaration(project, owner, name);
  return field && isPrivate(ts, field) ? fieldResources(project, owner, name) : undefined;
}

function staysUndestroyed(project: Project, parameter: Resource): boolean {
  const { facts, types } = project;
  return project.cached(staysUndestroyed, parameter, false, () => {
    const reached = withCaptures([parameter]);
    for (const resource of reached) {
      if (resource.unfollowed || reached.size > MAX_STEPS) return false;
      // In an array or an object of options, the value is a property of what is passed.
      const isWrapped = types.kindOf(facts.typeOf(resource.node), resource.node.getSourceFile())?.container !== false;
      for (const use of usesOf(project, [resource], isWrapped)) {
        const next = nextOf(project, use);
        if (!next) return false;
        for (const other of withCaptures(next)) reached.add(other);
      }
    }
    return true;
  });
}

/** Whether a use leaves the value with no one who could ever destroy it. */
export function onlyRefers(project: Project, use: Use): boolean {
  const next = use.kind === "stored" ? undefined : nextOf(project, use);
  return next?.every((parameter) => staysUndestroyed(project, parameter)) ?? false;
}

/** The first call that keeps a fresh value, if neither it nor anything else can ever destroy the value. */
export function onlyReferrer(f: Frame, resource: Resource): Call | undefined {
  const { project } = f;
  const { kind, keeper, doubtful, unfollowed } = resource;
  if (!keeper || unfollowed || doubtful || !kind || kind.container || kind.emitter || kind.optedIn) return undefined;
  const uses = usesOf(project, [resource], false);
  if (!uses.every((use) => onlyRefers(project, use))) return undefined;
  return uses.filter((use) => use.kind === "passed").find((use) => nextOf(project, use)!.length > 0)?.node;
}
