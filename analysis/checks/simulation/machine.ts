// The steps that expressions and statements are simulated with.
import type TS from "typescript";
import type { FileContext } from "../../context.js";
import type { Domain, Members } from "../../types/members.js";
import { ANYTHING, assume, constantOf, erase, write, type Loss, type State, type Test, type Value } from "./state.js";

export interface Outcome {
  state: State;
  value: Value;
}
export interface Branches {
  yes: State[];
  no: State[];
}
export interface Observer {
  /** A condition was evaluated on one path. */
  tested?(node: TS.Node, value: Value, test: Test, branches: Branches): void;
  /** A field that has lost its value was used as if it had one. */
  used?(node: TS.Node, loss: Loss, state: State, calls: readonly TS.Node[]): void;
}

export interface Machine extends Observer {
  cx: FileContext;
  members: Members;
  /** The class of the record, which decides what a call on `this` runs. */
  record: TS.ClassLikeDeclaration;
  /** Calls change nothing, as in an invariant. */
  pure: boolean;
  calls: TS.Node[];
  running: Set<TS.Node>;
  /** Paths that have thrown: by a `throw` statement, or perhaps by a call. */
  thrown: { state: State; certain: boolean }[];
  steps: number;
}

/** Ends the simulation of code with more paths than are worth following. */
export class TooComplex extends Error {}

export function step(machine: Machine): void {
  if (--machine.steps < 0) throw new TooComplex();
}

/** A value of which only the type is known. */
export function unknown(machine: Machine, state: State, node: TS.Node, domain?: Domain): Outcome {
  const id = `@${node.pos}-${node.end}${machine.calls.map((call) => `/${call.end}`).join("")}`;
  const value = { id, domain: domain ?? machine.members.domainAt(node) };
  if (!state.answers.has(id)) return { state, value };
  // A loop has come round, and this is another value.
  return { state: { ...state, answers: new Map([...state.answers].filter(([other]) => other !== id)) }, value };
}

/** The value of a property that this path has not written. */
export function initial(state: State, owner: Value, key: string, domain: Domain): Value {
  return { id: `${owner.id}.${key}${state.slots.get(`~${owner.id}`)?.id ?? ""}`, domain };
}

/** Forgets the properties of an object that unknown code may have changed. */
export function forget(machine: Machine, state: State, owner: Value, at: TS.Node): State {
  const matters =
    owner.id.startsWith("this") || [...state.slots.keys()].some((slot) => slot.startsWith(`${owner.id}.`));
  if (machine.pure || !matters) return state;
  const rest = erase(state, (slot) => slot.startsWith(`${owner.id}.`));
  return write(rest, `~${owner.id}`, { id: `@${at.end}`, domain: ANYTHING });
}

/** Whether a value is what a field, or a part of one, held before the simulated code began. */
export const isUnchanged = (value: Value): boolean => /^this\.[^@]*$/.test(value.id);

export function fork(machine: Machine, node: TS.Node, { state, value }: Outcome, test: Test): Branches {
  let yes = assume(state, value, test, true);
  let no = assume(state, value, test, false);
  // A value that was compared with another unknown one may be bound by more than its own answers.
  const isRelated = (): boolean => [...state.answers.keys()].some((id) => id.startsWith("(") && id.includes(value.id));
  if (yes && no && (!isUnchanged(value) || isRelated()))
    [yes, no] = [
      { ...yes, guessed: true },
      { ...no, guessed: true },
    ];
  const branches = { yes: yes ? [yes] : [], no: no ? [no] : [] };
  machine.tested?.(node, value, test, branches);
  return branches;
}

export const NULLISH: Test = { operator: "==", operand: null };
export const TRUTHY: Test = { operator: "truthy" };

export function use(machine: Machine, node: TS.Node, { state, value }: Outcome): void {
  if (value.loss) machine.used?.(node, value.loss, state, machine.calls);
}

/** The paths on which a member of the value can be read. */
export function dereference(machine: Machine, node: TS.Node, outcome: Outcome): State[] {
  use(machine, node, outcome);
  const present = assume(outcome.state, outcome.value, NULLISH, false);
  if (!present && constantOf(outcome.value)) machine.thrown.push({ state: outcome.state, certain: false });
  return present ? [present] : [];
}

export function loss(machine: Machine, how: Loss["how"], field: string, node: TS.Node, required = false): Loss {
  return { how, field, node, required, calls: [...machine.calls] };
}
