// Splits the state at a condition into the one where it holds and the one where it does not.
import type TS from "typescript";
import { isAccess, unwrap } from "../syntax.js";
import { evaluate } from "./expressions.js";
import type { Frame } from "./frame.js";
import { dropLoose, handOn, type Operand } from "./lifetime.js";
import { isDirect, LIVE, NOTHING, union, type Flag, type Slot, type Value } from "./model.js";
import { locate, read } from "./places.js";
import { assume, join, Paths, type State } from "./state.js";
import { isNullish } from "./syntax.js";

export interface Branches {
  ifTrue: State | undefined;
  ifFalse: State | undefined;
  value: Value;
}

const MAX_KEY = 80;
const IS_DEAD = /^(is|has)?(disposed|destroyed|closed|ended|released)$/i;

const flipped = ({ ifTrue, ifFalse }: Branches): Branches => ({ ifTrue: ifFalse, ifFalse: ifTrue, value: NOTHING });

function split(flag: Slot<Flag> | undefined, branches: Branches): Branches {
  if (!flag) return branches;
  const { ifTrue, ifFalse, value } = branches;
  return { ifTrue: ifTrue && assume(ifTrue, flag, true), ifFalse: ifFalse && assume(ifFalse, flag, false), value };
}

function within(f: Frame, state: State | undefined, change: () => void): State | undefined {
  f.state = state;
  if (state) change();
  return f.state;
}

/** The place holds nothing here, so there is nothing to destroy. */
function markEmpty(f: Frame, { place, value }: Operand): void {
  for (const link of value) if (isDirect(link) && !link.vague) f.mark(link.resource, 0);
  if (place)
    f.update(place, {
      links: NOTHING,
      empty: true,
      gone: f.get(place).gone?.how === "moved" ? f.get(place).gone : undefined,
    });
}

function testPresence(f: Frame, node: TS.Expression): Branches {
  const operand = read(f, node);
  const { place, value } = operand;
  if (place) place.tested = true;
  const flag = place && !place.volatile && !place.resource.many ? f.truthOf(place) : undefined;
  const { ifTrue, ifFalse } = split(flag, { ifTrue: f.state, ifFalse: f.state, value });
  return {
    ifTrue: within(f, ifTrue, () => {
      if (place && f.get(place).gone?.how === "emptied") f.update(place, { gone: undefined });
    }),
    ifFalse: within(f, ifFalse, () => markEmpty(f, operand)),
    value,
  };
}

/** A test such as `if (!file.closed)`: where it says that the value is destroyed, there is no more to do. */
function testLiveness(f: Frame, subject: TS.Expression, node: TS.Expression): Branches {
  evaluate(f, node);
  const { state } = f;
  const place = f.ts.isIdentifier(subject) ? f.variable(subject.text, subject) : undefined;
  const operand = place ? { place, value: f.get(place).links } : quietly(f, subject);
  const settle = (isDead: boolean) => (): void => {
    for (const { resource } of operand.value.filter(isDirect))
      f.mark(resource, isDead ? 0 : f.get(resource).bits & LIVE);
    if (operand.place && f.get(operand.place).gone?.how === "disposed") f.update(operand.place, { gone: undefined });
  };
  return { ifTrue: within(f, state, settle(true)), ifFalse: within(f, state, settle(false)), value: NOTHING };
}

function quietly(f: Frame, node: TS.Expression): Operand {
  return f.ts.isPropertyAccessExpression(node) && node.expression.kind === f.ts.SyntaxKind.ThisKeyword
    ? locate(f, node)
    : { value: NOTHING };
}

function livenessSubject({ ts }: Frame, node: TS.Expression): TS.Expression | undefined {
  const asked = ts.isCallExpression(node) ? node.expression : node;
  if (
    ts.isCallExpression(node) &&
    node.arguments.length === 1 &&
    ts.isIdentifier(asked) &&
    asked.text === "isDestroyed"
  )
    return node.arguments[0];
  const isOfThis = isAccess(ts, asked) && asked.expression.kind === ts.SyntaxKind.ThisKeyword;
  return ts.isPropertyAccessExpression(asked) && !isOfThis && IS_DEAD.test(asked.name.text)
    ? unwrap(ts, asked.expression)
    : undefined;
}

