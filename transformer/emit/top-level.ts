// Lowers the statements of a module or a namespace. Imports, exports and hoisted functions cannot go
// inside a `try`, so from the first `using` on each run of other code gets a `try` of its own, and
// is skipped once one has failed. Declarations stay where they are, with their temporal dead zone.
import type TS from "typescript";
import type { Overload } from "../../analysis/shape.js";
import { hasModifier, unwrap, usingKind } from "../../analysis/syntax.js";
import type { Context } from "./context.js";
import { withHolder } from "./full-expressions.js";
import { Scope } from "./scope.js";
import { variablePieces, type Piece } from "./variables.js";

/** With `outer`, these statements lie after a `using` of the module around them. */
export function lowerTopLevel(cx: Context, statements: readonly TS.Statement[], outer?: Scope): TS.Statement[] {
  const { ts, b } = cx;
  const scope = new Scope(cx, outer);
  const output: TS.Statement[] = [];
  let run: TS.Statement[] = [];
  const flush = (): void => {
    if (run.length > 0) output.push(b.if(b.not(scope.failure), [b.try(run, scope.handler())]));
    run = [];
  };
  for (const statement of statements) {
    const isUsing = ts.isVariableStatement(statement) && usingKind(ts, statement.declarationList) !== undefined;
    const isGuarded = (): boolean => outer !== undefined || scope.slots.length > 0;
    for (const piece of cx.at({ scope }, () => piecesOf(cx, statement, isUsing || isGuarded()))) {
      if (piece.statements.length === 0) continue;
      if (piece.declares) flush();
      (piece.declares || !isGuarded() ? output : run).push(...piece.statements);
    }
  }
  flush();
  const { declarations, cleanup } = scope.parts();
  return [...declarations, ...output, ...cleanup];
}

export function lowerNamespace(cx: Context, node: TS.ModuleDeclaration, outer?: Scope): TS.ModuleDeclaration {
  const { ts, factory } = cx;
  return cx.children(node, (child) => {
    if (ts.isModuleDeclaration(child)) return lowerNamespace(cx, child, outer);
    if (!ts.isModuleBlock(child)) return child;
    return factory.updateModuleBlock(
      child,
      cx.inFrame(() => lowerTopLevel(cx, child.statements, outer)),
    );
  });
}

const declaring = (...statements: TS.Statement[]): Piece => ({ declares: true, statements });
const running = (statements: TS.Statement[]): Piece => ({ declares: false, statements });

function piecesOf(cx: Context, node: TS.Statement, guarded: boolean): Piece[] {
  const { ts, b } = cx;
  if (hasModifier(ts, node, ts.SyntaxKind.DeclareKeyword)) return [declaring(node)];
  if (ts.isExportAssignment(node) || ts.isExpressionStatement(node)) {
    const overload = cx.plan.declaredOverloads.find(({ call }) => call === unwrap(ts, node.expression));
    if (overload) return [unnamedOverload(cx, node, overload)];
  }
  if (ts.isVariableStatement(node)) {
    const hidden = cx.plan.declaredOverloads.filter(
      (overload) => overload.node.parent === node.declarationList && !overload.exportedInSource,
    );
    const exports = declaring(...hidden.map(({ name, exportName }) => b.exportAs(name, exportName)));
    return [
      ...(guarded ? variablePieces(cx, node.declarationList, true) : [declaring(...cx.statements(node))]),
      exports,
    ];
  }
  if (guarded && ts.isClassDeclaration(node)) return classPieces(cx, node);
  if (guarded && ts.isModuleDeclaration(node)) return [declaring(lowerNamespace(cx, node, cx.scope))];
  if (
    guarded &&
    ts.isExportAssignment(node) &&
    !ts.isIdentifier(node.expression) &&
    !ts.isFunctionLike(node.expression)
  ) {
    const value = cx.variable("value");
    const evaluation = withHolder(cx, () => [b.do(b.keep(value, cx.expression(node.expression)))]);
    return [running(evaluation), declaring(cx.factory.updateExportAssignment(node, node.modifiers, b.value(value)))];
  }
  const { SyntaxKind } = ts;
  const isCode = (node.kind >= SyntaxKind.FirstStatement && node.kind <= SyntaxKind.LastStatement) || ts.isBlock(node);
  return [{ declares: !isCode, statements: cx.statements(node) }];
}

/** Other modules need a name to import it by. */
function unnamedOverload(cx: Context, node: TS.ExportAssignment | TS.ExpressionStatement, overload: Overload): Piece {
  const name = cx.drops.localName(overload);
  return declaring(
    ...cx.b.declare("const", [name, cx.expression(node.expression)]),
    cx.b.exportAs(name, overload.exportName),
  );
}

function classPieces(cx: Context, node: TS.ClassDeclaration): Piece[] {
  const { ts, b, factory } = cx;
  const isExport = ({ kind }: TS.ModifierLike): boolean =>
    kind === ts.SyntaxKind.ExportKeyword || kind === ts.SyntaxKind.DefaultKeyword;
  const lowered = cx.statements(node)[0] as TS.ClassDeclaration;
  const name = node.name?.text ?? cx.names.unique("default$");
  const value = cx.variable("value");
  const modifiers = lowered.modifiers?.filter((modifier) => !isExport(modifier));
  if (!node.name && !ts.getDecorators(node)?.length) {
    const expression = factory.createClassExpression(
      undefined,
      undefined,
      undefined,
      lowered.heritageClauses,
      lowered.members,
    );
    const named = b.member(b.object({ default: expression }), "default");
    return [running([b.do(b.assign(value, named))]), declaring(factory.createExportDefault(b.value(value)))];
  }
  const local = factory.updateClassDeclaration(
    lowered,
    modifiers,
    node.name ?? factory.createIdentifier(name),
    lowered.typeParameters,
    lowered.heritageClauses,
    lowered.members,
  );
  // TypeScript declares, and exports, a namespace of the same name again with `var`.
  const merges = (node.parent as TS.ModuleBlock).statements.some(
    (other) => ts.isModuleDeclaration(other) && other.name.text === name,
  );
  const [variable] = b.declare(merges ? "var" : "const", [name, value]) as [TS.VariableStatement];
  const exports: TS.Statement[] = [];
  if (hasModifier(ts, node, ts.SyntaxKind.ExportKeyword)) {
    if (ts.isModuleBlock(node.parent)) exports.push(b.do(b.assign(b.member(node.parent.parent.name.text, name), name)));
    else if (hasModifier(ts, node, ts.SyntaxKind.DefaultKeyword)) exports.push(b.exportAs(name, "default"));
    else if (!merges) exports.push(b.exportAs(name, name));
  }
  return [running([b.block([local, b.do(b.assign(value, name))])]), declaring(variable, ...exports)];
}
