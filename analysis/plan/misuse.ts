// Finds intrinsics that are passed around instead of called, and destructors that are called by hand.
import type TS from "typescript";
import { isAccess, wrapped } from "../syntax.js";
import type { Planner } from "./planner.js";

const INTRINSIC_NAMES = ["move", "leak", "destroy", "own", "untilExit", "scratch", "destroyer", "scope"];

/** The names by which this file could refer to an intrinsic. */
export function intrinsicNames({ ts, facts, file }: Planner): Set<string> {
  const names = new Set(INTRINSIC_NAMES);
  for (const statement of file.statements) {
    const bindings = ts.isImportDeclaration(statement) && statement.importClause?.namedBindings;
    if (!bindings || !ts.isNamedImports(bindings)) continue;
    for (const { name } of bindings.elements) {
      if (INTRINSIC_NAMES.includes(facts.vocabulary.nameOf(facts.symbolOf(name)) ?? "")) names.add(name.text);
    }
  }
  return names;
}

export function checkIntrinsicReference(planner: Planner, node: TS.Identifier): void {
  const { ts, facts } = planner;
  const { parent } = node;
  const isMember = ts.isPropertyAccessExpression(parent) && parent.name === node;
  if (!isMember && !ts.isShorthandPropertyAssignment(parent) && (parent as TS.NamedDeclaration).name === node) return;
  if (ts.isImportSpecifier(parent) || ts.isExportSpecifier(parent) || ts.isBindingElement(parent)) return;
  let use = wrapped(ts, isMember ? parent : node);
  const isCalled = (): boolean => ts.isCallExpression(use.parent) && use.parent.expression === use;
  if (isCalled() || ts.findAncestor(node, ts.isTypeQueryNode)) return;
  const symbol = facts.symbolOf(node);
  const name =
    symbol?.valueDeclaration && !ts.isClassElement(symbol.valueDeclaration) && facts.vocabulary.nameOf(symbol);
  if (!name || !INTRINSIC_NAMES.includes(name)) return;
  if (name === "scope" && isAccess(ts, use.parent)) use = wrapped(ts, use.parent);
  if (isCalled()) return;
  planner.report(
    "valid-usage",
    use,
    `'${name}' is rewritten where it is called, so it cannot be used as a value. Call it directly.`,
  );
}

export function checkDestructorCall(planner: Planner, node: TS.ElementAccessExpression): void {
  const { ts, facts } = planner;
  const use = wrapped(ts, node).parent;
  const isCalled = ts.isCallExpression(use) ? use.expression === wrapped(ts, node) : ts.isPropertyAccessExpression(use);
  if (!isCalled || facts.vocabulary.specialKey(node.argumentExpression) !== "destructor") return;
  planner.report(
    "no-invalid-destroy",
    node,
    node.expression.kind === ts.SyntaxKind.SuperKeyword
      ? "The chain runs the destructor of each base itself, so this one would run twice. Remove the call."
      : "Calling [destructor] skips the fields, and the chain runs it again later. Write destroy(…) instead.",
  );
}
