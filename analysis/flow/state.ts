// The state of a function at one point, and what becomes of it where paths meet.
import type TS from "typescript";
import { union, type Cell, type Content, type Flag, type Slot, type Status } from "./model.js";
import { differences, read, write, type Store } from "./store.js";

export type State = Store<Cell>;

export const UNKNOWN: Flag = { type: "flag" };

export const cellOf = <C extends Cell>(state: State, slot: Slot<C>): C =>
  (read(state, slot.id) as C | undefined) ?? slot.initial;

export const withCell = <C extends Cell>(state: State, slot: Slot<C>, cell: C): State =>
  write(state, slot.id, cell === slot.initial ? undefined : cell);

/** Returns `a` itself when `b` adds nothing to it, which is how a loop knows that it is done. */
function merge(a: Cell, b: Cell): Cell {
  if (a.type === "status") {
    const { bits, at } = b as Status;
    return (a.bits | bits) === a.bits ? a : { type: "status", bits: a.bits | bits, at: a.at ?? at };
  }
  if (a.type === "flag") {
    const { value, assigned } = b as Flag;
    return a.value !== undefined && a.value === value && a.assigned === assigned ? a : UNKNOWN;
  }
  const other = b as Content;
  const links = other.links.length === 0 ? a.links : union(a.links, other.links);
  const gone = a.gone && (a.gone.how !== "handed" || !other.gone || other.gone.how === "handed") ? a.gone : other.gone;
  const empty = a.empty && other.empty;
  return links === a.links && gone === a.gone && empty === a.empty ? a : { type: "content", links, gone, empty };
}

function mergeAt(slots: readonly Slot[], ids: number[], a: State, b: State): State {
  let state = a;
  for (const id of ids) {
    const slot = slots[id]!;
    state = withCell(state, slot, merge(cellOf(a, slot), cellOf(b, slot)));
  }
  return state;
}

/** Merges without remembering which path was which. Returns `a` itself when `b` adds nothing. */
export const widen = (slots: readonly Slot[], a: State, b: State): State => mergeAt(slots, differences(a, b), a, b);

const MAX_REMEMBERED = 32;

export function join(slots: readonly Slot[], a: State | undefined, b: State | undefined): State | undefined {
  if (!a || !b || a === b) return a ?? b;
  const ids = differences(a, b);
  let state = mergeAt(slots, ids, a, b);
  if (ids.length < 2 || ids.length > MAX_REMEMBERED) return state;
  const changed = ids.map((id) => slots[id]!);
  const data = changed.filter((slot) => slot.initial.type !== "flag");
  for (const flag of data.length > 0 ? changed : []) {
    const [left, right] = [cellOf(a, flag), cellOf(b, flag)];
    if (left.type !== "flag" || left.value === undefined || (right as Flag).value !== !left.value) continue;
    const [ifTrue, ifFalse] = left.value ? [a, b] : [b, a];
    const merged = data.map((slot) => ({
      slot,
      cell: cellOf(state, slot),
      ifTrue: cellOf(ifTrue, slot),
      ifFalse: cellOf(ifFalse, slot),
    }));
    state = withCell(state, flag, { type: "flag", merged });
  }
  return state;
}

/** The state in which a condition has this value, or `undefined` if there is none. */
export function assume(state: State, slot: Slot<Flag>, value: boolean): State | undefined {
  const flag = cellOf(state, slot);
  if (flag.assigned) return flag.value === value ? state : undefined;
  for (const { slot, cell, ifTrue, ifFalse } of flag.merged ?? []) {
    if (cellOf(state, slot) === cell) state = withCell(state, slot, value ? ifTrue : ifFalse);
  }
  return withCell(state, slot, { type: "flag", value });
}

export interface Path {
  state: State;
  /** The statement that it left by, unless it stands for several. */
  node: TS.Node | undefined;
}

const MAX_PATHS = 6;

/** The paths that arrive at one point. The first few stay apart, and the others are merged as they come. */
export class Paths {
  readonly list: Path[] = [];
  private last: State | undefined;

  constructor(private readonly slots: readonly Slot[]) {}

  add(state: State | undefined, node?: TS.Node): void {
    if (!state || state === this.last) return;
    if (this.list.length < MAX_PATHS) this.list.push({ state, node });
    else {
      // The merged state already covers the last path, so only what changed since then is new.
      const rest = this.list[MAX_PATHS - 1]!;
      rest.state = mergeAt(this.slots, differences(this.last!, state), rest.state, state);
      rest.node = undefined;
    }
    this.last = state;
  }

  joined(): State | undefined {
    return this.list.reduceRight<State | undefined>((state, path) => join(this.slots, path.state, state), undefined);
  }
}

/** "unwind" is an exception from a call, and "throw" one that the function raises itself. */
export type JumpKind = "return" | "throw" | "unwind" | "break" | "continue";

export interface Jump {
  kind: JumpKind;
  target: TS.Node | undefined;
  paths: Paths;
}
