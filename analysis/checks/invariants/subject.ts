// The parts of one record class that can contradict each other.
import type TS from "typescript";
import type { FileContext } from "../../context.js";
import { lazy, memo } from "../../memo.js";
import { forEachDescendant, hasModifier } from "../../syntax.js";
import type { Members } from "../../types/members.js";
import { functionOf } from "../simulation/calls.js";
import { Simulation } from "../simulation/index.js";
import { TooComplex } from "../simulation/machine.js";
import { BLANK, lossesOf, UNDER_CONSTRUCTION, type State } from "../simulation/state.js";
import { mayLose } from "./may-lose.js";

/** A method, an accessor, or a field that holds a function. */
export interface Method {
  member: TS.ClassElement;
  code: TS.FunctionLikeDeclaration;
}

export interface Subject {
  cx: FileContext;
  node: TS.ClassLikeDeclaration;
  simulation: Simulation;
  /** Its own and those of its bases, base first, as they are checked. */
  invariants: Method[];
  /** Its own and those of its bases, most derived first, as they run. */
  destructors: Method[];
  /** What other code can call, inherited methods too. */
  methods: Method[];
  /** The states in which the invariants hold. */
  valid(): State[];
  /** The states, lacking a field, that a method can leave a valid record in. */
  lossesBy(method: Method): State[];
}

/** Runs a step of the check. Code with too many paths to follow gives no finding. */
export function followed<T>(simulate: () => T[]): T[] {
  try {
    return simulate();
  } catch (error) {
    if (error instanceof TooComplex) return [];
    throw error;
  }
}

export function isPrivate(ts: typeof TS, member: TS.ClassElement): boolean {
  return (
    hasModifier(ts, member, ts.SyntaxKind.PrivateKeyword) || (!!member.name && ts.isPrivateIdentifier(member.name))
  );
}

/** Whether a member is private and runs only as part of other methods, and not from a callback of its own. */
function isHelper({ ts }: FileContext, member: TS.ClassElement): boolean {
  if (!isPrivate(ts, member) || !functionOf(ts, member)) return false;
  const name = member.name?.getText();
  const callers: boolean[] = [];
  forEachDescendant(ts, member.parent, (use) => {
    if (!ts.isPropertyAccessExpression(use) || use.name.text !== name) return;
    const isCalled = ts.isAccessor(member) || (ts.isCallExpression(use.parent) && use.parent.expression === use);
    callers.push(isCalled && functionOf(ts, ts.findAncestor(use, ts.isClassElement) ?? use) !== undefined);
  });
  return callers.length > 0 && callers.every(Boolean);
}

export const nameOf = ({ member }: Method): string => (member.name ? `'${member.name.getText()}'` : "The constructor");

export function hooksOf(cx: FileContext, node: TS.ClassLikeDeclaration, kind: "invariant" | "destructor"): Method[] {
  return node.members.flatMap((member) => {
    const code = cx.facts.records.specialMember(member) === kind && functionOf(cx.ts, member);
    return code ? [{ member, code }] : [];
  });
}

export function subjectOf(cx: FileContext, members: Members, node: TS.ClassLikeDeclaration): Subject | undefined {
  const { ts, facts } = cx;
  const lineage = members.lineage(node).filter((one) => !facts.vocabulary.declares(one));
  const invariants = lineage.flatMap((one) => hooksOf(cx, one, "invariant")).reverse();
  const destructors = lineage.flatMap((one) => hooksOf(cx, one, "destructor"));
  if (invariants.length + destructors.length === 0) return undefined;
  const visible = [...node.members.filter(ts.isConstructorDeclaration), ...members.visibleMembers(node)];
  const methods = visible.filter(ts.isClassElement).flatMap((member) => {
    const code = !isHelper(cx, member) && !facts.records.specialMember(member) && functionOf(ts, member);
    return code && lineage.includes(member.parent as TS.ClassLikeDeclaration) ? [{ member, code }] : [];
  });
  const simulation = new Simulation(cx, members, node);
  const codes = invariants.map((invariant) => invariant.code);
  const valid = lazy(() => followed(() => simulation.satisfying(codes, [BLANK])));
  const lossesBy = memo(({ code }: Method) => {
    if (!mayLose(cx, members, node, code, invariants.length > 0)) return [];
    const states = followed(() =>
      simulation.after(code, ts.isConstructorDeclaration(code) ? [UNDER_CONSTRUCTION] : valid()),
    );
    return states.filter((state) => lossesOf(state).length > 0);
  });
  return { cx, node, simulation, invariants, destructors, methods, valid, lossesBy };
}

/** Moving out of a field that cannot be `undefined` suspends the invariant. */
export const isMovedFrom = (state: State): boolean => lossesOf(state).some(([, loss]) => loss.required);
