// An invariant that moves, destroys or assigns, itself or through the record's other members.
import type TS from "typescript";
import { where } from "../../finding.js";
import { forEachDescendant, isAccess, unwrap } from "../../syntax.js";
import type { Members } from "../../types/members.js";
import { functionOf } from "../simulation/calls.js";
import type { Subject } from "./subject.js";

const MUTATORS = /^(?:push|pop|shift|unshift|splice|sort|reverse|fill|copyWithin|add|set|delete|clear)$/;

interface Effect {
  node: TS.Node;
  does: string;
}

/** Whether a place is outside `code`: a variable declared elsewhere, or part of what `this` or such a variable holds. */
function isShared(subject: Subject, code: TS.Node, target: TS.Expression, asObject: boolean, depth = 0): boolean {
  const { ts, facts } = subject.cx;
  const place = unwrap(ts, target);
  if (place.kind === ts.SyntaxKind.ThisKeyword) return true;
  if (isAccess(ts, place)) return isShared(subject, code, place.expression, true, depth);
  if (ts.isArrayLiteralExpression(place) || ts.isObjectLiteralExpression(place)) {
    const parts = ts.isArrayLiteralExpression(place) ? place.elements : place.properties;
    const targets = parts
      .map((part) => (ts.isPropertyAssignment(part) ? part.initializer : part))
      .filter(ts.isExpression);
    return !asObject && targets.some((part) => isShared(subject, code, part, false, depth));
  }
  const declaration = ts.isIdentifier(place) && facts.declarationOf(place);
  if (!declaration) return false;
  if (!ts.findAncestor(declaration, (ancestor) => ancestor === code)) return true;
  const variable = ts.findAncestor(
    declaration,
    (node) => !ts.isBindingElement(node) && !ts.isObjectBindingPattern(node),
  );
  if (!asObject || depth > 8 || !variable || !ts.isVariableDeclaration(variable)) return false;
  const statement = variable.parent.parent;
  const source = ts.isForOfStatement(statement) ? statement.expression : variable.initializer;
  return source !== undefined && isShared(subject, code, source, true, depth + 1);
}

function effectOf(subject: Subject, code: TS.Node, node: TS.Node): string | undefined {
  const { ts, facts } = subject.cx;
  const { SyntaxKind } = ts;
  const changes = (verb: string, place: TS.Expression | undefined, asObject = false): string | undefined =>
    place && isShared(subject, code, place, asObject) ? `${verb} '${place.getText()}'` : undefined;
  if (ts.isBinaryExpression(node)) {
    const { kind } = node.operatorToken;
    return kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment
      ? changes("assigns", node.left)
      : undefined;
  }
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    const counts = node.operator === SyntaxKind.PlusPlusToken || node.operator === SyntaxKind.MinusMinusToken;
    return counts ? changes("assigns", node.operand) : undefined;
  }
  if (ts.isDeleteExpression(node)) return changes("deletes", node.expression);
  if (!ts.isCallExpression(node)) return undefined;
  const intrinsic = facts.calls.intrinsicOf(node);
  if (intrinsic === "move" || intrinsic === "leak") return changes("moves", node.arguments[0]);
  if (intrinsic === "destroy") return changes("destroys", node.arguments[0]);
  const callee = unwrap(ts, node.expression);
  if (ts.isElementAccessExpression(callee)) {
    const isDispose = /ispose$/.test(facts.vocabulary.specialKey(callee.argumentExpression) ?? "");
    return isDispose ? changes("destroys", callee.expression, true) : undefined;
  }
  if (!ts.isPropertyAccessExpression(callee) || !facts.isBuiltIn(callee)) return undefined;
  if (callee.getText() === "Object.assign") return changes("assigns to", node.arguments[0], true);
  return MUTATORS.test(callee.name.text) ? changes("changes", callee.expression, true) : undefined;
}

export function checkSideEffects(subject: Subject, members: Members): void {
  const { cx, node: record } = subject;
  const { ts, facts } = cx;
  const seen = new Map<TS.Node, Effect | undefined>();

  /** The effects in a function, each with the place in that function that leads to it. */
  function effectsIn(code: TS.FunctionLikeDeclaration): [site: TS.Node, effect: Effect][] {
    const found: [TS.Node, Effect][] = [];
    forEachDescendant(ts, code, (node) => {
      const does = effectOf(subject, code, node);
      if (does) found.push([node, { node, does }]);
      if (does || ts.isClassLike(node)) return false;
      if (!isAccess(ts, node) || node.expression.kind !== ts.SyntaxKind.ThisKeyword) return true;
      for (const declaration of members.dispatch(record, facts.symbolOf(node))) {
        const helper = !ts.isSetAccessorDeclaration(declaration) && functionOf(ts, declaration);
        if (!helper) continue;
        if (!seen.has(helper)) seen.set(helper, undefined).set(helper, effectsIn(helper)[0]?.[1]);
        if (seen.get(helper)) found.push([node, seen.get(helper)!]);
      }
      return true;
    });
    return found;
  }

  for (const { member, code } of subject.invariants) {
    for (const [site, effect] of member.parent === record ? effectsIn(code) : []) {
      const through = site === effect.node ? "" : ` through '${site.getText()}' (${where(effect.node, site)})`;
      cx.report({
        rule: "no-invariant-conflict",
        node: site,
        optedIn: true,
        message:
          `The invariant ${effect.does}${through}. It runs around every public call, and never with \`guards: false\`, ` +
          "so it must only read. Make the change in a method.",
      });
    }
  }
}
