// Evaluates an expression on one path, giving every path that it can end on.
import type TS from "typescript";
import { isAccess, isFunctionWithBody, unwrap } from "../../syntax.js";
import { call } from "./calls.js";
import { dereference, fork, NULLISH, step, TRUTHY, unknown } from "./machine.js";
import type { Branches, Machine, Outcome } from "./machine.js";
import { readProperty, readVariable, receivers, SKIPPED, store } from "./places.js";
import { AN_OBJECT, ANYTHING, condense, constant, constantOf, THIS, write } from "./state.js";
import type { Operator, State, Test, Value } from "./state.js";

const BOOLEAN = { ...AN_OBJECT, constants: [true, false], object: false };
const MIRRORED: Record<string, Operator> = { "<": ">", ">": "<", "<=": ">=", ">=": "<=", "===": "===", "==": "==" };

export function asBoolean({ yes, no }: Branches): Outcome[] {
  return [
    ...yes.map((state) => ({ state, value: constant(true) })),
    ...no.map((state) => ({ state, value: constant(false) })),
  ];
}

export const negated = ({ yes, no }: Branches): Branches => ({ yes: no, no: yes });

export function together(all: Branches[]): Branches {
  return { yes: condense(all.flatMap((one) => one.yes)), no: condense(all.flatMap((one) => one.no)) };
}

export function branch(machine: Machine, condition: TS.Expression, states: readonly State[]): Branches {
  const { ts } = machine.cx;
  const node = unwrap(ts, condition);
  const operator = ts.isBinaryExpression(node) && node.operatorToken.kind;
  if (operator === ts.SyntaxKind.AmpersandAmpersandToken || operator === ts.SyntaxKind.BarBarToken) {
    const orient = operator === ts.SyntaxKind.BarBarToken ? negated : (branches: Branches): Branches => branches;
    step(machine);
    const left = orient(branch(machine, (node as TS.BinaryExpression).left, states));
    const right = orient(branch(machine, (node as TS.BinaryExpression).right, left.yes));
    return orient(together([{ yes: [], no: left.no }, right]));
  }
  const outcomes = states.flatMap((state) => evaluate(machine, node, state));
  return together(outcomes.map((outcome) => fork(machine, node, outcome, TRUTHY)));
}

/** Forks on `left operator right`, where the operator is one of those without a `!`. */
export function compare(
  machine: Machine,
  node: TS.Node,
  state: State,
  left: Value,
  operator: Operator,
  right: Value,
): Branches {
  const [first, second] = [constantOf(left), constantOf(right)];
  if (second) return fork(machine, node, { state, value: left }, { operator, operand: second.value });
  if (first)
    return fork(machine, node, { state, value: right }, { operator: MIRRORED[operator]!, operand: first.value });
  // The same question gets the same answer, though nothing is learnt about either side.
  return fork(machine, node, { state, value: { id: `(${left.id}${operator}${right.id})`, domain: BOOLEAN } }, TRUTHY);
}

function comparison(machine: Machine, node: TS.BinaryExpression, text: string, state: State): Branches {
  const { ts } = machine.cx;
  const operator = text.replace("!", "=") as Operator;
  const orient = text.startsWith("!") ? negated : (branches: Branches): Branches => branches;
  const sides = [unwrap(ts, node.left), unwrap(ts, node.right)];
  const [typeOf, tag] = [sides.find(ts.isTypeOfExpression), sides.find(ts.isStringLiteralLike)];
  if (typeOf && tag && operator.startsWith("=")) {
    const test: Test = { operator: "typeof", operand: tag.text === "bigint" ? "number" : tag.text };
    return orient(together(evaluate(machine, typeOf.expression, state).map((one) => fork(machine, node, one, test))));
  }
  const all = evaluateAll(machine, sides, state);
  return orient(
    together(all.map(({ state, values }) => compare(machine, node, state, values[0]!, operator, values[1]!))),
  );
}

/** Forks on a question whose "yes" means that the value is there. Unless `exact`, "no" means nothing. */
export function presence(machine: Machine, node: TS.Node, outcome: Outcome, exact: boolean): Branches {
  if (exact) return negated(fork(machine, node, outcome, NULLISH));
  const { yes, no } = fork({ ...machine, tested: undefined }, node, outcome, NULLISH);
  return { yes: no, no: [...yes, ...no] };
}

function binary(machine: Machine, node: TS.BinaryExpression, state: State): Outcome[] {
  const { ts } = machine.cx;
  const { left, right, operatorToken } = node;
  const text = ts.tokenToString(operatorToken.kind)!;
  if (/^(?:[=!]==?|[<>]=?)$/.test(text)) return asBoolean(comparison(machine, node, text, state));
  const assign = (outcome: Outcome): Outcome[] =>
    store(machine, left, outcome, node).map((state) => ({ state, value: outcome.value }));
  if (text === "=") return evaluate(machine, right, state).flatMap(assign);
  return evaluate(machine, left, state).flatMap((first) => {
    if (text === ",") return evaluate(machine, right, first.state);
    if (text === "instanceof") {
      const exact = ts.isIdentifier(right) && machine.members.isInstance(left, right);
      return asBoolean(presence(machine, node, first, exact));
    }
    if (/^(?:&&|\|\||\?\?)=?$/.test(text)) {
      const branches = fork(machine, left, first, text[0] === "?" ? NULLISH : TRUTHY);
      const { yes, no } = text[0] === "|" ? negated(branches) : branches;
      const seconds = yes.flatMap((state) => evaluate(machine, right, state));
      const kept = no.map((state) => ({ state, value: first.value }));
      return [...kept, ...(text.endsWith("=") ? seconds.flatMap(assign) : seconds)];
    }
    const results = evaluate(machine, right, first.state).map(({ state }) => unknown(machine, state, node));
    return text.endsWith("=") ? results.flatMap(assign) : results;
  });
}

