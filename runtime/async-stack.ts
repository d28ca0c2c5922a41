interface CallSite {
  isAsync(): boolean;
  getFunctionName(): string | null;
}

/**
 * Whether the running code is awaited, at any distance, by a call of `caller`. It reads V8's async stack
 * trace, which costs nothing until it is asked for, unlike AsyncLocalStorage. Other engines answer no.
 */
export function isAwaitedBy(caller: { name: string }): boolean {
  const hooks = Error as { prepareStackTrace?: unknown; stackTraceLimit?: unknown };
  const { prepareStackTrace, stackTraceLimit } = hooks;
  Reflect.set(hooks, "prepareStackTrace", (_error: unknown, sites: CallSite[]) => sites);
  Reflect.set(hooks, "stackTraceLimit", Infinity);
  const sites: unknown = new Error().stack;
  Reflect.set(hooks, "prepareStackTrace", prepareStackTrace);
  Reflect.set(hooks, "stackTraceLimit", stackTraceLimit);
  return (
    Array.isArray(sites) && sites.some((site: CallSite) => site.isAsync() && site.getFunctionName() === caller.name)
  );
}