/** The flag of a condition that has no effects, so that testing it again gives the same answer. */
function flagOf(f: Frame, node: TS.Expression): Slot<Flag> | undefined {
  if (node.end - node.pos > MAX_KEY) return undefined;
  const text = f.file.text.slice(node.pos, node.end).replace(/\s/g, "");
  if (/[\w>]\(|\+\+|--|[^=!<>]=[^=]|await/.test(text)) return undefined;
  const isComparison = f.ts.isBinaryExpression(node) && !/&&|\|\|/.test(text);
  const first =
    f.ts.isBinaryExpression(node) && f.ts.isIdentifier(node.left) ? f.variable(node.left.text, node.left).version : 0;
  return f.flag(`${first}:${isComparison ? text.replace("!=", "==") : text}`);
}

/** `a && b && c`, `a || b || c` and `a ?? b ?? c`, without recursion along the chain. */
function shortCircuit(f: Frame, node: TS.BinaryExpression): Branches {
  const { ts } = f;
  const operator = node.operatorToken.kind;
  const operands: TS.Expression[] = [];
  let left: TS.Expression = node;
  for (; ts.isBinaryExpression(left) && left.operatorToken.kind === operator; left = left.left)
    operands.push(left.right);
  operands.push(left);
  const isAnd = operator === ts.SyntaxKind.AmpersandAmpersandToken;
  const decided = new Paths(f.slots);
  let value = NOTHING;
  for (const operand of operands.reverse()) {
    const branches = condition(f, operand);
    if (!isAnd || operand === node.right) value = union(value, branches.value);
    decided.add(isAnd ? branches.ifFalse : branches.ifTrue);
    f.state = isAnd ? branches.ifTrue : branches.ifFalse;
  }
  const [early, last] = [decided.joined(), f.state];
  return isAnd ? { ifTrue: last, ifFalse: early, value } : { ifTrue: early, ifFalse: last, value };
}

export function isShortCircuit({ ts }: Frame, { operatorToken: { kind } }: TS.BinaryExpression): boolean {
  const { SyntaxKind } = ts;
  return (
    kind === SyntaxKind.AmpersandAmpersandToken ||
    kind === SyntaxKind.BarBarToken ||
    kind === SyntaxKind.QuestionQuestionToken
  );
}

function comparison(f: Frame, node: TS.BinaryExpression): Branches {
  const { ts } = f;
  const { SyntaxKind } = ts;
  const { kind } = node.operatorToken;
  const isUnequal = kind === SyntaxKind.ExclamationEqualsToken || kind === SyntaxKind.ExclamationEqualsEqualsToken;
  const isEquality = isUnequal || kind === SyntaxKind.EqualsEqualsToken || kind === SyntaxKind.EqualsEqualsEqualsToken;
  let equal: Branches;
  const left = unwrap(ts, node.left);
  if (isEquality && isNullish(ts, node.right)) equal = flipped(condition(f, left));
  else if (isEquality && isNullish(ts, left)) equal = flipped(condition(f, node.right));
  else if (isEquality && ts.isTypeOfExpression(left) && /^.undefined.$/.test(node.right.getText())) {
    equal = flipped(condition(f, left.expression));
  } else if (isEquality) {
    const sides = [evaluate(f, node.left), evaluate(f, node.right)];
    equal = split(flagOf(f, node), { ifTrue: f.state, ifFalse: f.state, value: NOTHING });
    // Where a value turns out to be one that is held elsewhere, it is that holder's.
    const isSame =
      f.project.lints &&
      sides.every((side) => side.some(isDirect)) &&
      sides.every((_, index) => f.kindAt(index ? node.right : left));
    if (isSame) equal.ifTrue = within(f, equal.ifTrue, () => sides.forEach((side) => handOn(f, side, undefined)));
  } else {
    const value = evaluate(f, node);
    if (kind === SyntaxKind.EqualsToken && ts.isIdentifier(left)) return testPresence(f, left);
    return split(flagOf(f, node), { ifTrue: f.state, ifFalse: f.state, value });
  }
  return isUnequal ? flipped(equal) : equal;
}

export function condition(f: Frame, expression: TS.Expression): Branches {
  const { ts } = f;
  const node = unwrap(ts, expression);
  if (!f.state) return { ifTrue: undefined, ifFalse: undefined, value: NOTHING };
  if (node.kind === ts.SyntaxKind.TrueKeyword) return { ifTrue: f.state, ifFalse: undefined, value: NOTHING };
  if (node.kind === ts.SyntaxKind.FalseKeyword) return { ifTrue: undefined, ifFalse: f.state, value: NOTHING };
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken)
    return flipped(condition(f, node.operand));
  if (ts.isBinaryExpression(node))
    return isShortCircuit(f, node) ? split(flagOf(f, node), shortCircuit(f, node)) : comparison(f, node);
  const subject = livenessSubject(f, node);
  return subject ? testLiveness(f, subject, node) : testPresence(f, expression);
}

/** The condition of a statement, which is a full expression. */
export function test(f: Frame, expression: TS.Expression): Branches {
  const start = f.loose.length;
  const { ifTrue, ifFalse, value } = condition(f, expression);
  const finish = (): void => dropLoose(f, start);
  const branches = { ifTrue: within(f, ifTrue, finish), ifFalse: within(f, ifFalse, finish), value };
  f.loose.length = start;
  return branches;
}

/** Evaluates an expression that branches, for its value. */
export function rejoined(f: Frame, node: TS.Expression): Value {
  const { ifTrue, ifFalse, value } = condition(f, node);
  f.state = join(f.slots, ifTrue, ifFalse);
  return value;
}
