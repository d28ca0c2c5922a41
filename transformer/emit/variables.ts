// Lowers variable statements, `using` among them.
import type TS from "typescript";
import { hasModifier, usingKind } from "../../analysis/syntax.js";
import { acquire, addBinding } from "./bindings.js";
import type { Context } from "./context.js";
import { withHolder } from "./full-expressions.js";

/** Code that may throw, and so may be put in a `try`, or a declaration that must stay where it is. */
export interface Piece {
  declares: boolean;
  statements: TS.Statement[];
}

export function boundNames(ts: typeof TS, name: TS.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(ts, element.name) : []));
}

/** With `separate`, no declaration evaluates anything that may throw. */
export function variablePieces(cx: Context, list: TS.VariableDeclarationList, separate: boolean): Piece[] {
  const { ts, b, factory } = cx;
  const { parent } = list;
  const isUsing = usingKind(ts, list) !== undefined;
  const flags = isUsing ? ts.NodeFlags.Const : list.flags & ts.NodeFlags.BlockScoped;
  const isExported = hasModifier(ts, parent, ts.SyntaxKind.ExportKeyword);
  let isFirst = ts.isVariableStatement(parent);
  const declare = (declarations: TS.VariableDeclaration[]): TS.Statement => {
    const modifiers = isExported ? [factory.createModifier(ts.SyntaxKind.ExportKeyword)] : undefined;
    const statement = factory.createVariableStatement(
      modifiers,
      factory.createVariableDeclarationList(declarations, flags),
    );
    if (isFirst) ts.setCommentRange(statement, parent);
    isFirst = false;
    return b.from(parent, statement);
  };

  return list.declarations.flatMap((node): Piece[] => {
    const binding = cx.plan.bindings.get(node);
    if (binding) addBinding(cx, binding);
    let declarations: TS.VariableDeclaration[] = [];
    // Where the initializer runs in a `try` of its own, the scope takes the value before that is left.
    let unacquired = node.initializer && binding;
    const acquired = (source?: string): TS.Statement[] => {
      const steps = unacquired ? acquire(cx, unacquired, source) : [];
      unacquired = undefined;
      return steps;
    };
    const evaluation = withHolder(cx, ({ scope }) => {
      const lowered = cx.children(node);
      const { name, initializer } = lowered;
      declarations = [lowered];
      if (!initializer || (scope.slots.length === 0 && (!separate || cannotThrow(cx, lowered)))) return [];
      if (!flags && !isExported) {
        declarations = [];
        return [declare([lowered])];
      }
      if (ts.isIdentifier(name) && !b.isAnonymous(initializer)) {
        const value = cx.variable("value");
        declarations = [factory.updateVariableDeclaration(lowered, name, undefined, undefined, b.value(value))];
        return [b.from(node, b.do(b.assign(value, initializer))), ...acquired(value)];
      }
      // A pattern, or a class that takes its name from the variable, is bound inside and copied out.
      const copies = boundNames(ts, name).map((inner) => [inner, cx.variable("value")] as const);
      declarations = copies.map(([inner, value]) =>
        factory.createVariableDeclaration(inner, undefined, undefined, b.value(value)),
      );
      return [
        b.block([
          ...b.declare("const", [name, initializer]),
          ...acquired(),
          ...copies.map(([inner, value]) => b.do(b.assign(value, inner))),
        ]),
      ];
    });
    return [
      { declares: false, statements: evaluation },
      { declares: true, statements: declarations.length > 0 ? [declare(declarations)] : [] },
      { declares: false, statements: acquired() },
    ];
  });
}

function cannotThrow({ ts }: Context, { name, initializer }: TS.VariableDeclaration): boolean {
  return ts.isIdentifier(name) && (ts.isLiteralExpression(initializer!) || ts.isFunctionLike(initializer));
}

export function lowerVariables(cx: Context, list: TS.VariableDeclarationList): TS.Statement[] {
  return variablePieces(cx, list, false).flatMap((piece) => piece.statements);
}
