// require-move: a value may get an owner only if it has none yet.
import type TS from "typescript";
import { where, type Suggestion } from "../finding.js";
import { isAccess, unwrap, usingKind } from "../syntax.js";
import type { Frame } from "./frame.js";
import { handOn, type Operand } from "./lifetime.js";
import { ANY_KEY, CONSUMED, GIVEN, HANDED, isDirect, isThis, LIVE, rootOf, soleResource } from "./model.js";
import type { Link, Place, Resource } from "./model.js";
import { callTaking, contains } from "./syntax.js";
import { fateOf, reportUse } from "./uses.js";
import { addMark, addMove, nameOf, quote, takeAndMove } from "./wording.js";

export interface Owner {
  /** The new owner, as a message names it. */
  what: string;
  optedIn: boolean;
  /** The place that receives the value. Putting back what it already holds is harmless. */
  target?: Place | undefined;
  /** It destroys the value before the function returns. */
  destroys?: boolean;
  /** It is a function that has no object to keep the value in. */
  consumes?: boolean;
  /** It is the caller of this function. */
  result?: TS.SignatureDeclaration;
}

/** Who has a value that the function cannot give away, and what would let it. */
export interface Claim {
  why: string;
  /** `move` would give it up. */
  movable?: boolean;
  parameter?: TS.ParameterDeclaration;
  /** The claim is void if the function takes the value out of this place. */
  unlessTakenFrom?: Resource | undefined;
}

function fieldRole(f: Frame, { node }: Resource): string | undefined {
  const { ts, facts } = f;
  if (isAccess(ts, node)) return facts.records.fieldAt(node)?.role;
  const name = ts.isPropertyDeclaration(node) || ts.isParameter(node) ? node.name : undefined;
  const property = ts.isBindingElement(node) ? f.types.propertyBoundBy(node) : undefined;
  if (property) return facts.records.fieldOf(property)?.role;
  const owner = name && ts.findAncestor(node, ts.isClassLike);
  return owner && facts.records.classOf(owner)?.fields.find((field) => field.declaration === node)?.role;
}

/** Whether the transformer destroys a value: as a record's field, as a scoped container, or as a part of either. */
export function isOwnedPart(f: Frame, resource: Resource): boolean {
  if (!f.project.optsIn) return false;
  if (resource.origin === "scoped") return resource.intrinsic === true;
  const parent = resource.home?.parent;
  if (!parent) return false;
  const role = resource.home!.name === ANY_KEY ? undefined : fieldRole(f, resource);
  return role ? role === "owned" : !f.kindOf(parent)?.record && isOwnedPart(f, parent);
}

function parameterClaim(f: Frame, parameter: TS.ParameterDeclaration): Claim | undefined {
  const { ts } = f;
  // What a callback receives is a matter between it and its caller, unless its type says.
  const isCallback = callTaking(ts, parameter.parent) !== undefined || !parameter.type;
  const { kind } = f.facts.calls.parameter(parameter);
  if (kind === "takes") return undefined;
  if (kind !== "keeps" && isCallback) return undefined;
  return { why: `the parameter ${quote(f, parameter)} only borrows`, parameter };
}

/** A variable of an enclosing function or of a module. */
function outerClaim(f: Frame, resource: Resource): Claim | undefined {
  const { ts, facts } = f;
  if (isThis(resource)) return { why: "'this' is only borrowed by its methods" };
  const declaration = facts.declarationOf(resource.node);
  if (!declaration) return undefined;
  const takes = ts.isParameter(declaration) && facts.calls.parameter(declaration).kind === "takes";
  if (takes || usingKind(ts, declaration.parent)) {
    return {
      why: `${quote(f, declaration)} (${where(declaration, resource.node)}) destroys it when its scope ends`,
      movable: true,
    };
  }
  if (ts.isParameter(declaration)) return parameterClaim(f, declaration);
  const isGlobal = ts.isVariableDeclaration(declaration) && ts.isSourceFile(declaration.parent.parent.parent);
  return isGlobal && !callTaking(ts, f.node)
    ? { why: `the module keeps it in ${quote(f, declaration)}`, unlessTakenFrom: resource }
    : undefined;
}

