// What the result of a call needs to stay alive: promises, iterators, views and lent parts.
import type TS from "typescript";
import { returnedExpressions, unwrap } from "../syntax.js";
import type { Invocation } from "./calls.js";
import { bodiesOf } from "./effects.js";
import type { Frame } from "./frame.js";
import { isDirect, isLocal, isThis, NOTHING, rootOf, union, type Link, type Value, type Via } from "./model.js";
import { COPIES_OUT } from "./names.js";
import { calleeName, contains, isClosure, receiverOf } from "./syntax.js";

const as = (via: Via, { resource, vague }: Link, from?: TS.Node): Link => ({ resource, via, path: [], vague, from });

/** What unfinished work on these values needs. A closure's caller may want to know that of its captures too. */
export function pendingOn(value: Value, call: TS.Node): Value {
  return value.flatMap((link): Link | Link[] => {
    if (link.via === "promise") return { ...link, path: [] };
    if (isLocal(link.resource)) return as("promise", link, call);
    const root = rootOf(link.resource);
    const isCaptured = root.home?.role === "outer" && !isThis(root);
    const isOfLocal = isLocal(root) && link.via === "is";
    return isCaptured || isOfLocal
      ? as("promise", { ...link, resource: root, vague: link.vague || root !== link.resource }, call)
      : [];
  });
}

export function dependenciesOf(f: Frame, invocation: Invocation, kept: Value): Value {
  const { ts, types } = f;
  const { call, name, receiver, operands } = invocation;
  const inputs = operands.reduce((value, operand) => union(value, operand.value), receiver?.value ?? NOTHING);
  if (inputs.length === 0) return kept;
  const entries = f.facts.signatures.promisedEntries(call);
  const returned = entries ?? types.returnTypeOf(call);
  if (!returned || (!entries && types.isPrimitive(returned))) return kept;
  const promised = entries ?? types.promised(returned);
  let value = kept;
  if (promised) {
    // A method of a part runs for the whole, but a mere property that is passed is just data.
    const passed = operands.flatMap((operand) => operand.value.filter((link) => !link.resource.home?.parent));
    const running = ts.isNewExpression(call)
      ? outlivingExecutor(f, invocation)
      : [...(receiver?.value ?? []), ...passed];
    value = union(
      value,
      pendingOn(
        running.filter((link) => !link.resource.kind?.container || link.resource.origin === "scoped"),
        call,
      ),
    );
  }
  const local = inputs.filter((link) => isLocal(link.resource) && link.via !== "promise");
  const hasParameter = f.project.optsIn && inputs.some((link) => link.resource.origin === "parameter");
  if (local.length === 0 && !hasParameter) return value;
  const result = types.returnTypeOf(call)!;
  const type = types.promised(result) ?? result;
  if (!types.mayBeObject(type)) return value;
  if (types.isIterator(type))
    return union(
      value,
      local.map((link) => as("iterator", { ...link, vague: link.vague || link.via === "closure" })),
    );
  if (name === "bind" && types.isFunction(type))
    return union(
      value,
      local.map((link) => as("closure", link)),
    );
  if (!f.project.optsIn) return value;
  const whole = local.filter((link) => link.path.length === 0 && (link.via === "is" || link.via === "part"));
  if (types.isRef(type)) {
    const isTaken = (link: Link): boolean =>
      operands.some(
        (operand, index) => operand.value.includes(link) && f.facts.calls.parameterFor(call, index)?.kind === "takes",
      );
    const lenders = whole.filter((link) => !isTaken(link));
    const isOfReceiver = (link: Link): boolean => receiver?.value.includes(link) ?? true;
    return union(
      value,
      lenders.map((link) => as("part", { ...link, vague: link.vague || !isOfReceiver(link) || lenders.length > 1 })),
    );
  }
  return union(value, viewsOf(f, invocation, type));
}

/** A promise's executor runs at once, so only the functions that it makes can outlive anything. */
function outlivingExecutor(f: Frame, { call, operands }: Invocation): Value {
  const executor = call.arguments?.[0];
  if (!executor || !f.ts.isFunctionLike(executor)) return NOTHING;
  const deferred = [...f.project.frameOf(executor).outer.values()].filter((inner) => inner.captures?.length);
  const needed = deferred.flatMap((inner) =>
    f.get(f.variable(inner.name, inner.node)).links.map((link) => link.resource),
  );
  return operands[0]!.value.filter((link) => needed.includes(link.resource)).map((link) => ({ ...link, vague: true }));
}

