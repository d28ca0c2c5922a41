// What emitted code imports. Published libraries contain such code, so nothing here may change or go.
export { abandonAsync } from "./async-record.js";
export { disposable, drop, firstVisit } from "./drop.js";
export { asyncDisposable, dropAsync } from "./drop-async.js";
export { fail } from "./errors.js";
export { assigned, assignedAsync, assignedUnawaited, partsOf, taken } from "./fields.js";
export { moved, unusable } from "./guards.js";
export { built, checked } from "./invariants.js";
export { chain, layout, state, thread } from "./protocol.js";
export { abandon } from "./record.js";
export { freezable, leaked, owning, primed } from "./values.js";
