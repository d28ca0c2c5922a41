// The form that any clean-up can take: variables before a `try`, and a `finally` that goes through
// them, last first. Its size is linear in their number, however many exits the code has.
import type TS from "typescript";
import type { Value } from "./builder.js";
import type { Context, Timing } from "./context.js";
import { isStraight, straightScope, type Disposal } from "./straight-scope.js";

export interface Slot {
  variables: [name: string, initial?: Value][];
  cleanup(scope: Scope): TS.Statement[];
  /** Says the same as `cleanup`, where that is simple enough. */
  disposal?: Disposal | undefined;
}

export class Scope {
  readonly slots: Slot[] = [];
  /** Lists of values that are destroyed only if the scope fails. */
  readonly results: { variable: string; timing: Timing }[] = [];
  private failureName: string | undefined;
  private waitsName: string | undefined;
  private readonly returnsBefore: number;

  /** With `outer`, this scope adds to that one's failure and leaves the throwing to it. */
  constructor(
    private readonly cx: Context,
    private readonly outer?: Scope,
  ) {
    this.returnsBefore = cx.frame?.returns ?? 0;
  }

  /** The variable that holds `{ error }` once something has thrown. */
  get failure(): string {
    return this.outer?.failure ?? (this.failureName ??= this.cx.names.unique("failure$"));
  }

  /** The variable that is 1 while an `await using` of `null` is owed its tick, and 2 once anything was awaited. */
  get waits(): string {
    return (this.waitsName ??= this.cx.names.unique("waits$"));
  }

  /** Whether the clean-up so far may have left a tick owing. */
  get mayOweTick(): boolean {
    return this.waitsName !== undefined;
  }

  get holdsReturn(): boolean {
    return (this.cx.frame?.returns ?? 0) > this.returnsBefore;
  }

  /** Runs a step so that an error in it joins the failure. */
  attempt(source: TS.Node, step: TS.Expression | TS.Statement[]): TS.Statement {
    const { b } = this.cx;
    const body = Array.isArray(step) ? step : b.from(source, b.do(b.from(source, step)));
    return b.try(body, this.cx.recordFailure(this.failure));
  }

  /** `catch (error) { failure = { error } }` */
  handler(): { error: string; body: TS.Statement } {
    const { b } = this.cx;
    return { error: this.cx.error(), body: b.do(b.assign(this.failure, b.object({ error: this.cx.error() }))) };
  }

  /** The declarations that go before the scope's code, and the statements that end it. */
  parts(): { declarations: TS.Statement[]; cleanup: TS.Statement[] } {
    const { b, factory, drops, frame } = this.cx;
    const cleanup: TS.Statement[] = [];
    for (const slot of this.slots.toReversed()) cleanup.push(...slot.cleanup(this));
    if (this.mayOweTick) {
      cleanup.push(b.if(b.binary(this.waits, "===", b.literal(1)), b.do(factory.createAwaitExpression(b.literal()))));
    }
    for (const { variable, timing } of [...this.results, ...(this.holdsReturn ? [frame!.returned!] : [])]) {
      const attempt = b.try(b.do(drops.drain(timing, variable)), this.cx.recordFailure(this.failure));
      cleanup.push(b.if(b.binary(this.failure, "&&", variable), [attempt]));
    }
    if (this.failureName) cleanup.push(b.if(this.failureName, b.throw(b.member(this.failureName, "error"))));
    const variables = this.slotVariables();
    for (const name of [...this.results.map(({ variable }) => variable), this.waitsName, this.failureName]) {
      if (name) variables.push([name]);
    }
    return { declarations: b.declare("let", ...variables), cleanup };
  }

  private slotVariables(): Slot["variables"] {
    const variables: Slot["variables"] = [];
    for (const slot of this.slots) variables.push(...slot.variables);
    return variables;
  }

  /** Wraps `body`, unless the scope has nothing to clean up and is not `forced`. */
  close(body: TS.Statement[], forced = false): TS.Statement[] {
    if (this.slots.length === 0 && !forced) return body;
    const { b, names } = this.cx;
    const disposals = this.slots.map(({ disposal }) => disposal).reverse();
    const keepsResults = forced || this.results.length > 0 || this.holdsReturn;
    if (!keepsResults && disposals.every((each) => each !== undefined) && isStraight(this.cx, body, disposals)) {
      const done = names.unique("done$");
      const declarations = b.declare("let", ...this.slotVariables(), [done, b.literal(0)]);
      return [...declarations, straightScope(this.cx, body, disposals, done)];
    }
    const { declarations, cleanup } = this.parts();
    return [...declarations, b.try(body, this.failureName ? this.handler() : undefined, cleanup)];
  }
}
