// no-leak for variables that several functions share.
import type TS from "typescript";
import { where } from "../finding.js";
import { bodiesOf, mayRelease, usesOf } from "./effects.js";
import type { Frame } from "./frame.js";
import { soleResource, type Call, type Place, type Resource, type Use, type Value } from "./model.js";
import { callTaking, withoutAwait } from "./syntax.js";

const needsCleanup = ({ origin, kind, doubtful }: Resource): boolean =>
  origin === "fresh" && !!kind && !kind.quiet && !doubtful;

/** A variable that only closures fill, and that none of them releases. */
export function checkCapturedVariable(f: Frame, place: Place): void {
  if (!place.volatile || f.ts.isSourceFile(f.node) || f.ts.isModuleBlock(f.node)) return;
  const uses = usesOf(f.project, [place.resource], true);
  const isOnlyHolder = (value: Resource): boolean => needsCleanup(value) && !value.excused && value.uses.length <= 1;
  const filled = uses.find((use) => use.kind === "filled" && isOnlyHolder(use.value));
  const isReadHere = place.reads > (place.captures ?? []).reduce((sum, { inner }) => sum + inner.reads, 0);
  if (!filled || isReadHere || uses.some((use) => mayRelease(f.project, use, true))) return;
  const message =
    `'${place.name}' (${where(place.node, filled.node)}) gets a value here that nothing destroys. ` +
    "Destroy it when it is no longer needed, or hand it to an owner.";
  f.report("no-leak", filled.node, message, false);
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
  const namesIt = (call: Call): boolean =>
    bodiesOf(f.project, call).some((body) => body.getText().includes(place.name));
  if ([...f.calls].some((call) => call !== fresh.node && namesIt(call))) return;
  // A function that schedules itself replaces the request that has just run.
  const self = ts.getNameOfDeclaration(f.node as TS.Declaration)?.getText();
  if (ts.isCallExpression(fresh.node) && fresh.node.arguments.some((argument) => argument.getText() === self)) return;
  const message =
    `'${place.name}' is overwritten while it may still own a value (acquired at ${where(origin, node)}). ` +
    "Destroy the old value first.";
  f.report("no-leak", node, message, false);
}
