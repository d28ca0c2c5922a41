// no-leak: reports the values that a function lost, once all that it and its closures do is known.
import type TS from "typescript";
import { where } from "../finding.js";
import { checkCallbacks } from "./callbacks.js";
import { mayRelease, usesOf, withCaptures } from "./effects.js";
import { isExempt, mayBeReleasedElsewhere } from "./exemptions.js";
import { checkDisplacement } from "./fields.js";
import type { Frame, Loss } from "./frame.js";
import type { Displacement, Resource } from "./model.js";
import { checkOutcomes } from "./outcomes.js";
import { checkParameters } from "./parameters.js";
import { onlyReferrer } from "./referrers.js";
import { contains } from "./syntax.js";
import { checkCapturedVariable } from "./variables.js";
import { declareWithUsing, nameOf, quote } from "./wording.js";

function describe(f: Frame, { how, node }: Loss, from: TS.Node): string {
  if (!node) return how === "unwind" ? "is lost if a call throws" : "is lost on some path";
  const place = where(node, from);
  if (how === "discarded") return "is dropped without being destroyed";
  if (how === "end") return "reaches the end of its scope without being destroyed";
  if (how === "overwritten") return `is overwritten at ${place} before it is destroyed`;
  if (how === "unwind") return `is lost if ${quote(f, node)} throws (${place})`;
  return f.ts.isCallExpression(node) && how === "throw"
    ? `is lost when ${quote(f, node)} throws (${place})`
    : f.ts.isExpression(node)
      ? `is lost when the function returns (${place})`
      : `is lost at the '${how}' on ${place}`;
}

function remedyFor(f: Frame, { kind, node }: Resource): string {
  if (kind!.container) return "Destroy what it holds on every path, or hand it to an owner.";
  if (!f.types.hasStandardDispose(node)) return "Destroy it on every path, or hand it to an owner.";
  return `Hold it with '${kind!.async ? "await " : ""}using', destroy it on every path, or hand it to an owner.`;
}

/** `fate` tells what becomes of the value, for a finding at the given node. */
function reportLoss(f: Frame, resource: Resource, fate: (node: TS.Node) => string): void {
  const { variable } = resource;
  const isInitializer = variable !== undefined && contains(variable, resource.node);
  const node = isInitializer ? variable.name : resource.node;
  const source = variable === resource.node ? "a value" : `the result of ${quote(f, resource.node)}`;
  const subject = variable
    ? `${nameOf(f, resource)} owns ${source}, which`
    : `The result of ${quote(f, resource.node)}`;
  const message = `${subject} ${fate(node)}. ${remedyFor(f, resource)}`;
  f.report("no-leak", node, message, false, isInitializer ? declareWithUsing(f, resource) : undefined);
}

function checkDisplaced(f: Frame, resource: Resource, displacement: Displacement): void {
  const captured = [...withCaptures([resource])].slice(1);
  const isReleased =
    resource.origin === "fresh"
      ? mayBeReleasedElsewhere(f, resource)
      : usesOf(f.project, captured, true).some((use) => use.kind !== "returned" && mayRelease(f.project, use, true));
  if (!isReleased && !resource.kind?.quiet) checkDisplacement(f, displacement, resource);
}

export function reportLeaks(f: Frame): void {
  for (const [resource, loss] of f.losses) {
    if (resource.displaced) checkDisplaced(f, resource, resource.displaced);
    else if (!isExempt(f, resource)) reportLoss(f, resource, (node) => describe(f, loss, node));
  }
  for (const resource of f.created) {
    const call = onlyReferrer(f, resource);
    if (!call || f.losses.has(resource) || isExempt(f, resource)) continue;
    reportLoss(
      f,
      resource,
      (node) => `goes to ${quote(f, call.expression)} (${where(call, node)}), which uses it but never destroys it`,
    );
  }
  for (const displacement of f.displacements.values()) checkDisplacement(f, displacement, undefined);
  checkParameters(f);
  for (const place of f.localPlaces()) {
    checkCapturedVariable(f, place);
    checkCallbacks(f, place);
    checkOutcomes(f, place);
  }
}
