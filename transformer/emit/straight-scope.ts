// The short form of a scope that is left only at its end or by a throw, and only calls dispose methods. One `catch`
// does the work of a `finally` and of a `catch` for each slot, which leaves V8 more room to inline.
import type TS from "typescript";
import { containerOf } from "../../analysis/syntax.js";
import type { Context } from "./context.js";

/** A slot whose clean-up is one synchronous call, and which no closure can change. */
export interface Disposal {
  source: TS.Node;
  value: string;
  /** The variable that holds the method, if that was read in advance. */
  method?: string | undefined;
  /** It holds an object whenever the end of the scope is reached. */
  filled?: boolean;
}

/** The slots become arguments of a call. Long before their number is too large for that, V8 stops inlining. */
const MAX_SLOTS = 16;

/** Whether a statement may leave the code that it is in. `targets` has the labels and bare jumps that stay inside. */
function jumpsOut(ts: typeof TS, node: TS.Node, targets: readonly string[]): boolean {
  if (ts.isReturnStatement(node)) return true;
  if (ts.isBreakOrContinueStatement(node))
    return !targets.includes(node.label?.text ?? (ts.isBreakStatement(node) ? "break" : "continue"));
  if (ts.isExpression(node) || ts.isFunctionLike(node) || ts.isClassLike(node)) return false;
  let inner = targets;
  if (ts.isLabeledStatement(node)) inner = [...targets, node.label.text];
  else if (ts.isSwitchStatement(node)) inner = [...targets, "break"];
  else if (ts.isIterationStatement(node, false)) inner = [...targets, "break", "continue"];
  return ts.forEachChild(node, (child) => jumpsOut(ts, child, inner)) ?? false;
}

export function isStraight({ ts }: Context, body: TS.Statement[], disposals: Disposal[]): boolean {
  // Closing a generator runs no `catch`.
  const { asteriskToken } = containerOf(ts, disposals[0]!.source) as Partial<TS.FunctionLikeDeclaration>;
  if (asteriskToken || disposals.length > MAX_SLOTS) return false;
  return !body.some(
    (node, index) => (index < body.length - 1 || !ts.isReturnStatement(node)) && jumpsOut(ts, node, []),
  );
}

function dispose(cx: Context, { source, value, method, filled }: Disposal): TS.Statement {
  const { b } = cx;
  const member = filled ? b.member.bind(b) : b.optionalMember.bind(b);
  const call = method ? b.call(member(method, "call"), value) : b.call(member(value, cx.symbol("dispose")));
  return b.from(source, b.do(b.from(source, call)));
}

/** `disposals` are in the order in which they run. `done` is a variable that counts those that have started. */
export function straightScope(cx: Context, body: TS.Statement[], disposals: Disposal[], done: string): TS.Statement {
  const { ts, b } = cx;
  const cleanup = disposals.flatMap((each, index) => [b.do(b.assign(done, b.literal(index + 1))), dispose(cx, each)]);
  const last = body.at(-1);
  let code = [...body, ...cleanup];
  if (last && ts.isReturnStatement(last)) {
    code = [...body.slice(0, -1), ...cleanup, last];
    if (last.expression) {
      const result = cx.names.unique("result$");
      const [kept] = b.declare("const", [result, b.nameless(last.expression)]);
      const place = ts.getSourceMapRange(last);
      code.splice(-1, 1, ts.setSourceMapRange(b.return(result), place));
      code.splice(body.length - 1, 0, ts.setCommentRange(ts.setSourceMapRange(kept!, place), ts.getCommentRange(last)));
    }
  }
  const slots = disposals.flatMap(({ value, method }) => [value, method ?? b.literal(true)]);
  const { source } = disposals[0]!;
  const unwind = b.from(source, b.call(cx.helper("unwind"), cx.error(), done, ...slots));
  return b.try(code, { error: cx.error(), body: b.from(source, b.throw(unwind)) });
}
