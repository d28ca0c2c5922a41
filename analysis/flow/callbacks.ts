// no-leak across callbacks: a promise can end in two ways, and only one of them releases a value.
import type TS from "typescript";
import { where } from "../finding.js";
import { wrapped } from "../syntax.js";
import { releasesCaptured } from "./closures.js";
import type { Frame } from "./frame.js";
import type { Place } from "./model.js";
import { calleeName, callTaking, contains, isClosure, receiverOf } from "./syntax.js";

/** The calls of a chain such as `work().then(a).catch(b)`, first to last. */
function chainAround({ ts }: Frame, call: TS.CallExpression): TS.CallExpression[] {
  const isLink = (node: TS.Node | undefined): node is TS.CallExpression =>
    node !== undefined && ts.isCallExpression(node) && /^(then|catch|finally)$/.test(calleeName(ts, node));
  let last = call;
  while (isLink(last.parent.parent) && receiverOf(ts, last.parent.parent) === last) last = last.parent.parent;
  const chain: TS.CallExpression[] = [];
  for (let link: TS.Node | undefined = last; isLink(link); link = receiverOf(ts, link)) chain.unshift(link);
  return chain;
}

/** A handler for the other outcome of a promise, if the only `releasing` callback handles just one. */
function otherHandler(f: Frame, callback: TS.Node, releasing: TS.Node[]): TS.Node | undefined {
  const { ts } = f;
  const call = callTaking(ts, callback);
  if (!call || !ts.isCallExpression(call) || !/^(then|catch)$/.test(calleeName(ts, call))) return undefined;
  const chain = chainAround(f, call);
  const handlers = chain.flatMap((link) => link.arguments);
  if (handlers.filter((handler) => releasing.some((closure) => contains(handler, closure))).length > 1)
    return undefined;
  if (call.arguments.length === 2)
    return call.arguments.find((handler) => handler !== wrapped(ts, callback as TS.Expression));
  const next = chain[chain.indexOf(call) + 1];
  return calleeName(ts, call) === "then" &&
    next &&
    calleeName(ts, next) === "catch" &&
    chain.indexOf(next) === chain.length - 1
    ? next.arguments[0]
    : undefined;
}

/** In the executor of a promise, a callback that settles it without releasing what another one releases. */
function otherSettler(f: Frame, releasing: TS.Node[]): TS.Node | undefined {
  const { ts, node } = f;
  const made = callTaking(ts, node);
  if (!made || !ts.isNewExpression(made) || calleeName(ts, made) !== "Promise") return undefined;
  const settlers = f.parameters
    .flatMap(({ holders }) => holders.flatMap((place) => place.captures ?? []))
    .map(({ closure }) => closure);
  if (!releasing.every((closure) => settlers.includes(closure))) return undefined;
  // A named function may be called by the other callbacks.
  if (releasing.some((closure) => !callTaking(ts, closure))) return undefined;
  const passed = f.parameters.flatMap(({ uses }) =>
    uses.filter((use) => use.kind === "stored" && ts.isCallExpression(use.node)),
  );
  return settlers.find((closure) => isClosure(ts, closure) && !releasing.includes(closure)) ?? passed[0]?.node;
}

export function checkCallbacks(f: Frame, place: Place): void {
  const resource = place.captures && place.version === 1 ? place.fresh : undefined;
  if (!resource?.kind || resource.kind.quiet || resource.kind.container || resource.doubtful || resource.excused)
    return;
  const isOnlyForCallbacks =
    !resource.keeper && resource.uses.every((use) => use.kind === "called" || use.kind === "passed");
  const releasing = place
    .captures!.filter(({ inner }) => releasesCaptured(f, inner, false))
    .map(({ closure }) => closure);
  if (!isOnlyForCallbacks || releasing.length === 0) return;
  const other =
    releasing.map((closure) => otherHandler(f, closure, releasing)).find(Boolean) ?? otherSettler(f, releasing);
  if (!other || (releasing.length > 1 && releasing.some((closure) => !callTaking(f.ts, closure)))) return;
  const node = (place.node as TS.NamedDeclaration).name ?? place.node;
  const message = `'${place.name}' is released by the callback at ${where(releasing[0]!, node)}, but not if the one at ${where(other, node)} runs instead. Release it in both, or in a 'finally'.`;
  f.report("no-leak", node, message, false);
}
