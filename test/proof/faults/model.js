// What the language manual says should happen, as a small interpreter that shares nothing with the transformer.
// It has no promises: since everything is awaited in turn, an async program has the trace of a sync one.

/** Injected failures on their way up, first thrown first. */
class Failure {
  constructor(causes) {
    this.causes = causes;
  }
}

export class Machine {
  /** Lane 0 is the program. A teardown that is started and not awaited gets a lane of its own. */
  trace = [];
  numbered = 0;
  #lane = 0;
  #counts = new Map();
  #acquired = 0;
  #failing;

  constructor(failing) {
    this.#failing = failing;
  }

  step(name) {
    const count = this.#counts.get(name) ?? 0;
    this.#counts.set(name, count + 1);
    const event = count ? `${name}#${count}` : name;
    this.trace.push({ event, lane: this.#lane, point: true });
    if (this.#failing.includes(event)) throw new Failure([event]);
    return true;
  }

  slowStep(name) {
    this.step(name);
    this.step(`${name}.`);
  }

  saw(causes) {
    this.trace.push({ event: `saw ${causes.join(" ")}`, lane: this.#lane });
  }

  acquire(async) {
    const id = ++this.#acquired;
    this.step(`+${id}`);
    return { id, destroy: () => (async ? this.slowStep(`~${id}`) : this.step(`~${id}`)) };
  }

  inBackground(action) {
    const lane = this.#lane;
    this.#lane = this.trace.length + 1;
    action();
    this.#lane = lane;
  }
}

/** Runs an action, and adds what it throws to `causes`. */
export function attempt(causes, action) {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    causes.push(...error.causes);
  }
}

export function raise(causes) {
  if (causes.length > 0) throw new Failure(causes);
}

/** Destroys values, last first. One that throws does not stop the rest. */
export function destroyAll(values, causes = []) {
  for (const value of values.toReversed()) attempt(causes, () => value?.destroy(causes));
  raise(causes);
}

export const container = (parts) => ({ parts, destroy: () => destroyAll(parts) });

/** A variable, parameter or field that owns what it holds. */
export class Slot {
  constructor(value) {
    this.value = value;
  }

  take() {
    const { value } = this;
    this.value = undefined;
    return value;
  }

  assign(value) {
    const old = this.take();
    this.value = value;
    old?.destroy();
  }

  destroy() {
    this.take()?.destroy();
  }
}

/** `chain` gains each class's fields and then, once its constructor has finished, its destructor. */
export function record() {
  const self = { chain: [], actions: [], fields: {}, destroy: () => destroyAll([...self.chain, ...self.actions]) };
  return self;
}

/**
 * Runs a scope. What it adds to `frame.owned` is destroyed when it is left. Returns the jump that left it, if any.
 * A returned value that a destructor's error has displaced is destroyed after the scope's own values.
 */
export function inScope(frame, body) {
  const scope = { ...frame, owned: [] };
  const causes = [];
  const jump = attempt(causes, () => body(scope));
  for (const value of scope.owned.toReversed()) attempt(causes, () => value?.destroy(causes));
  if (causes.length > 0) destroyAll([jump?.value], causes);
  return jump;
}

/** Evaluates a full expression: a scope for its temporaries and its values in flight. Its result survives it. */
export function fullExpression(frame, expression) {
  return inScope(frame, (scope) => {
    const result = expression(scope);
    return { result, value: result?.destroy && result };
  }).result;
}

/**
 * Evaluates operands from left to right, and leaves them in flight: `slots` is what the receiver must empty.
 * A `borrowed` operand stays as a temporary. The parts of a collection are in flight one by one.
 */
function launch(frame, expressions) {
  const slots = [];
  const values = expressions.map((expression) => {
    while (expression.branch) expression = expression.branch(frame);
    if (expression.parts) {
      const inner = launch(frame, expression.parts);
      slots.push(...inner.slots);
      return container(inner.values);
    }
    const slot = new Slot(expression.run(frame));
    if (!expression.lent) frame.owned.push(slot);
    if (!expression.borrowed) slots.push(slot);
    return slot.value;
  });
  return { values, slots };
}

/** Evaluates operands and takes them. */
export function operands(frame, expressions) {
  const { values, slots } = launch(frame, expressions);
  for (const slot of slots) slot.take();
  return values;
}
