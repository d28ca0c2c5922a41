// Evaluates expressions to the resources that they are, hold or depend on.
import type TS from "typescript";
import { hasModifier, isAccess, isFunctionWithBody, isTransparent, unwrap } from "../syntax.js";
import { evaluateAssignment, evaluateDelete } from "./assignments.js";
import { evaluateCall } from "./calls.js";
import { closureValue } from "./closures.js";
import { condition, isShortCircuit, rejoined } from "./conditions.js";
import { checkAwaitedInVain } from "./floating.js";
import type { Frame } from "./frame.js";
import { acquire, fullExpression, handOn } from "./lifetime.js";
import { ANY_KEY, borrowed, isDirect, nested, NOTHING, union, type Value } from "./model.js";
import { elementOf, read } from "./places.js";
import { evaluateYield } from "./returns.js";
import { Paths, UNKNOWN } from "./state.js";
import { isStatic, keyOfName } from "./syntax.js";

export function evaluate(f: Frame, node: TS.Expression): Value {
  const { ts } = f;
  if (!f.state) return NOTHING;
  if (ts.isIdentifier(node) || isAccess(ts, node) || node.kind === ts.SyntaxKind.ThisKeyword)
    return read(f, node).value;
  if (ts.isCallExpression(node) || ts.isNewExpression(node)) return evaluateCall(f, node);
  if (ts.isLiteralExpression(node)) return NOTHING;
  if (ts.isBinaryExpression(node)) return evaluateBinary(f, node);
  if (isTransparent(ts, node)) return read(f, node).value;
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node)) return closureValue(f, node, true);
  if (ts.isAwaitExpression(node)) return evaluateAwait(f, node);
  if (ts.isObjectLiteralExpression(node)) return evaluateObject(f, node);
  if (ts.isArrayLiteralExpression(node)) return evaluateArray(f, node);
  if (ts.isConditionalExpression(node)) return evaluateConditional(f, node);
  if (ts.isSpreadElement(node)) return elementOf(f, read(f, node.expression), node).value;
  if (ts.isYieldExpression(node)) return evaluateYield(f, node);
  if (ts.isClassExpression(node)) return evaluateClass(f, node);
  if (ts.isDeleteExpression(node)) evaluateDelete(f, node);
  else if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    const { place } = read(f, node.operand);
    if (place && (node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken)) {
      place.version++;
      f.set(f.truthOf(place), UNKNOWN);
      f.set(place, place.initial);
    }
  } else
    evaluateParts(
      f,
      node,
      ts.isTaggedTemplateExpression(node) ||
        ts.isJsxElement(node) ||
        ts.isJsxSelfClosingElement(node) ||
        ts.isJsxFragment(node),
    );
  return NOTHING;
}

/** For the constructs that give no resource. A tag or a component may keep what it is passed. */
function evaluateParts(f: Frame, node: TS.Node, keeps: boolean): void {
  const { ts } = f;
  ts.forEachChild(node, (child) => {
    if (ts.isTypeNode(child) || child === (node as TS.NamedDeclaration).name) return;
    const isWrapper =
      ts.isJsxExpression(child) ||
      ts.isJsxAttributes(child) ||
      ts.isJsxOpeningElement(child) ||
      ts.isTemplateExpression(child);
    if (isWrapper || !ts.isExpression(child)) return evaluateParts(f, child, keeps);
    const value = evaluate(f, child);
    if (keeps) handOn(f, value, { kind: "stored", node: child }, "other");
  });
}

function evaluateBinary(f: Frame, node: TS.BinaryExpression): Value {
  const { ts } = f;
  const isAssignment = ({ operatorToken: { kind } }: TS.BinaryExpression): boolean =>
    kind >= ts.SyntaxKind.FirstAssignment && kind <= ts.SyntaxKind.LastAssignment;
  if (isAssignment(node)) return evaluateAssignment(f, node);
  if (isShortCircuit(f, node)) return rejoined(f, node);
  // A long sum is a deep tree, so it is walked without recursion.
  const operands: TS.Expression[] = [];
  let left: TS.Expression = node;
  for (; ts.isBinaryExpression(left) && !isAssignment(left) && !isShortCircuit(f, left); left = left.left)
    operands.push(left.right);
  let value = ts.isPrivateIdentifier(left) ? NOTHING : evaluate(f, left);
  for (const operand of operands.reverse()) value = evaluate(f, operand);
  return node.operatorToken.kind === ts.SyntaxKind.CommaToken ? value : NOTHING;
}

