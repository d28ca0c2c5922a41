// Calls: intrinsics, assertions, the record's own methods and helpers, and code that cannot be seen.
import type TS from "typescript";
import { hasModifier, isAccess, isFunctionWithBody, unwrap } from "../../syntax.js";
import { asBoolean, compare, evaluate, evaluateAll, negated, presence } from "./expressions.js";
import { forget, fork, initial, loss, NULLISH, TRUTHY, unknown, use, type Machine, type Outcome } from "./machine.js";
import { bind, declarationsAt, emptied, fieldName, keyOf, readProperty, receivers, SKIPPED } from "./places.js";
import { AN_OBJECT, ANYTHING, condense, constant, erase, THIS, write, type State, type Value } from "./state.js";
import { runBody } from "./statements.js";

const DEEPEST_CALL = 8;
/** Marks a path on which the record has destroyed itself. */
export const DEAD = "dead";

type Invocation = TS.CallExpression | TS.NewExpression;

/** The function that a declaration is or is initialised with. */
export function functionOf(ts: typeof TS, node: TS.Node): TS.FunctionLikeDeclaration | undefined {
  const holds = ts.isPropertyDeclaration(node) || ts.isVariableDeclaration(node);
  const value = holds ? node.initializer && unwrap(ts, node.initializer) : node;
  return value && isFunctionWithBody(ts, value) ? value : undefined;
}

export function invoke(
  machine: Machine,
  at: TS.Node,
  callee: TS.FunctionLikeDeclaration,
  values: Value[],
  state: State,
): Outcome[] {
  if (!callee.body || callee.asteriskToken || machine.running.has(callee) || machine.running.size > DEEPEST_CALL) {
    return [unknown(machine, forget(machine, state, THIS, at), at, ANYTHING)];
  }
  const { ts } = machine.cx;
  machine.running.add(callee);
  // A closure's body is part of the method that it is written in.
  const isInline = ts.findAncestor(callee.parent, (node) => machine.running.has(node)) !== undefined;
  if (!isInline) machine.calls.push(at);
  let states = [state];
  callee.parameters
    .filter((parameter) => parameter.name.getText() !== "this")
    .forEach((parameter, index) => {
      const value = !parameter.initializer && !parameter.dotDotDotToken && values[index];
      states = states.flatMap((state) =>
        bind(machine, parameter.name, value ? { state, value } : unknown(machine, state, parameter.name)),
      );
    });
  const outcomes = runBody(machine, callee.body, states);
  if (!isInline) machine.calls.pop();
  machine.running.delete(callee);
  const isAsync = hasModifier(ts, callee, ts.SyntaxKind.AsyncKeyword);
  return outcomes.map((outcome) => {
    const after = erase(outcome.state, (slot) => slot.startsWith("$") && !state.slots.has(slot));
    return isAsync ? unknown(machine, after, at, AN_OBJECT) : { state: after, value: outcome.value };
  });
}

/** A callback may run now, later or never. What it restores counts as restored, and what it loses as lost. */
function handOver(machine: Machine, at: TS.Node, closure: TS.FunctionLikeDeclaration, state: State): State[] {
  const thrown = machine.thrown;
  machine.thrown = [];
  const ran = invoke(machine, at, closure, [], state).map((outcome) => outcome.state);
  machine.thrown = thrown;
  let notYet = state;
  const losing = ran.filter((after) =>
    [...after.slots].some(([slot, value]) => value.loss && value !== state.slots.get(slot)),
  );
  for (const [slot, value] of ran.flatMap((after) => [...after.slots])) {
    if (value.loss || value === state.slots.get(slot)) continue;
    notYet = write(write(notYet, slot, { id: `@${closure.pos}${slot}`, domain: ANYTHING }), `restored ${slot}`, THIS);
  }
  return [notYet, ...losing];
}