/** `undefined` means that the value is the function's to give, or may be. */
export function claimOn(f: Frame, resource: Resource): Claim | undefined {
  const { node, home } = resource;
  if (resource.origin === "fresh") return undefined;
  if (resource.origin === "lent") return { why: `${quote(f, node)} only lends it` };
  if (resource.origin === "parameter") return parameterClaim(f, node as TS.ParameterDeclaration);
  if (resource.origin === "scoped") {
    const why = `${nameOf(f, resource)} (${where(node, node)}) destroys it when its scope ends`;
    return f.has(resource, LIVE) ? { why, movable: true } : undefined;
  }
  if (!home?.parent) return home?.role === "outer" ? outerClaim(f, resource) : undefined;
  if (f.ts.isPropertyAccessExpression(node) && f.types.isAccessor(node))
    return { why: `the getter '${home.name}' only lends it` };
  const role = home.name === ANY_KEY ? undefined : fieldRole(f, resource);
  if (role === "owned") return { why: `the field '${home.name}' destroys it with its record`, movable: true };
  const root = rootOf(resource);
  const isOfBorrow = root.home?.role === "outer" || (root.origin === "parameter" && claimOn(f, root) !== undefined);
  if (!isOfBorrow && !isOwnedPart(f, resource)) return undefined;
  const holder = home.name === ANY_KEY ? quote(f, home.parent.node) : `the property '${home.name}'`;
  return { why: `${holder} still holds it`, movable: isOwnedPart(f, resource), unlessTakenFrom: resource };
}

const isAssigned = ({ uses }: Resource): boolean => uses.some((use) => use.kind === "assigned");

/** Whether the function empties a place, or one that it lies in, anywhere in its body. */
function isTakenOut(f: Frame, resource: Resource | undefined, target: Place | undefined): boolean {
  for (let part = resource; part && !isThis(part); part = part.home?.parent) {
    if (part.uses.some((use) => use.kind === "removed")) return true;
    // Assigning to an owned field destroys what was in it, apart from what is stored there again.
    if (isAssigned(part) && (part.home === target || !part.home?.parent || fieldRole(f, part) !== "owned")) return true;
  }
  return false;
}

function isWithin({ home }: Resource, target: Place | undefined): boolean {
  return (
    target !== undefined &&
    (home === target || (home?.name === ANY_KEY && home.parent !== undefined && isWithin(home.parent, target)))
  );
}

function remedies(f: Frame, node: TS.Node, claim: Claim, owner: Owner): [string, ...(Suggestion | undefined)[]] {
  const move = claim.movable ? addMove(f, node) : undefined;
  const take = f.ts.isCallExpression(node) ? undefined : takeAndMove(f, claim.parameter, node);
  if (owner.result) {
    const text = `Declare the result Ref<…> to lend it${claim.movable ? ", or give it up with move(…)" : ""}.`;
    return [text, addMark(f, owner.result, "Ref"), move];
  }
  if (!f.project.optsIn) return ["Leave it to its owner, and hold it with 'const' here."];
  if (claim.movable) return ["Give it up with move(…), or let the new holder borrow it as a Ref<…>.", move];
  if (claim.parameter)
    return ["Declare the parameter Owned<…> and move it, or let the new holder borrow it as a Ref<…>.", take];
  return ["Leave it to its owner, and hold it as a Ref<…> or with 'const'."];
}

function checkLink(f: Frame, written: TS.Expression, link: Link, owner: Owner): boolean {
  const { resource } = link;
  if (link.via !== "is" || link.vague || isWithin(resource, owner.target)) return false;
  // Other disposables have no contract, so a parameter or a field may well be there to be taken.
  if (!owner.optedIn && resource.origin !== "scoped" && resource.origin !== "lent") return false;
  // Returning a scoped value is an escape, and is reported as one.
  if (owner.result && resource.origin === "scoped") return false;
  const node = link.path.length > 0 && link.at && contains(written, link.at) ? link.at : written;
  const claim = resource.origin === "fresh" ? undefined : claimOn(f, resource);
  if (!claim || (link.path.length > 0 && !f.kindAt(link.at ?? resource.node))) return false;
  const isBinding =
    owner.optedIn && !resource.inferred && (!owner.result || (link.path.length === 0 && !f.kindAt(node)?.container));
  f.afterwards.push(() => {
    if (isTakenOut(f, claim.unlessTakenFrom, owner.target)) return;
    const [remedy, ...suggestions] = remedies(f, node, claim, owner);
    f.report(
      "require-move",
      node,
      `${quote(f, node)} would get a second owner, ${owner.what}: ${claim.why}. ${remedy}`,
      isBinding || (owner.optedIn && claim.movable === true && isAssigned(resource)),
      ...suggestions,
    );
  });
  return true;
}

