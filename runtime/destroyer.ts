export type TsDtorVocabulary = true;

declare const traits: unique symbol;

/** A destroy overload. `Traits` carries its options through declaration files. */
export interface Destroyer<T, Traits = unknown> {
  (value: T): void | Promise<void>;
  readonly [traits]?: Traits;
}

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- an overload of any type can be overridden
type Options = { open?: boolean; overrides?: Destroyer<any> };
type Timing<Result> = 0 extends 1 & Result ? "sync" : Result extends PromiseLike<unknown> ? "async" : "sync";
type TraitsOf<Result, Given> =
  | Timing<Result>
  | (Given extends { open: true } ? "open" : never)
  | (Given extends { overrides: unknown } ? "overrides" : never);

/** Makes a foreign type destructible, in this module and in those that import it. Call it at the top level. */
export function destroyer<T, Result = void | Promise<void>, const Given extends Options = Options>(
  action: (value: T) => Result,
  options?: Given,
): Destroyer<T, TraitsOf<Result, Given>>;
export function destroyer(action: (value: unknown) => unknown): unknown {
  if (typeof action !== "function") {
    throw new TypeError("destroyer() was not given a function. Pass the action that destroys the value.");
  }
  return (value: unknown) => action(value);
}
