// no-leak for variables that several functions share.
import type TS from "typescript";
import { where } from "../finding.js";
import { containerOf, withoutAwait } from "../syntax.js";
import { isOptionalOwner } from "./arguments.js";
import { bodiesOf, mayRelease, usesOf } from "./effects.js";
import type { Frame } from "./frame.js";
import type { Filled } from "./members.js";
import { soleResource, type Call, type Place, type Resource, type Use, type Value } from "./model.js";
import { callTaking, contains, isClearing } from "./syntax.js";

const needsCleanup = ({ origin, kind, doubtful }: Resource): boolean =>
  origin === "fresh" && !!kind && !kind.quiet && !doubtful;

const isFill = (use: Use): use is Filled => use.kind === "filled" && needsCleanup(use.value);

const mayName = (f: Frame, call: Call, { name }: Place): boolean =>
  bodiesOf(f.project, call).some((body) => body.getText().includes(name));

/** A variable that only closures fill, and that none of them releases, unless to fill it again. */
function checkNeverReleased(f: Frame, place: Place, uses: Use[]): void {
  const { ts } = f;
  const filled = uses.filter(isFill).find(({ value }) => !value.excused && value.uses.length <= 1);
  const isReadHere = place.reads > (place.captures ?? []).reduce((sum, { inner }) => sum + inner.reads, 0);
  if (!filled || isReadHere) return;
  const releases = uses.filter((use) => mayRelease(f.project, use, true));
  // What is only cancelled, or is no more than a subscription, may well end by itself.
  const makesRoom = ({ kind, node }: Use): boolean =>
    (kind === "called" || kind === "destroyed") &&
    !place.fresh &&
    !filled.value.kind!.bare &&
    node.end <= filled.node.pos &&
    containerOf(ts, node) === containerOf(ts, filled.node) &&
    ts.isCallExpression(node) &&
    /dispose|close|destroy/i.test(node.expression.getText().split(".").at(-1)!);
  if (!releases.every(makesRoom)) return;
  const message =
    `'${place.name}' (${where(place.node, filled.node)}) gets a value here that ${releases.length > 0 ? "is destroyed only if another replaces it" : "nothing destroys"}. ` +
    "Destroy it when it is no longer needed, or hand it to an owner.";
  f.report("no-leak", filled.node, message, false);
}

/** A closure tests that an owning variable is full, and then assigns to it without releasing the value. */
function checkDropped(f: Frame, place: Place, uses: Use[]): void {
  const { ts, project } = f;
  const assignments = uses.filter((use) => use.kind === "assigned");
  const fills = uses.filter(isFill);
  const isOwn = ({ node }: Use): boolean => isClearing(ts, node) || fills.some((use) => contains(node, use.node));
  if (!assignments.some((use) => use.isFull) || fills.length === 0 || !assignments.every(isOwn)) return;
  const all = [...uses, ...fills.flatMap(({ value }) => value.uses), ...(place.fresh?.uses ?? [])];
  const isShared = (use: Use): boolean =>
    use.kind === "passed"
      ? !isOptionalOwner(f, use.node) && mayRelease(project, use, false)
      : use.kind === "stored" && use.into?.name !== place.name;
  if (all.some(isShared)) return;
  for (const { node } of assignments.filter((use) => use.isFull)) {
    const inner = project.frameOf(containerOf(ts, node));
    const releases = (use: Use): boolean =>
      contains(inner.node, use.node) && use.node.pos < node.pos && mayRelease(project, use, true);
    const helps = (call: Call): boolean => call.end <= node.pos && mayName(f, call, place);
    const hasAlias = inner.outer.get(place.name)?.resource.holders.length !== 1;
    if (hasAlias || uses.some(releases) || [...inner.calls].some(helps)) continue;
    const message = `'${place.name}' is assigned while it may still own a value (acquired at ${where(fills[0]!.node, node)}). Destroy the old value first.`;
    f.report("no-leak", node, message, false);
  }
}

export function checkCapturedVariable(f: Frame, place: Place): void {
  if (!place.volatile) return;
  const uses = usesOf(f.project, [place.resource], true);
  checkDropped(f, place, uses);
  if (!f.ts.isSourceFile(f.node) && !f.ts.isModuleBlock(f.node)) checkNeverReleased(f, place, uses);
}

/** Where a variable got the value that it still holds, if that is certain. */
function acquisitionOf(f: Frame, place: Place): TS.Node | undefined {
  const { ts } = f;
  const old = soleResource(f.get(place).links);
  const takesIt = (use: Use): boolean =>
    use.kind === "stored" ? use.into !== place : use.kind === "destroyed" || use.kind === "passed";
  if (!old || old.holders.some((holder) => holder !== place) || old.uses.some(takesIt)) return undefined;
  const declaration = f.facts.declarationOf(place.node);
  if (!declaration || !ts.isVariableDeclaration(declaration)) return undefined;
  if (old !== place.resource) return old.origin === "fresh" ? old.node : undefined;
  // A callback, such as the hook of a test, may take turns with one that releases the value.
  const initial = declaration.initializer && !callTaking(ts, f.node) && withoutAwait(ts, declaration.initializer);
  return initial && (ts.isNewExpression(initial) || ts.isCallExpression(initial)) ? declaration : undefined;
}

/** A variable of a module or of an enclosing function gets a fresh value while it owns another. */
export function checkOuterOverwrite(f: Frame, place: Place, value: Value, node: TS.Node): void {
  const { ts } = f;
  const fresh = soleResource(value);
  const origin = fresh && needsCleanup(fresh) && !fresh.kind!.container && acquisitionOf(f, place);
  if (!origin) return;
  if ([...f.calls].some((call) => call !== fresh.node && mayName(f, call, place))) return;
  // A function that schedules itself replaces the request that has just run.
  const self = ts.getNameOfDeclaration(f.node as TS.Declaration)?.getText();
  if (ts.isCallExpression(fresh.node) && fresh.node.arguments.some((argument) => argument.getText() === self)) return;
  const message =
    `'${place.name}' is overwritten while it may still own a value (acquired at ${where(origin, node)}). ` +
    "Destroy the old value first.";
  f.report("no-leak", node, message, false);
}
