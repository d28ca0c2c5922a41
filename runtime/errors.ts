import type { Failure } from "./protocol.js";

/** A destroyed record was used. */
export class DestroyedError extends Error {
  override name = "DestroyedError";
}

/** A place was used after its value had been moved out. */
export class MovedError extends Error {
  override name = "MovedError";
}

/** A record's invariant returned `false` or threw. */
export class InvariantError extends Error {
  override name = "InvariantError";
}

/** Code that needs the transformer was compiled without it. */
export class NotTransformedError extends Error {
  override name = "NotTransformedError";
}

export function notTransformed(what: string): never {
  throw new NotTransformedError(
    `${what} was not compiled by ts-dtor. Add { "transform": "ts-dtor/transformer", "transformProgram": true } ` +
      `to "plugins" in tsconfig.json and build with tspc, or run "npx ts-dtor doctor".`,
  );
}

/** Puts `error` on top of an earlier failure, as `using` does. */
export function fail(error: unknown, earlier: Failure): Failure & {} {
  if (!earlier) return { error };
  const suppressed = earlier.error;
  const message = "An error was suppressed during disposal";
  return {
    error:
      typeof SuppressedError === "function"
        ? new SuppressedError(error, suppressed, message)
        : Object.assign(new Error(message), { name: "SuppressedError", error, suppressed }),
  };
}

export function rethrow(failure: Failure): void {
  if (failure) throw failure.error;
}
