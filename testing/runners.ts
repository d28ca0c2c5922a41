// How to get a check run at the very end of each test, after the test's own teardown, in each runner.

/** A hook function of vitest, Jest or node:test. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- each runner passes a context of its own
type Hook = (callback: (context?: any) => void) => unknown;

export interface TestHooks {
  beforeEach: Hook;
  /** Needed by Jest, where the default is the global one. */
  afterEach?: Hook;
}

/** A test that is running. `end` throws if it leaked; `abort` is for a test whose end is never announced. */
export interface Watch {
  end(): void;
  abort(): void;
}

interface NodeContext {
  after(action: () => unknown, options?: unknown): void;
  signal: AbortSignal;
}

/** node:test runs `after` actions first to last, so the check is registered anew behind each. */
function endNodeTest(context: NodeContext, watch: Watch): void {
  const after = context.after.bind(context);
  let latest = 0;
  const register = (): void => {
    const turn = ++latest;
    after(() => void (turn === latest && watch.end()));
  };
  context.after = (action, options) => {
    after(action, options);
    register();
  };
  register();
  context.signal.addEventListener("abort", watch.abort);
}

/** Jest runs a file's top-level `afterEach` hooks first to last, and the set-up file's is the first. */
function runLastInJest(hook: () => void): void {
  const globals = globalThis as unknown as Record<symbol, { rootDescribeBlock?: { hooks: { fn: unknown }[] } }>;
  const key = Object.getOwnPropertySymbols(globalThis).find((symbol) => symbol.description === "JEST_STATE_SYMBOL");
  const hooks = key && globals[key]?.rootDescribeBlock?.hooks;
  if (!hooks) return;
  (globalThis as { beforeAll?: Hook }).beforeAll?.(() => {
    hooks.sort((a, b) => Number(a.fn === hook) - Number(b.fn === hook));
  });
}

export function aroundEachTest(given: TestHooks | undefined, start: () => Watch): void {
  const globals = globalThis as Partial<TestHooks>;
  const { beforeEach, afterEach = globals.afterEach } = given ?? globals;
  if (typeof beforeEach !== "function") {
    throw new TypeError(
      'detectLeaks() found no test runner. Pass it { beforeEach }, imported from "vitest" or "node:test".',
    );
  }
  const withoutContext: Watch[] = [];
  const begin = (context?: Partial<NodeContext> & { onTestFinished?: (action: () => void) => void }): void => {
    if (context?.onTestFinished) context.onTestFinished(start().end);
    else if (context?.after) endNodeTest(context as NodeContext, start());
    else if (afterEach) withoutContext.push(start());
    else throw new TypeError("detectLeaks() cannot tell when a test ends. Pass it { beforeEach, afterEach }.");
  };
  // A bound function shows no parameter: Jest would take one for `done`, and vitest for a list of fixtures.
  beforeEach(Object.defineProperty(begin.bind(undefined), "length", { value: 0 }));

  const finish = (): void => withoutContext.pop()?.end();
  afterEach?.(finish);
  runLastInJest(finish);
}