function unary(machine: Machine, node: TS.PrefixUnaryExpression | TS.PostfixUnaryExpression, state: State): Outcome[] {
  const text = machine.cx.ts.tokenToString(node.operator);
  if (text === "!") return asBoolean(negated(branch(machine, node.operand, [state])));
  return evaluate(machine, node.operand, state).flatMap(({ state }) => {
    const result = unknown(machine, state, node);
    if (text !== "++" && text !== "--") return [result];
    return store(machine, node.operand, result, node).map((state) => ({ state, value: result.value }));
  });
}

/** Evaluates expressions one after another. */
export function evaluateAll(
  machine: Machine,
  nodes: readonly TS.Expression[],
  state: State,
): { state: State; values: Value[] }[] {
  let paths = [{ state, values: [] as Value[] }];
  for (const node of nodes) {
    paths = paths.flatMap(({ state, values }) =>
      evaluate(machine, node, state).map((next) => ({ state: next.state, values: [...values, next.value] })),
    );
  }
  return paths;
}

/** An expression whose own result is not followed. Its operands still run. */
function opaque(machine: Machine, node: TS.Expression, state: State): Outcome[] {
  const { ts } = machine.cx;
  let states = [state];
  const visit = (child: TS.Node): void => {
    if (ts.isPropertyAssignment(child)) visit(child.initializer);
    else if (ts.isSpreadAssignment(child) || ts.isTemplateSpan(child)) visit(child.expression);
    else if (ts.isExpression(child)) {
      states = condense(states.flatMap((state) => evaluate(machine, child, state).map((outcome) => outcome.state)));
    }
  };
  if (!ts.isClassExpression(node)) ts.forEachChild(node, visit);
  if (ts.isAwaitExpression(node)) for (const state of states) machine.thrown.push({ state, certain: false });
  return states.map((state) => unknown(machine, state, node));
}

export function evaluate(machine: Machine, expression: TS.Expression, state: State): Outcome[] {
  const outcomes = outcomesOf(machine, expression, state);
  if (outcomes.length < 3) return outcomes;
  const byValue = new Map<string, Outcome[]>();
  for (const outcome of outcomes) {
    const key = outcome.value === SKIPPED ? "" : `${outcome.value.id} ${outcome.value.loss?.node.pos}`;
    byValue.set(key, [...(byValue.get(key) ?? []), outcome]);
  }
  return [...byValue.values()].flatMap((group) =>
    condense(group.map((outcome) => outcome.state)).map((state) => ({ state, value: group[0]!.value })),
  );
}

function outcomesOf(machine: Machine, expression: TS.Expression, state: State): Outcome[] {
  const { ts } = machine.cx;
  const node = unwrap(ts, expression);
  const just = (value: Value): Outcome[] => [{ state, value }];
  step(machine);
  if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword) return just(THIS);
  if (node.kind === ts.SyntaxKind.NullKeyword) return just(constant(null));
  if (ts.isIdentifier(node))
    return just(node.text === "undefined" ? constant(undefined) : readVariable(machine, node, state));
  if (isAccess(ts, node)) return receivers(machine, node, state).flatMap((owner) => readProperty(machine, node, owner));
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return call(machine, node, state);
  if (ts.isBinaryExpression(node)) return binary(machine, node, state);
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return unary(machine, node, state);
  if (isFunctionWithBody(ts, node)) return just({ id: `@${node.pos}`, domain: AN_OBJECT, closure: node });
  if (ts.isConditionalExpression(node)) {
    const { yes, no } = branch(machine, node.condition, [state]);
    return [
      ...yes.flatMap((state) => evaluate(machine, node.whenTrue, state)),
      ...no.flatMap((state) => evaluate(machine, node.whenFalse, state)),
    ];
  }
  if (ts.isDeleteExpression(node)) {
    const states = store(machine, node.expression, { state, value: constant(undefined) }, node);
    return states.map((state) => ({ state, value: constant(true) }));
  }
  if (ts.isSpreadElement(node)) {
    const states = evaluate(machine, node.expression, state).flatMap((one) =>
      dereference(machine, node.expression, one),
    );
    return states.map((state) => unknown(machine, state, node, ANYTHING));
  }
  if (ts.isArrayLiteralExpression(node) && node.elements.length === 0) {
    const { state: after, value } = unknown(machine, state, node, AN_OBJECT);
    return [{ state: write(after, `${value.id}.length`, constant(0)), value }];
  }
  return opaque(machine, node, state);
}