function giveUp(machine: Machine, node: TS.CallExpression, how: "moved" | "destroyed", state: State): Outcome[] {
  const { ts, facts } = machine.cx;
  const place = unwrap(ts, node.arguments[0]!);
  if (!isAccess(ts, place)) return evaluate(machine, place, state);
  const required = !facts.admitsUndefined(facts.declaredTypeOf(place));
  const gone = { ...constant(undefined), loss: loss(machine, how, fieldName(machine, place), node, required) };
  return receivers(machine, place, state).flatMap((owner) =>
    readProperty(machine, place, owner).map(({ state, value }) => ({
      state: owner.value.id === THIS.id ? write(state, `this.${keyOf(machine, place)}`, gone) : state,
      value: how === "moved" ? value : { id: `@${node.pos}`, domain: ANYTHING },
    })),
  );
}

function dispose(machine: Machine, node: TS.Node, { state, value }: Outcome): State {
  if (value.id === THIS.id) return write(state, DEAD, THIS);
  const slot = [...state.slots].find(([slot, held]) => /^this\.[^.]+$/.test(slot) && held.id === value.id)?.[0];
  const unwritten = /^this\.[^.@]+/.exec(value.id)?.[0];
  const field = slot ?? (value.id.replace(/@\d+$/, "") === unwritten && !state.slots.has(unwritten) ? unwritten : "");
  const name = field.slice("this.".length).replace(/:\d+$/, "");
  return field ? write(state, field, { ...value, loss: loss(machine, "disposed", name, node) }) : state;
}

/** Follows a call that asks something about its arguments, or insists on it. */
function question(machine: Machine, node: TS.CallExpression, values: Value[], state: State): Outcome[] | undefined {
  const { ts, facts } = machine.cx;
  const [first, second] = values;
  if (!first) return undefined;
  const insist = ({ yes, no }: { yes: State[]; no: State[] }): Outcome[] => {
    for (const state of no) machine.thrown.push({ state, certain: false });
    return yes.map((state) => ({ state, value: constant(undefined) }));
  };
  const symbol = machine.cx.facts.symbolOf(node.expression);
  if (symbol?.name === "isDestroyed" && facts.vocabulary.recordKind(facts.typeOf(node.arguments[0]!))) {
    const domain = machine.members.domainAt(node);
    return [{ state, value: first.loss ? constant(true) : initial(state, first, "isDestroyed()", domain) }];
  }
  if (symbol?.name === "Boolean" && facts.isBuiltIn(node.expression)) {
    return asBoolean(fork(machine, node, { state, value: first }, TRUTHY));
  }
  const declaration = facts.calls.declarationOf(node);
  const name = declaration?.getSourceFile().isDeclarationFile && ts.getNameOfDeclaration(declaration)?.getText();
  const equality = /^(not)?(strict)?equal$/i.exec(name || "");
  if (equality && second && !machine.members.domainAt(node).constants.includes(true)) {
    const branches = compare(machine, node, state, first, equality[2] ? "===" : "==", second);
    return insist(equality[1] ? negated(branches) : branches);
  }
  const predicate = machine.members.predicateOf(node);
  if (!predicate?.says) return undefined;
  const subject = { state, value: values[predicate.index]! };
  if (predicate.says === "absent" && !predicate.exact) return undefined;
  const branches =
    predicate.says === "present"
      ? presence(machine, node, subject, predicate.exact)
      : fork(machine, node, subject, predicate.says === "truthy" ? TRUTHY : NULLISH);
  return predicate.asserts ? insist(branches) : asBoolean(branches);
}

