// no-leak for what a function is given: it is meant to destroy a parameter, or a part of one, and does not.
import type TS from "typescript";
import { where } from "../finding.js";
import { Effect, effectOfUse, usesOf, withCaptures } from "./effects.js";
import type { Frame } from "./frame.js";
import { ANY_KEY, type Resource, type Use } from "./model.js";
import { DESTROYS, REACTS } from "./names.js";
import type { Project } from "./project.js";
import { isClearing } from "./syntax.js";
import { quote } from "./wording.js";

/** Whether the value is destroyed, or goes where it may be. */
const mayBeTaken = (project: Project, resource: Resource): boolean =>
  resource.excused === true ||
  usesOf(project, [resource], false).some((use) => effectOfUse(project, use, false) >= Effect.keeps);

/** A function such as `disposeAll(items: Disposable[])` has to deal with each form that its parameter may have. */
function checkDestroyer(f: Frame, parameter: Resource): void {
  const { project, types, facts } = f;
  const forms = types.parts(facts.typeOf(parameter.node)).filter((form) => types.asksForDisposable(form, f.file));
  const isPassedOn = (use: Use): boolean =>
    use.kind !== "destroyed" && use.kind !== "called" && effectOfUse(project, use, true) >= Effect.keeps;
  if (forms.length === 0 || usesOf(project, [parameter], false).some(isPassedOn)) return;
  const elements = [...withCaptures([parameter])].flatMap(({ members }) => members?.get(ANY_KEY)?.resource ?? []);
  for (const form of forms) {
    const isList = types.elementOf(form) !== undefined;
    if ((isList ? elements : [parameter]).some((resource) => mayBeTaken(project, resource))) continue;
    const what = isList ? `the elements of ${quote(f, parameter.node)}` : quote(f, parameter.node);
    const message = `This function is named for destroying ${what}, but never does. Destroy ${isList ? "them" : "it"}, or rename the function.`;
    f.report("no-leak", parameter.node, message, false);
  }
}

/** Callers cannot tell implementations apart, so if the others destroy an argument, this one must too. */
function checkAgreement(f: Frame, method: TS.MethodDeclaration, parameter: Resource, index: number): void {
  const { project } = f;
  const destroys = (other: TS.Node): boolean =>
    project.callee(other)?.parameters[index]?.uses.some((use) => use.kind === "destroyed") === true;
  const others = project.hierarchy.fellowImplementations(method);
  const kind = others.length > 0 ? f.kindOf(parameter) : undefined;
  if (!kind || kind.quiet || kind.optedIn || !others.every(destroys)) return;
  const isTaken = usesOf(project, [parameter], false).some((use) => effectOfUse(project, use, false) >= Effect.unknown);
  if (isTaken || parameter.excused || method.body!.statements.some(f.ts.isThrowStatement)) return;
  const message = `The other implementation of this method (${where(others[0]!, method)}) destroys ${quote(f, parameter.node)}, and this one does not, so callers cannot know who owns it. Destroy it here too, or in neither.`;
  f.report("no-leak", parameter.node, message, false);
}

/** `entry.subscription = null`, where the function does nothing else with what was there. */
function checkClearedProperties(f: Frame, parameter: Resource): void {
  const { ts, project } = f;
  for (const { resource, reads } of parameter.members?.values() ?? []) {
    const [use, ...others] = resource.uses;
    if (use?.kind !== "assigned" || others.length > 0 || reads > 0 || !isClearing(ts, use.node)) continue;
    if (!f.types.kindOf(f.facts.declaredTypeOf(use.node.left), f.file)?.bare) continue;
    if (usesOf(project, [parameter], false).some((other) => other.kind === "passed" || other.kind === "called"))
      continue;
    const message = `${quote(f, use.node.left)} is cleared while it may still hold a value that can only be there to be destroyed. Destroy it first.`;
    f.report("no-leak", use.node, message, false);
  }
}

export function checkParameters(f: Frame): void {
  const { ts, node } = f;
  if (!ts.isFunctionDeclaration(node) && !ts.isMethodDeclaration(node)) return;
  f.parameters.forEach((parameter, index) => {
    if (parameter.origin !== "parameter") return;
    if (!REACTS.test(node.name?.getText() ?? "")) checkClearedProperties(f, parameter);
    if (DESTROYS.test(node.name?.getText() ?? "")) checkDestroyer(f, parameter);
    else if (ts.isMethodDeclaration(node)) checkAgreement(f, node, parameter, index);
  });
}
