import type TS from "typescript";

/** Predicates and enums, which are read for every node. V8 keeps an object fast up to about 1,000 properties. */
const BUSY = /^(?:is[A-Z]|[A-Z]\w*(?:Kind|Flags)$|forEachChild$|findAncestor$|canHaveModifiers$)/;

const views = new WeakMap<typeof TS, typeof TS>();

/**
 * The host's `typescript` with its busiest members as constants. The module itself is a hash table of some 2,000
 * getters, so V8 can inline none of its one-line predicates.
 */
export function directView(ts: typeof TS): typeof TS {
  let view = views.get(ts);
  if (!view) {
    const names = Object.keys(ts).filter((name) => BUSY.test(name)) as (keyof typeof TS)[];
    const constants: object = Object.create(ts, Object.fromEntries(names.map((name) => [name, { value: ts[name] }])));
    // V8 optimises the layout of a prototype.
    views.set(ts, (view = Object.create(constants) as typeof TS));
  }
  return view;
}