/** A call whose body is not followed. It may throw, change what it is given, and run its callbacks. */
function unseen(
  machine: Machine,
  node: Invocation,
  receiver: Value | undefined,
  values: Value[],
  state: State,
): Outcome[] {
  const { ts, facts } = machine.cx;
  machine.thrown.push({ state, certain: false });
  let states = [state];
  values.forEach((value, index) => {
    const argument = node.arguments![index]!;
    if (value.loss?.required || ts.isNonNullExpression(argument)) use(machine, argument, { state, value });
    const { closure } = value;
    states = states.flatMap((state) =>
      closure ? handOver(machine, node, closure, state) : forget(machine, state, value, node),
    );
  });
  if (ts.isCallExpression(node) && machine.members.neverReturns(node)) return [];
  const callee = unwrap(ts, node.expression);
  if (!receiver || receiver.id === THIS.id || !isAccess(ts, callee)) {
    return condense(states).map((state) => unknown(machine, state, node));
  }
  const key = keyOf(machine, callee);
  return condense(states).map((before) => {
    let state = forget(machine, before, receiver, node);
    const special = ts.isElementAccessExpression(callee) && facts.vocabulary.specialKey(callee.argumentExpression);
    if (special === "dispose" || special === "asyncDispose") state = dispose(machine, node, { state, value: receiver });
    if (key === "clear" && facts.isBuiltIn(callee)) {
      state = write(state, `${receiver.id}.size`, { ...constant(0), loss: emptied(machine, callee.expression, node) });
    }
    // A query such as `isOpen()` gives one answer until something may have changed its receiver.
    const isQuery = values.length === 0 && receiver.id.startsWith("this");
    const domain = machine.members.domainAt(node);
    return isQuery
      ? { state, value: initial(before, receiver, `${key}()`, domain) }
      : unknown(machine, state, node, domain);
  });
}

function dispatch(machine: Machine, node: Invocation, { state, value: target }: Outcome, values: Value[]): Outcome[] {
  const { ts, facts } = machine.cx;
  const callee = unwrap(ts, node.expression);
  if (ts.isNewExpression(node)) return unseen(machine, node, undefined, values, state);
  const bodyIn = (declarations: readonly TS.Node[]): TS.FunctionLikeDeclaration | undefined =>
    declarations.map((declaration) => functionOf(ts, declaration)).find(Boolean);
  if (isAccess(ts, callee) && target.id === THIS.id) {
    const special = ts.isElementAccessExpression(callee) && facts.vocabulary.specialKey(callee.argumentExpression);
    if (special === "dispose" || special === "asyncDispose") return [unknown(machine, write(state, DEAD, THIS), node)];
    const declarations = declarationsAt(machine, callee);
    const method = bodyIn(declarations);
    if (method) return invoke(machine, node, method, values, state);
    // A library's base class knows nothing of this class's fields. An abstract method may set them.
    const isHook = declarations.some((one) => hasModifier(ts, one, ts.SyntaxKind.AbstractKeyword));
    return unseen(machine, node, target, values, isHook ? forget(machine, state, THIS, node) : state);
  }
  if (!isAccess(ts, callee) && target.closure) return invoke(machine, node, target.closure, values, state);
  const isAboutRecord = values.some((value) => value.id.startsWith("this") || value.loss);
  const helper =
    isAboutRecord && ts.isIdentifier(callee) && bodyIn(machine.cx.facts.symbolOf(callee)?.declarations ?? []);
  if (helper && helper.name?.getText() !== "isDestroyed") return invoke(machine, node, helper, values, state);
  return (
    question(machine, node, values, state) ??
    unseen(machine, node, isAccess(ts, callee) ? target : undefined, values, state)
  );
}

export function call(machine: Machine, node: Invocation, state: State): Outcome[] {
  const { ts, facts } = machine.cx;
  const intrinsic = node.arguments?.length === 1 && facts.calls.intrinsicOf(node);
  if (intrinsic === "move" || intrinsic === "leak" || intrinsic === "destroy") {
    return giveUp(machine, node as TS.CallExpression, intrinsic === "destroy" ? "destroyed" : "moved", state);
  }
  const callee = unwrap(ts, node.expression);
  let targets: Outcome[];
  if (ts.isNewExpression(node) || callee.kind === ts.SyntaxKind.ImportKeyword)
    targets = [{ state, value: constant(0) }];
  else targets = receivers(machine, isAccess(ts, callee) ? callee : node, state);
  return targets.flatMap((target) => {
    if (target.value === SKIPPED) return [target];
    return evaluateAll(machine, node.arguments ?? [], target.state).flatMap(({ state, values }) =>
      dispatch(machine, node, { state, value: target.value }, values),
    );
  });
}