/** A fresh value needs no `move`, but it can be handed on only once. */
function checkHandedTwice(f: Frame, node: TS.Expression, operand: Operand, owner: Owner): void {
  const resource = soleResource(operand.value);
  const status = resource?.origin === "fresh" ? f.get(resource) : undefined;
  const gone =
    fateOf(f, operand) ??
    (status?.bits === (GIVEN | HANDED) && status.at ? { how: "handed", node: status.at, optedIn: true } : undefined);
  if (gone?.how === "consumed") reportUse(f, node, gone, owner.optedIn);
  // Storing a value where it already is changes nothing.
  const { target } = owner;
  const isThere =
    target &&
    !target.resource.many &&
    target.name !== ANY_KEY &&
    resource?.uses.some((use) => use.kind === "stored" && use.into === target) &&
    f.ts.isBinaryExpression(node.parent) &&
    gone?.node !== node;
  if (gone?.how !== "handed" || isThere) return;
  const remedy = owner.result ? "Declare the result Ref<…> to lend it." : "Let one of the two borrow it as a Ref<…>.";
  const message = `${quote(f, node)} was handed to an owner at ${where(gone.node, node)}, and would get a second one, ${owner.what}. ${remedy}`;
  f.report("require-move", node, message, owner.optedIn, addMark(f, owner.result, "Ref"));
}

/** Returns whether the value had an owner already. */
export function giveToOwner(f: Frame, node: TS.Expression, operand: Operand, owner: Owner): boolean {
  const { value, place } = operand;
  let isClaimed = false;
  for (const link of value) isClaimed = checkLink(f, node, link, owner) || isClaimed;
  const isFresh = value.some((link) => isDirect(link) && link.resource.origin === "fresh");
  if (
    !isClaimed &&
    !isFresh &&
    owner.optedIn &&
    f.types.isRef(f.facts.typeOf(node)) &&
    !isWithin(place?.resource ?? f.result.resource, owner.target)
  ) {
    const [remedy, ...suggestions] = remedies(f, node, { why: "" }, owner);
    f.report(
      "require-move",
      node,
      `${quote(f, node)} is a Ref, which is only borrowed, and would get a second owner, ${owner.what}. ${remedy}`,
      true,
      ...suggestions,
    );
    isClaimed = true;
  }
  if (owner.optedIn) checkHandedTwice(f, unwrap(f.ts, node), operand, owner);
  if (owner.result) return isClaimed;
  handOn(
    f,
    value,
    owner.destroys || owner.consumes ? { kind: "destroyed", node } : { kind: "stored", node, into: owner.target },
    "owner",
  );
  if (!owner.optedIn || !isFresh) return isClaimed;
  const resource = soleResource(value);
  // Where the new owner is itself owned by a value of this function, the two may form a cycle with no owner at all.
  const keeper = owner.target && rootOf(owner.target.resource);
  const mayBeCycle =
    keeper?.origin === "fresh" &&
    (keeper === resource || f.has(keeper, HANDED)) &&
    resource !== undefined &&
    [...(resource.members?.values() ?? [])].some(
      (place) => place.version > 0 || place.resource.members?.has(ANY_KEY) || keeper === resource,
    );
  if (resource) f.mark(resource, owner.consumes ? CONSUMED : GIVEN | HANDED, mayBeCycle ? undefined : node);
  if (resource?.movedFrom && owner.consumes) f.mark(resource.movedFrom, CONSUMED, node);
  const isCertain = !mayBeCycle && place?.role === "local" && !value.some((link) => link.vague) && !f.get(place).gone;
  if (isCertain) f.update(place, { gone: { how: owner.consumes ? "consumed" : "handed", node, optedIn: true } });
  return isClaimed;
}
