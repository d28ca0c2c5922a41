export { AsyncDestructible } from "./async-record.js";
export { DestroyedError, InvariantError, MovedError, NotTransformedError } from "./errors.js";
export { destroy, leak, move, own, scope, untilExit } from "./intrinsics.js";
export type { Kept, Manual, Owned, Ref, Taken, Unchained } from "./ownership.js";
export { destructor, invariant } from "./protocol.js";
export { Destructible } from "./record.js";
