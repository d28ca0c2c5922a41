// Rewrites the calls of intrinsics.
import type TS from "typescript";
import type { IntrinsicUse } from "../../analysis/plan/plan.js";
import { addScopeAction } from "./bindings.js";
import type { Context } from "./context.js";
import { take } from "./places.js";

export function lowerIntrinsic(cx: Context, call: TS.CallExpression, use: IntrinsicUse): TS.Expression {
  const { b, drops, factory } = cx;
  const argument = call.arguments[0]!;
  switch (use.kind) {
    case "scope":
      return addScopeAction(cx, call, use);
    case "freeze":
      return factory.updateCallExpression(call, call.expression, undefined, [
        b.call(cx.runtime("freezable"), cx.expression(argument)),
      ]);
    case "mixin":
      return b.call(cx.runtime("derived"), cx.children(call));
    case "move":
      return take(cx, argument, use.place, false);
    case "own": {
      const value = cx.expression(argument);
      if (!use.ownable) return value;
      const { shape, async, prefersAsync } = use.ownable;
      const methods = [async ? b.literal() : drops.of(shape, false), ...(prefersAsync ? [drops.of(shape, true)] : [])];
      return b.call(cx.runtime("owning"), value, ...methods);
    }
    default: {
      const value = take(cx, argument, use.place, use.kind === "destroy");
      if (!use.ownable) return use.kind === "destroy" ? factory.createVoidExpression(value) : value;
      const drop = drops.of(use.ownable.shape, use.awaited);
      if (use.kind === "destroy") return b.call(cx.runtime(use.awaited ? "dropAsync" : "drop"), drop, value);
      if (use.kind === "leak") return b.call(cx.runtime("leaked"), value, drop);
      return b.call(cx.runtime("keepUntilExit"), value, drop, b.literal(use.awaited));
    }
  }
}
