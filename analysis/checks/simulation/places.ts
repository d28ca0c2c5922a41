// Reads and writes of variables and properties.
import type TS from "typescript";
import { isAccess, isFunctionWithBody, unwrap } from "../../syntax.js";
import { invoke } from "./calls.js";
import { evaluate } from "./expressions.js";
import { dereference, fork, initial, loss, NULLISH, unknown, type Machine, type Outcome } from "./machine.js";
import { ANYTHING, constant, constantOf, THIS, write, type State, type Value } from "./state.js";

/** What an optional chain gives once a link is absent, so that the later links are skipped. */
export const SKIPPED: Value = constant(undefined);

const variables = new WeakMap<object, string>();
let variableCount = 0;

function variableSlot({ cx }: Machine, name: TS.Identifier): string {
  const symbol = cx.facts.symbolOf(name) ?? name;
  if (!variables.has(symbol)) variables.set(symbol, `$${variableCount++}`);
  return variables.get(symbol)!;
}

export function keyOf({ cx }: Machine, access: TS.AccessExpression): string {
  if (cx.ts.isElementAccessExpression(access)) {
    const key = access.argumentExpression;
    return cx.ts.isStringLiteralLike(key) ? key.text : `[${key.getText()}]`;
  }
  // A subclass may have a private field of the same name.
  const isPrivate = cx.ts.isPrivateIdentifier(access.name);
  return isPrivate ? `${access.name.text}:${cx.facts.declarationOf(access)?.pos}` : access.name.text;
}

/** Evaluates what stands before the dot or the arguments. Paths on which an optional chain ends give `SKIPPED`. */
export function receivers(machine: Machine, link: TS.AccessExpression | TS.CallExpression, state: State): Outcome[] {
  return evaluate(machine, link.expression, state).flatMap((outcome) => {
    const { value } = outcome;
    if (value === SKIPPED && machine.cx.ts.isOptionalChain(link)) return [outcome];
    if (!link.questionDotToken)
      return dereference(machine, link.expression, outcome).map((state) => ({ state, value }));
    const { yes, no } = fork(machine, link.expression, outcome, NULLISH);
    return [...yes.map((state) => ({ state, value: SKIPPED })), ...no.map((state) => ({ state, value }))];
  });
}

/** The declarations that a member of `this` or of `super` has. */
export function declarationsAt(machine: Machine, access: TS.AccessExpression): readonly TS.Declaration[] {
  const symbol = machine.cx.facts.symbolOf(access);
  if (access.expression.kind === machine.cx.ts.SyntaxKind.SuperKeyword) return symbol?.declarations ?? [];
  return machine.members.dispatch(machine.record, symbol);
}

export function readProperty(
  machine: Machine,
  access: TS.AccessExpression,
  { state, value: owner }: Outcome,
): Outcome[] {
  const { ts } = machine.cx;
  if (owner === SKIPPED) return [{ state, value: SKIPPED }];
  const getter = owner.id === THIS.id && declarationsAt(machine, access).find(ts.isGetAccessorDeclaration);
  if (getter) return invoke(machine, access, getter, [], state);
  const key = keyOf(machine, access);
  const written = state.slots.get(`${owner.id}.${key}`);
  return [{ state, value: written ?? initial(state, owner, key, machine.members.declaredDomain(access)) }];
}

export function readVariable(machine: Machine, name: TS.Identifier, state: State): Value {
  const slot = variableSlot(machine, name);
  return state.slots.get(slot) ?? { id: slot, domain: machine.members.declaredDomain(name) };
}

/** The name that messages give a field. */
export function fieldName(machine: Machine, access: TS.AccessExpression): string {
  return machine.cx.ts.isPropertyAccessExpression(access) ? access.name.text : keyOf(machine, access);
}

/** Stores without evaluating a right-hand side. `by` is the expression to blame if this clears a field. */
export function store(machine: Machine, target: TS.Expression, { state, value }: Outcome, by: TS.Node): State[] {
  const { ts } = machine.cx;
  const place = unwrap(ts, target);
  if (ts.isIdentifier(place)) return [write(state, variableSlot(machine, place), value)];
  if (!isAccess(ts, place)) return storePattern(machine, place, state, by);
  return receivers(machine, place, state).flatMap(({ state, value: owner }) => {
    const setter = owner.id === THIS.id && declarationsAt(machine, place).find(ts.isSetAccessorDeclaration);
    if (setter) return invoke(machine, by, setter, [value], state).map((outcome) => outcome.state);
    const known = constantOf(value);
    const key = keyOf(machine, place);
    const slot = `${owner.id}.${key}`;
    // `destroy(this.file); this.file = undefined` is one loss, which began with the first statement.
    const earlier = state.slots.get(slot)?.loss;
    const isEmpty = (known && known.value == null) || state.slots.get(`${value.id}.length`)?.id === constant(0).id;
    const stored: Value = { id: value.id, domain: value.domain, closure: value.closure };
    if (isEmpty && earlier && earlier.how !== "disposed") stored.loss = { ...earlier, required: false };
    else if (isEmpty) stored.loss = loss(machine, "cleared", fieldName(machine, place), by);
    else if (key === "length" && known?.value === 0) stored.loss = emptied(machine, place.expression, by);
    return [write(state, slot, stored)];
  });
}

export function emptied(machine: Machine, collection: TS.Expression, by: TS.Node): Value["loss"] {
  const place = unwrap(machine.cx.ts, collection);
  return loss(machine, "cleared", isAccess(machine.cx.ts, place) ? fieldName(machine, place) : place.getText(), by);
}

function storePattern(machine: Machine, pattern: TS.Node, state: State, by: TS.Node): State[] {
  const { ts } = machine.cx;
  let states = [state];
  const visit = (node: TS.Node): void => {
    if (isAccess(ts, node) || ts.isIdentifier(node)) {
      states = states.flatMap((state) => store(machine, node, unknown(machine, state, node, ANYTHING), by));
    } else if (ts.isPropertyAssignment(node)) visit(node.initializer);
    else if (ts.isBinaryExpression(node)) visit(node.left);
    else if (!isFunctionWithBody(ts, node)) ts.forEachChild(node, visit);
  };
  visit(pattern);
  return states;
}

/** Gives a declared variable, or those of a pattern, their values. */
export function bind(machine: Machine, name: TS.BindingName, outcome: Outcome): State[] {
  const { ts } = machine.cx;
  const { value } = outcome;
  if (ts.isIdentifier(name)) return [write(outcome.state, variableSlot(machine, name), value)];
  let states = dereference(machine, name.parent, outcome);
  for (const element of name.elements) {
    if (!ts.isBindingElement(element)) continue;
    const key = element.propertyName ?? element.name;
    const isPlain = ts.isObjectBindingPattern(name) && ts.isIdentifier(key) && !element.initializer;
    const property = isPlain && !element.dotDotDotToken && machine.members.propertyOf(element, key.text);
    states = states.flatMap((state) => {
      if (!property) return bind(machine, element.name, unknown(machine, state, element.name, ANYTHING));
      const getter = value.id === THIS.id && property.declarations?.find(ts.isGetAccessorDeclaration);
      if (getter) return invoke(machine, element, getter, [], state).flatMap((got) => bind(machine, element.name, got));
      const written = state.slots.get(`${value.id}.${property.name}`);
      const read = written ?? initial(state, value, property.name, machine.members.domainOfSymbol(property));
      return bind(machine, element.name, { state, value: read });
    });
  }
  return states;
}