function evaluateConditional(f: Frame, node: TS.ConditionalExpression): Value {
  const ends = new Paths(f.slots);
  let value = NOTHING;
  let rest: TS.Expression = node;
  for (; f.ts.isConditionalExpression(rest); rest = rest.whenFalse) {
    const { ifTrue, ifFalse } = condition(f, rest.condition);
    f.state = ifTrue;
    value = union(value, evaluate(f, rest.whenTrue));
    ends.add(f.state);
    f.state = ifFalse;
  }
  value = union(value, evaluate(f, rest));
  ends.add(f.state);
  f.state = ends.joined();
  return value;
}

function evaluateAwait(f: Frame, node: TS.AwaitExpression): Value {
  const value = evaluate(f, node.expression);
  f.awaits++;
  checkAwaitedInVain(f, node);
  // If the promise of a resource is rejected, there is no resource.
  if (!value.some(isDirect) && !f.ts.isCallExpression(unwrap(f.ts, node.expression))) f.mayThrow(node);
  for (const { from } of value) if (from) f.settled.add(from);
  return value.filter((link) => link.via !== "promise");
}

/** The links of a literal that come from one of its elements. A slot whose type is `Ref` only borrows. */
function slot(f: Frame, element: TS.Expression, key: string): Value {
  let value = evaluate(f, element);
  if (value.length === 0) return value;
  for (const link of value) if (link.via === "is") link.resource.stranded = true;
  if (f.project.optsIn && !f.ts.isSpreadElement(element) && value.some((link) => link.via === "is")) {
    const expected = f.facts.expectedTypeOf(element);
    if (f.types.isRef(expected && !f.types.isOpen(expected) ? expected : f.facts.typeOf(element)))
      value = borrowed(value);
  }
  return nested(
    value.map((link) => (link.path.length > 0 && link.at ? link : { ...link, at: element })),
    key,
  );
}

function evaluateArray(f: Frame, node: TS.ArrayLiteralExpression): Value {
  const isIndexed = !node.elements.some(f.ts.isSpreadElement);
  return node.elements.reduce(
    (value, element, index) => union(value, slot(f, element, isIndexed ? String(index) : ANY_KEY)),
    NOTHING,
  );
}

function evaluateObject(f: Frame, node: TS.ObjectLiteralExpression): Value {
  const { ts } = f;
  let value = NOTHING;
  let mayBeDisposable = false;
  for (const property of node.properties) {
    const key = keyOfName(ts, property.name);
    const isComputed = property.name !== undefined && ts.isComputedPropertyName(property.name);
    if (isComputed) evaluate(f, (property.name as TS.ComputedPropertyName).expression);
    mayBeDisposable ||= isComputed || f.project.settings.destroyMethods?.includes(key) === true;
    if (ts.isPropertyAssignment(property)) value = union(value, slot(f, property.initializer, key));
    else if (ts.isShorthandPropertyAssignment(property)) value = union(value, slot(f, property.name, key));
    else if (ts.isSpreadAssignment(property))
      value = union(
        value,
        evaluate(f, property.expression).map((link) => ({ ...link, vague: true })),
      );
    else if (isFunctionWithBody(ts, property)) value = union(value, closureValue(f, property, true));
  }
  const kind = mayBeDisposable ? f.kindAt(node) : undefined;
  if (!kind || kind.container) return value;
  // What a hand-written disposable holds is its own to release.
  handOn(f, value, { kind: "stored", node }, "owner");
  return union(acquire(f, node, kind), borrowed(value));
}

export function evaluateClass(f: Frame, node: TS.ClassLikeDeclaration): Value {
  const { ts } = f;
  if (hasModifier(ts, node, ts.SyntaxKind.DeclareKeyword)) return NOTHING;
  for (const member of node.members) {
    const initializer = ts.isPropertyDeclaration(member) && isStatic(ts, member) && member.initializer;
    if (initializer)
      fullExpression(f, () => handOn(f, evaluate(f, initializer), { kind: "stored", node: member }, "other"));
    else if (ts.isClassStaticBlockDeclaration(member)) closureValue(f, member);
  }
  return closureValue(f, node);
}
