// Runs a record's methods symbolically, path by path, to learn what they leave in its fields.
import type TS from "typescript";
import type { FileContext } from "../../context.js";
import type { Members } from "../../types/members.js";
import { DEAD } from "./calls.js";
import { isUnchanged, TRUTHY, type Machine, type Observer, type Outcome } from "./machine.js";
import { assume, condense, erase, type State } from "./state.js";
import { runBody } from "./statements.js";

const STEPS_PER_METHOD = 20_000;

/** Throws `TooComplex` for a method with too many paths. */
export class Simulation {
  constructor(
    private readonly cx: FileContext,
    private readonly members: Members,
    private readonly record: TS.ClassLikeDeclaration,
  ) {}

  private run(
    method: TS.FunctionLikeDeclaration,
    states: State[],
    pure: boolean,
    observer?: Observer,
  ): [Outcome[], Machine["thrown"]] {
    const { cx, members, record } = this;
    const running = new Set([method]);
    const machine: Machine = {
      ...observer,
      cx,
      members,
      record,
      pure,
      calls: [],
      running,
      thrown: [],
      steps: STEPS_PER_METHOD,
    };
    const returned = runBody(machine, method.body!, states);
    return [returned, machine.thrown];
  }

  /** The states that a method can leave a living record in, by returning or by a `throw` statement. */
  after(method: TS.FunctionLikeDeclaration, states: State[], observer?: Observer): State[] {
    const [returned, thrown] = this.run(method, states, false, observer);
    const all = [...returned, ...thrown.filter((path) => path.certain)].map((path) => path.state);
    return settled(all.filter((state) => !state.slots.has(DEAD)));
  }

  /** Splits a state by what an invariant asks about fields that have not changed, and so may hold any valid value. */
  cases(invariant: TS.FunctionLikeDeclaration, state: State): State[] {
    const [returned, thrown] = this.run(invariant, [state], true);
    const falsy = returned.flatMap(
      ({ state, value }) => (isUnchanged(value) && assume(state, value, TRUTHY, false)) || state,
    );
    return settled([state, ...falsy, ...thrown.map((path) => path.state)].filter(({ guessed }) => !guessed));
  }

  /** The refinements of `states` in which all the invariants hold. */
  satisfying(invariants: readonly TS.FunctionLikeDeclaration[], states: State[]): State[] {
    for (const invariant of invariants) {
      const passed = this.run(invariant, states, true)[0].flatMap(({ state, value }) => {
        // `return this.file && …` gives `undefined` for a missing file, which is meant as a failure.
        if (value.id.startsWith("this") || value.loss) return assume(state, value, TRUTHY, true) ?? [];
        return assume(state, value, { operator: "===", operand: false }, false) ?? [];
      });
      states = settled(passed);
    }
    return states;
  }
}

/** Drops what concerned only one call. */
function settled(states: State[]): State[] {
  return condense(
    states.map((state) => ({
      slots: erase(state, (slot) => slot.startsWith("$")).slots,
      answers: new Map([...state.answers].filter(([id]) => !id.startsWith("$"))),
      guessed: false,
    })),
  );
}
