// The flow-sensitive ownership analysis. Each function is interpreted once, on abstract values, by
// statements.ts and expressions.ts. What it does with its parameters, fields and results is then
// read by its callers (effects.ts, results.ts) and by the checks of its class (chains.ts, fields.ts).
import type { FileContext } from "../context.js";
import type { Settings } from "../settings.js";
import { forEachDescendant, isFunctionWithBody } from "../syntax.js";
import type { Facts } from "../types/facts.js";
import { reachesVocabulary } from "../types/reach.js";
import { checkClass } from "./chains.js";
import { reportLeaks } from "./leaks.js";
import { Project } from "./project.js";

const projects = new WeakMap<Facts, Map<Settings | undefined, Project>>();

function projectOf(cx: FileContext): Project {
  const known = projects.get(cx.facts) ?? new Map<Settings | undefined, Project>();
  const key = cx.mode === "lint" ? cx.settings : undefined;
  projects.set(cx.facts, known);
  if (!known.has(key)) known.set(key, new Project(cx));
  return known.get(key)!;
}

export function checkOwnership(cx: FileContext): void {
  const { ts, file } = cx;
  if (cx.mode === "compile" && !reachesVocabulary(cx.facts, file)) return;
  const project = projectOf(cx);
  const frames = [project.frameOf(file)];
  forEachDescendant(ts, file, (node) => {
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return false;
    const isFunction = isFunctionWithBody(ts, node) && !ts.isConstructorDeclaration(node);
    if (isFunction || ts.isClassLike(node) || ts.isModuleBlock(node) || ts.isClassStaticBlockDeclaration(node))
      frames.push(project.frameOf(node));
    return true;
  });
  for (const frame of project.lints ? frames : []) {
    reportLeaks(frame);
    if (ts.isClassLike(frame.node)) checkClass(frame, frame.node);
  }
  for (const frame of frames) frame.findings.forEach((finding) => cx.report(finding));
  if (!project.lints) project.forgetFrames();
}
