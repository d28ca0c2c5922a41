// no-leak for fields: a value is overwritten, removed from a collection, or left in an object that is never finished.
import { where } from "../finding.js";
import { wrapsResource } from "./exemptions.js";
import type { Frame } from "./frame.js";
import { fieldDeclaration, fieldFacts } from "./members.js";
import { fieldAbove, type Displacement, type Resource } from "./model.js";
import { RUNS_ONCE } from "./names.js";
import { isReleasedByCall, isSometimesLent, mayBeEmpty, type OwnedField } from "./occupancy.js";
import { memberName } from "./releases.js";
import { handlesElements, hasElementInHand } from "./removals.js";
import { memberAround } from "./syntax.js";
import { quote } from "./wording.js";

/** The field of `this` that lost a value, if its type needs cleanup. */
function fieldOf(f: Frame, { place, node, how, certain }: Displacement): OwnedField | undefined {
  const name = fieldAbove(place)?.name;
  const owner = memberAround(f.ts, node)?.parent;
  const declaration = name !== undefined && owner && fieldDeclaration(f.project, owner, name);
  if (!declaration) return undefined;
  const type = f.types.fieldTypeIn(owner, declaration);
  const promised = f.types.promised(type);
  const kind = f.types.isRef(promised ?? type)
    ? undefined
    : (f.types.kindOf(promised ?? type, f.file) ?? f.types.weakMapKind(type, f.file));
  // A promise is often put aside because it has failed, or because its value has gone elsewhere.
  if (!kind || kind.quiet || (promised && (how !== "overwritten" || !certain))) return undefined;
  const isDefinite = f.ts.isPropertyDeclaration(declaration) && declaration.exclamationToken !== undefined;
  return { ...fieldFacts(f.project, owner, declaration), name, owner, type, kind, isDefinite };
}

/** The class creates what it puts there, or else it is the one that destroys it. */
const isOwning = ({ filled, destroyed, handedOn }: OwnedField): boolean =>
  filled.length > 0 || (destroyed.length > 0 && handedOn.length === 0);

function isLostElement(
  f: Frame,
  field: OwnedField | undefined,
  displacement: Displacement,
  isTakenOut: boolean,
): boolean {
  const { place, node, certain } = displacement;
  const isOwned = certain ? f.kindAt(place.node)?.container : field?.kind.container && isOwning(field);
  if (!isOwned || isTakenOut) return isOwned === true;
  if (handlesElements(f, displacement) || hasElementInHand(f, place, certain || field!.filled.length > 0)) return false;
  return !field || !isReleasedByCall(f, field, node);
}

function checkAbandoned(f: Frame, field: OwnedField, { node, exit }: Displacement, lost: Resource): void {
  // A stack or a store that nothing was put in yet holds nothing.
  const isFilled = lost.uses.some((use) => use.kind === "called" && use.node.pos < (exit?.pos ?? Infinity));
  if (lost.doubtful || (!isFilled && f.types.hasMember(field.type, /^(use|add|push)$/))) return;
  if ((field.kind.emitter && !wrapsResource(f, lost)) || isReleasedByCall(f, field, exit ?? node)) return;
  const message =
    `The constructor ${exit ? `throws at ${where(exit, node)}` : "may throw"} after it has acquired '${field.name}', so no ` +
    "one gets an object to dispose of. Acquire it last, or release it before throwing.";
  f.report("no-leak", node, message, false);
}

function checkOverwritten(f: Frame, field: OwnedField, displacement: Displacement, lost: Resource): void {
  const { place, node, how, certain } = displacement;
  const isOurs = lost.origin === "fresh" && !lost.doubtful;
  if ((!isOurs && !isOwning(field)) || isReleasedByCall(f, field, node)) return;
  if (field.kind.container) {
    const isFirst = RUNS_ONCE.test(memberName(f.project, memberAround(f.ts, node)!));
    if (isFirst || handlesElements(f, displacement) || hasElementInHand(f, place)) return;
  }
  const isSingle = !field.kind.container || !f.types.isCollection(field.type);
  if (isSingle && !certain && (mayBeEmpty(f, field, displacement) || isSometimesLent(f, field))) return;
  const origin = lost.origin === "fresh" ? lost.node : field.filled[0]?.node;
  const acquired = origin ? ` (acquired at ${where(origin, node)})` : "";
  const message = `'${field.name}' is ${how} while it may still own a value${acquired}. Destroy the old value first.`;
  f.report("no-leak", node, message, false);
}

/** `lost` is the value, where the function had it in hand. */
export function checkDisplacement(f: Frame, displacement: Displacement, lost: Resource | undefined): void {
  const { place, node, how } = displacement;
  const field = fieldOf(f, displacement);
  if (how === "removed") {
    if (!isLostElement(f, field, displacement, lost !== undefined)) return;
    const message = `This takes a value out of ${quote(f, place.node)}, which owns it, and drops it. Destroy the value, or hand it on.`;
    f.report("no-leak", node, message, false);
  } else if (field && lost) (how === "abandoned" ? checkAbandoned : checkOverwritten)(f, field, displacement, lost);
}
