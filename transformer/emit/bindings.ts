// What a `using` variable, an `Owned` parameter or a scope action adds to its scope.
import type TS from "typescript";
import type { Binding, IntrinsicUse } from "../../analysis/plan/plan.js";
import type { Context } from "./context.js";
import { timingOf } from "./drops.js";
import type { Scope } from "./scope.js";

/** The assignments that make a scope forget a binding's value. */
export function forget(cx: Context, binding: Binding): TS.Expression {
  const { value, method } = cx.slotOf(binding);
  return cx.b.assign(value, method ? cx.b.assign(method, cx.b.literal()) : cx.b.literal());
}

/** Adds a binding to the current scope. A parameter's value is there from the start. */
export function addBinding(cx: Context, binding: Binding): void {
  const { value, method } = cx.slotOf(binding);
  const { declaration, kind } = binding;
  const isPlain = (kind === "record" || kind === "standard") && !binding.awaited && !binding.movedInClosure;
  cx.scope!.slots.push({
    variables: [
      [value, cx.ts.isParameter(declaration) ? declaration.name.getText() : undefined],
      ...(method ? [[method] as [string]] : []),
    ],
    cleanup: (scope) => [
      ...cleanup(cx, scope, binding),
      ...(binding.movedInClosure ? [cx.b.do(forget(cx, binding))] : []),
    ],
    disposal: isPlain ? { source: declaration, value, method, filled: isAlwaysFilled(cx, binding) } : undefined,
  });
}

function isConstructed({ ts }: Context, { declaration: { initializer } }: Binding): boolean {
  return initializer !== undefined && ts.isNewExpression(initializer);
}

function isAlwaysFilled(cx: Context, binding: Binding): boolean {
  const { ts } = cx;
  const statement = binding.declaration.parent.parent;
  // A `switch` may skip a declaration.
  const isInBlock = ts.isVariableStatement(statement) && ts.isBlock(statement.parent);
  return isInBlock && !binding.moved && isConstructed(cx, binding);
}

/** What follows a `using` declaration: its scope takes the value. */
export function acquire(cx: Context, binding: Binding, source = binding.declaration.name.getText()): TS.Statement[] {
  const { b, imports } = cx;
  if (binding.kind === "scratch" || binding.kind === "region") return [];
  const { value, method } = cx.slotOf(binding);
  const steps = [b.assign(value, source)];
  if (method) {
    const [helper, key] = binding.awaited
      ? (["asyncDisposer", "asyncDispose"] as const)
      : (["disposer", "dispose"] as const);
    const lookup = b.from(binding.declaration, b.call(imports.helper(helper), value, b.member(value, cx.symbol(key))));
    // Without the test, V8 knows the method and can inline it.
    const isNull = b.binary(value, "==", b.literal(null));
    steps.push(b.assign(method, isConstructed(cx, binding) ? lookup : b.choose(isNull, b.literal(null), lookup)));
  }
  return steps.map((step) => b.from(binding.declaration, b.do(step)));
}

/** Rewrites the `scratch(…)` that initialises a binding. */
export function scratchCall(cx: Context, binding: Binding, args: TS.Expression[]): TS.Expression {
  const { b } = cx;
  const { value } = cx.slotOf(binding);
  if (binding.kind === "region")
    return b.call(b.member(b.assign(value, b.call(cx.runtime("scratchRegion"))), "array"), ...args);
  return b.sequence(b.assign(value, b.call(cx.runtime("scratchMark"))), b.call(cx.runtime("scratchArray"), ...args));
}

function cleanup(cx: Context, scope: Scope, binding: Binding): TS.Statement[] {
  const { b, factory, drops } = cx;
  const { value, method } = cx.slotOf(binding);
  const { declaration, ownable, kind } = binding;
  if (kind === "scratch")
    return [b.if(b.binary(value, "!==", b.literal()), b.do(b.call(cx.runtime("scratchRelease"), value)))];
  if (kind === "shape") {
    const timing = timingOf(ownable!, binding.awaited);
    const attempt = scope.attempt(declaration, drops.destroy(ownable!.shape, timing, value));
    return [timing === "sync" ? attempt : b.if(b.binary(value, "!=", b.literal(null)), [attempt])];
  }
  const call = b.from(
    declaration,
    method ? b.call(b.member(method, "call"), value) : b.call(b.optionalMember(value, cx.symbol("dispose"))),
  );
  if (binding.awaited && method) {
    const result = cx.names.unique("result$");
    const steps = [
      ...b.declare("const", [result, call]),
      b.do(b.assign(scope.waits, b.literal(2))),
      b.from(declaration, b.do(factory.createAwaitExpression(b.value(result)))),
    ];
    const owe = b.if(b.binary(method, "===", b.literal(null)), b.do(b.binary(scope.waits, "||=", b.literal(1))));
    return [b.if(method, [scope.attempt(declaration, steps)], owe)];
  }
  const steps = [scope.attempt(declaration, call)];
  if (scope.mayOweTick) {
    const pay = [b.do(b.assign(scope.waits, b.literal(0))), b.do(factory.createAwaitExpression(b.literal()))];
    steps.unshift(b.if(b.binary(scope.waits, "===", b.literal(1)), pay));
  }
  return method || scope.mayOweTick ? [b.if(method ?? value, steps)] : steps;
}

/** Adds a `scope.exit`, `scope.success` or `scope.failure` to the current scope, and returns what registers it. */
export function addScopeAction(
  cx: Context,
  call: TS.CallExpression,
  { when, awaited }: IntrinsicUse & { kind: "scope" },
): TS.Expression {
  const { b, factory } = cx;
  const action = cx.names.unique(`${when}$`);
  cx.scope!.slots.push({
    variables: [[action]],
    cleanup(scope) {
      const run = when === "failure" ? b.call(action, b.member(scope.failure, "error")) : b.call(action);
      const isDue =
        when === "exit" ? action : b.binary(action, "&&", when === "failure" ? scope.failure : b.not(scope.failure));
      return [b.if(isDue, [scope.attempt(call, awaited ? factory.createAwaitExpression(run) : run)])];
    },
  });
  return b.keep(action, cx.expression(call.arguments[0]!));
}
