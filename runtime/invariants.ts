// Checks invariants. Methods are wrapped at run time because a subclass may add an invariant to a
// base that was compiled without one.
import { isAlive } from "./drop.js";
import { fail, InvariantError } from "./errors.js";
import { chain, EXTENDED, invariant, state, type RecordObject } from "./protocol.js";
import { define } from "./record.js";

/** How many constructors have yet to end; then 0, or BUSY inside a public method or the invariant. */
export const phase: unique symbol = Symbol.for("ts-dtor.phase");
const wrapped: unique symbol = Symbol.for("ts-dtor.wrapped");
const BUSY = -1;

type Checked = RecordObject & { [phase]?: number };
type Method = ((...args: unknown[]) => unknown) & { [wrapped]?: true; [Symbol.toStringTag]?: string };
/** A public method, and how to destroy what it takes and what it gives, should a check fail around it. */
type CheckedMethod = readonly [
  key: PropertyKey,
  releaseArguments?: (args: unknown[]) => unknown,
  releaseResult?: (result: unknown) => unknown,
];

/** The invariants of a class and its bases, base first. */
function invariantsOf(prototype: Checked | null): (() => unknown)[] {
  if (!prototype?.[invariant]) return [];
  const inherited = invariantsOf(Object.getPrototypeOf(prototype) as Checked | null);
  return Object.hasOwn(prototype, invariant) ? [...inherited, prototype[invariant]] : inherited;
}

const invariantsByClass = new WeakMap<object, (() => unknown)[]>();

function check(record: Checked, when: string): void {
  const prototype = Object.getPrototypeOf(record) as Checked;
  let invariants = invariantsByClass.get(prototype);
  if (!invariants) invariantsByClass.set(prototype, (invariants = invariantsOf(prototype)));
  const before = record[phase]!;
  let options: ErrorOptions | undefined;
  record[phase] = BUSY;
  try {
    if (invariants.every((holds) => holds.call(record) !== false)) return;
  } catch (cause) {
    options = { cause };
  } finally {
    record[phase] = before;
  }
  const reason = options?.cause instanceof Error ? ` (${options.cause.message})` : "";
  throw new InvariantError(
    `The invariant of ${record.constructor.name} fails ${when}${reason}. Fix the code that left it in that state.`,
    options,
  );
}

/** Throws `error` once the values that the failed call would have lost are destroyed. */
function refuse(error: unknown, release: () => unknown, rejects: boolean): unknown {
  const withLater = (later: unknown): unknown => fail(later, { error }).error;
  let released: unknown;
  try {
    released = release();
  } catch (later) {
    if (!rejects) throw withLater(later);
    return Promise.reject(withLater(later));
  }
  if (!rejects) throw error;
  return Promise.resolve(released).then(
    () => Promise.reject(error),
    (later: unknown) => Promise.reject(withLater(later)),
  );
}

function wrap(method: Method, [key, releaseArguments, releaseResult]: CheckedMethod): Method {
  const kind = method[Symbol.toStringTag];
  const [before, after] = [`before ${String(key)}()`, `after ${String(key)}()`];
  function wrapper(this: Checked | undefined, ...args: unknown[]): unknown {
    if (this?.[phase] !== 0 || this[state] !== EXTENDED) return method.apply(this, args);
    try {
      check(this, before);
    } catch (error) {
      return refuse(error, () => releaseArguments?.(args), kind === "AsyncFunction");
    }
    let result: unknown;
    this[phase] = BUSY;
    try {
      result = method.apply(this, args);
    } finally {
      this[phase] = 0;
    }
    // Async methods and generators have not finished when they return.
    if (kind || this[state] !== EXTENDED) return result;
    try {
      check(this, after);
    } catch (error) {
      return refuse(error, () => releaseResult?.(result), false);
    }
    return result;
  }
  for (const property of ["name", "length"] as const) define(wrapper, property, method[property]);
  define(wrapper, wrapped, true);
  return wrapper;
}

function checkBeforeDestruction(record: Checked): void {
  if (record[phase]! <= 0) check(record, "before destruction");
}

/** The `prepare` of a class that has, or may inherit, an invariant. Its constructor must end with `built`. */
export function checked(methods: readonly CheckedMethod[]): (prototype: RecordObject) => void {
  return (prototype) => {
    const own = prototype[chain];
    own.checkedLevels = (own.checkedLevels ?? 0) + 1;
    if (!prototype[invariant]) return;
    own.checkInvariant = checkBeforeDestruction;
    for (const entry of methods) {
      const method = (prototype as unknown as Record<PropertyKey, Method | undefined>)[entry[0]];
      if (typeof method === "function" && !method[wrapped]) define(prototype, entry[0], wrap(method, entry));
    }
  };
}

/** Notes that one constructor has ended, and checks the invariant after the last. */
export function built(record: Checked): void {
  // A mixin may be applied to a class that is no record.
  const { checkedLevels, checkInvariant } = (record as Partial<Checked>)[chain] ?? {};
  if (!checkInvariant || (record[phase] = (record[phase] ?? checkedLevels!) - 1) > 0 || !isAlive(record)) return;
  record[state] |= EXTENDED;
  if (record[state] === EXTENDED) check(record, "at the end of its constructor");
}
