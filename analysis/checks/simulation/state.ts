// What one path through a method knows about its record.
import type TS from "typescript";
import type { Constant, Domain } from "../../types/members.js";

/** How a field came to be without its value. */
export interface Loss {
  /** `disposed` leaves the dead object in the field. `moved` and `destroyed` leave `undefined`. */
  how: "moved" | "destroyed" | "disposed" | "cleared";
  field: string;
  node: TS.Node;
  /** The calls that led from the simulated method to `node`, outermost first. */
  calls: readonly TS.Node[];
  /** The field's type does not admit `undefined`, so the record is moved-from. */
  required: boolean;
}

/** Values with one `id` are the same value. One with a single sample that is no object is a constant. */
export interface Value {
  id: string;
  domain: Domain;
  loss?: Loss;
  closure?: TS.FunctionLikeDeclaration;
}

export type Operator = "truthy" | "typeof" | "===" | "==" | "<" | "<=" | ">" | ">=";
export interface Test {
  operator: Operator;
  operand?: Constant;
}
type Answer = Test & { holds: boolean };

export interface State {
  /** What was written on this path: to variables ("$1"), and to properties ("this.file"). */
  slots: ReadonlyMap<string, Value>;
  /** What the conditions on this path said about each value. */
  answers: ReadonlyMap<string, readonly Answer[]>;
  /** The path took a branch whose condition may have been about a loss, in a way that cannot be followed. */
  guessed: boolean;
}

export const BLANK: State = { slots: new Map(), answers: new Map(), guessed: false };
export const AN_OBJECT: Domain = { constants: [], object: true, number: false, string: false };
export const ANYTHING: Domain = { constants: [undefined, null, true, false], object: true, number: true, string: true };
export const THIS: Value = { id: "this", domain: AN_OBJECT };

/** Initializers and base constructors have run, so the fields hold particular values, which are not followed. */
export const UNDER_CONSTRUCTION: State = write(BLANK, "~this", { id: "@0", domain: ANYTHING });

export function constant(value: Constant): Value {
  return { id: `=${typeof value}:${value}`, domain: { ...AN_OBJECT, constants: [value], object: false } };
}

export function constantOf({ domain }: Value): { value: Constant } | undefined {
  const single = domain.constants.length === 1 && !domain.object && !domain.number && !domain.string;
  return single ? { value: domain.constants[0] } : undefined;
}

export function write(state: State, slot: string, value: Value): State {
  return { ...state, slots: new Map(state.slots).set(slot, value) };
}

export function erase(state: State, matches: (slot: string) => boolean): State {
  return { ...state, slots: new Map([...state.slots].filter(([slot]) => !matches(slot))) };
}

export function lossesOf(state: State): [slot: string, loss: Loss][] {
  return [...state.slots].flatMap(([slot, { loss }]) => (loss && slot.startsWith("this.") ? [[slot, loss]] : []));
}

function passes(sample: unknown, { operator, operand }: Test): boolean {
  const [left, right] = [sample as number, operand as number];
  switch (operator) {
    case "truthy":
      return Boolean(sample);
    case "typeof":
      return typeof sample === operand;
    case "===":
      return left === right;
    case "==":
      return left == right;
    case "<":
      return left < right;
    case "<=":
      return left <= right;
    case ">":
      return left > right;
    case ">=":
      return left >= right;
  }
}

/** Tests only compare with constants, so those constants and their neighbours stand for all values. */
function samples({ constants, object, number, string }: Domain, tests: readonly Test[]): unknown[] {
  const found: unknown[] = [...constants];
  const operands = tests.map((test) => test.operand);
  if (object) found.push({}, Object);
  if (string) {
    for (const text of ["", ...operands]) if (typeof text === "string") found.push(text, `${text}\0`);
  }
  if (number) {
    for (const point of [0, ...operands]) if (typeof point === "number") found.push(point, point - 1e-6, point + 1e-6);
  }
  return found;
}

/** The state once `test` has given that answer for `value`, unless it cannot. */
export function assume(state: State, value: Value, test: Test, holds: boolean): State | undefined {
  const known = constantOf(value);
  if (known) return passes(known.value, test) === holds ? state : undefined;
  const answers = [...(state.answers.get(value.id) ?? []), { ...test, holds }];
  const earlier = samples(value.domain, answers).filter((sample) =>
    answers.slice(0, -1).every((answer) => passes(sample, answer) === answer.holds),
  );
  const left = earlier.filter((sample) => passes(sample, test) === holds);
  if (left.length === 0) return undefined;
  return left.length === earlier.length ? state : { ...state, answers: new Map(state.answers).set(value.id, answers) };
}

const describe = (value: Value | undefined): string => `${value?.id}${value?.loss ? `!${value.loss.node.pos}` : ""}`;
const lossKey = (state: State): string => lossesOf(state).map(([slot, loss]) => slot + loss.node.pos) + "";

// Paths share most of their maps, so each map is spelt out once.
const spelt = new WeakMap<object, string>();
function spell<T extends object>(part: T, how: (part: T) => string): string {
  if (!spelt.has(part)) spelt.set(part, how(part));
  return spelt.get(part)!;
}

function keyOf({ slots, answers, guessed }: State): string {
  const written = spell(slots, () => [...slots].map(([slot, value]) => slot + describe(value)).join());
  const known = spell(answers, () => [...answers].map(([id, list]) => id + spell(list, JSON.stringify)).join());
  return `${guessed} ${written} ${known}`;
}

/** What two paths both know. */
function join(first: State, second: State): State {
  const slots = new Map<string, Value>();
  for (const slot of new Set([...first.slots.keys(), ...second.slots.keys()])) {
    const value = first.slots.get(slot);
    const same = value && describe(value) === describe(second.slots.get(slot));
    slots.set(slot, same ? value : { id: `joined ${slot}`, domain: ANYTHING });
  }
  const answers = new Map<string, readonly Answer[]>();
  for (const [id, known] of first.answers) {
    const others = new Set(second.answers.get(id)?.map((answer) => JSON.stringify(answer)));
    const shared = known.filter((answer) => others.has(JSON.stringify(answer)));
    if (shared.length > 0 && !id.startsWith("joined")) answers.set(id, shared);
  }
  return { slots, answers, guessed: first.guessed || second.guessed };
}

const MOST_PATHS = 24;

/** Drops repeated paths. Where too many are left, those that lost the same fields become one. */
export function condense(states: readonly State[]): State[] {
  if (states.length < 2) return [...states];
  const distinct = [...new Map(states.map((state) => [keyOf(state), state])).values()];
  if (distinct.length <= MOST_PATHS) return distinct;
  const groups = new Map<string, State>();
  for (const state of distinct) {
    const key = lossKey(state);
    const group = groups.get(key);
    groups.set(key, group ? join(group, state) : state);
  }
  return [...groups.values()];
}