/** Memory that an allocator hands out, and other views of it. */
function viewsOf(f: Frame, { call, name, receiver, operands }: Invocation, type: TS.Type): Value {
  const { ts, facts, types } = f;
  if (COPIES_OUT.test(name) && ts.isCallExpression(call)) return NOTHING;
  const isMemory = (link: Link): boolean =>
    link.path.length === 0 &&
    (link.via === "view" ||
      (link.via === "is" &&
        (link.resource.origin === "parameter" ||
          (link.resource.intrinsic === true && !f.kindOf(link.resource)?.optedIn))));
  const isOwner = (link: Link): boolean =>
    (isLocal(link.resource) || link.resource.origin === "parameter") &&
    link.path.length === 0 &&
    (link.via === "is" || link.via === "part");
  const declaration = facts.calls.declarationOf(call);
  const views = (value: Value, vague = false): Value =>
    value.map((link) => as("view", { ...link, vague: link.vague || vague }));
  if (ts.isNewExpression(call)) {
    // `new Float64Array(view)` copies, and `new Float64Array(view.buffer)` does not.
    const first = call.arguments?.[0];
    return first && types.isView(type) && types.isBuffer(facts.typeOf(first))
      ? views(operands[0]!.value.filter(isMemory))
      : NOTHING;
  }
  if (name === "subarray") return views(receiver?.value.filter(isMemory) ?? NOTHING);
  const isOurs = facts.vocabulary.declares(declaration) && /\/alloc\//.test(declaration!.getSourceFile().fileName);
  const subject = declaration && ts.isFunctionDeclaration(declaration) ? undefined : receiverOf(ts, call);
  if (subject && receiver && (isOurs || types.isAllocator(facts.typeOf(subject)))) {
    if (isOurs && name === "nested") return receiver.value.filter(isOwner).map((link) => as("borrow", link));
    const isAllocated = types.isView(type) || (isOurs && types.isNamed(type, ["Block", "Mark"]));
    return isAllocated
      ? views(
          receiver.value.filter((link) => isOwner(link) || isMemory(link)),
          !isOurs,
        )
      : NOTHING;
  }
  if (isOurs && name === "withRegion") {
    const action = call.arguments[1] && unwrap(ts, call.arguments[1]);
    const isAmbient = f.project.lints && action && isClosure(ts, action) && returnsAmbient(f, action);
    return isAmbient ? views(operands[0]!.value.filter(isOwner), true) : NOTHING;
  }
  if (isOurs)
    return !operands.some((_, index) => types.isFunction(facts.typeOf(call.arguments[index]!))) &&
      call.arguments[0] &&
      types.isAllocator(facts.typeOf(call.arguments[0]))
      ? views(operands[0]!.value.filter(isOwner))
      : NOTHING;
  if (!types.isView(type) || !declaration) return NOTHING;
  // A function of the project's own may allocate from an allocator that it is passed, or narrow a view.
  const bodies = f.project.lints ? f.project.hierarchy.bodiesOf(declaration) : [];
  return operands.flatMap(({ value }, index) => {
    const passesOn = bodies.some((body) => returnsViewOf(f, body, index));
    return passesOn
      ? views(
          value.filter((link) => isOwner(link) || isMemory(link)),
          true,
        )
      : [];
  });
}

/** Whether a function may return an array from the ambient region, its own or one that a callee gives it. */
function returnsAmbient(f: Frame, body: TS.FunctionLikeDeclaration): boolean {
  const { ts, facts, project } = f;
  const isAmbient = (written: TS.Expression): boolean => {
    const node = unwrap(ts, written);
    const declaration = ts.isIdentifier(node) ? facts.declarationOf(node) : undefined;
    if (declaration && ts.isVariableDeclaration(declaration) && contains(body, declaration)) {
      const isConstant = declaration.parent.flags & ts.NodeFlags.Const && declaration.end <= node.pos;
      return !!isConstant && declaration.initializer !== undefined && isAmbient(declaration.initializer);
    }
    if (!ts.isCallExpression(node)) return false;
    const callee = facts.calls.declarationOf(node);
    if (facts.vocabulary.declares(callee)) return callee!.name?.getText() === "ambientArray";
    const receiver = /^(fill|subarray|sort|reverse)$/.test(calleeName(ts, node)) && receiverOf(ts, node);
    return receiver ? isAmbient(receiver) : bodiesOf(project, node).some((inner) => returnsAmbient(f, inner));
  };
  return project.cached(returnsAmbient, body, false, () => returnedExpressions(ts, body.body!).some(isAmbient));
}

function returnsViewOf(f: Frame, body: TS.Node, index: number): boolean {
  const callee = f.project.callee(body);
  const parameter = callee?.parameters[index];
  return (
    parameter !== undefined &&
    callee!.results.some(({ value }) =>
      value.some((link) => link.resource === parameter && (isDirect(link) || link.via === "view")),
    )
  );
}
