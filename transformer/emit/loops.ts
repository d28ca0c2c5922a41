// Lowers loops whose heads declare a `using` or make temporaries.
import type TS from "typescript";
import { unwrap, usingKind } from "../../analysis/syntax.js";
import { acquire, addBinding } from "./bindings.js";
import type { Context } from "./context.js";
import { evaluate, withHolder } from "./full-expressions.js";
import { store } from "./places.js";
import { inScope } from "./statements.js";
import { boundNames, lowerVariables } from "./variables.js";

/** Puts a loop's labels on it, inside whatever is wrapped around it, so that `continue` still finds them. */
type Relabel = (loop: TS.Statement) => TS.Statement;

export function lowerLoop(cx: Context, node: TS.IterationStatement, relabel: Relabel): TS.Statement[] {
  const { ts } = cx;
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) return lowerForEach(cx, node, relabel);
  if (ts.isForStatement(node)) return lowerFor(cx, node, relabel);
  const { b, factory } = cx;
  const loop = node as TS.WhileStatement | TS.DoStatement;
  const test = evaluate(cx, loop.expression);
  const body = bodyOf(cx, node);
  if (test.before.length === 0) {
    return [
      relabel(
        ts.isDoStatement(loop)
          ? factory.updateDoStatement(loop, body, test.value)
          : factory.updateWhileStatement(loop, test.value, body),
      ),
    ];
  }
  const check = [...test.before, b.if(b.not(test.value), factory.createBreakStatement())];
  if (ts.isWhileStatement(loop))
    return [relabel(factory.updateWhileStatement(loop, b.literal(true), b.block([...check, body])))];
  const again = cx.names.unique("again$");
  const head = b.declarations("let", [[again, b.literal(false)]]);
  return [
    relabel(
      factory.createForStatement(
        head,
        undefined,
        b.assign(again, b.literal(true)),
        b.block([b.if(again, check), body]),
      ),
    ),
  ];
}

function bodyOf(cx: Context, loop: TS.IterationStatement): TS.Statement {
  const statements = cx.statements(loop.statement);
  return statements.length === 1 ? statements[0]! : cx.b.block(statements);
}

function lowerFor(cx: Context, node: TS.ForStatement, relabel: Relabel): TS.Statement[] {
  const { b, factory } = cx;
  const statements = inScope(cx, () => {
    const { before, initializer } = lowerInitializer(cx, node.initializer);
    const test = node.condition && evaluate(cx, node.condition);
    const step = node.incrementor && evaluate(cx, node.incrementor);
    const body = bodyOf(cx, node);
    if (!test?.before.length && !step?.before.length) {
      return [...before, relabel(factory.updateForStatement(node, initializer, test?.value, step?.value, body))];
    }
    // The step runs first in the next round, which has that round's copy of the variables, as it should.
    const again = cx.names.unique("again$");
    const round = [
      ...(step ? [b.if(again, step.before.length > 0 ? step.before : [b.do(step.value)])] : []),
      ...(test ? [...test.before, b.if(b.not(test.value), factory.createBreakStatement())] : []),
      body,
    ];
    const loop = factory.updateForStatement(
      node,
      initializer,
      undefined,
      step && b.assign(again, b.literal(true)),
      b.block(round),
    );
    return [...before, ...(step ? b.declare("let", [again]) : []), relabel(loop)];
  });
  return statements.length === 1 ? statements : [b.block(statements)];
}

function lowerInitializer(
  cx: Context,
  node: TS.ForInitializer | undefined,
): { before: TS.Statement[]; initializer?: TS.ForInitializer | undefined } {
  const { ts, b, factory } = cx;
  if (!node) return { before: [] };
  if (!ts.isVariableDeclarationList(node)) {
    const { before, value } = evaluate(cx, node);
    return { before, initializer: before.length > 0 ? undefined : value };
  }
  const before = lowerVariables(cx, node);
  if (usingKind(ts, node)) return { before };
  if (before.every(ts.isVariableStatement)) {
    const declarations = before.flatMap((statement) => statement.declarationList.declarations);
    return { before: [], initializer: factory.updateVariableDeclarationList(node, declarations) };
  }
  if (!(node.flags & ts.NodeFlags.Let)) return { before };
  // Each round needs its own copy of a `let`, so the loop declares them again.
  const copies = node.declarations
    .flatMap(({ name }) => boundNames(ts, name))
    .map((name): [string, string] => [name, cx.variable("value")]);
  return {
    before: [...before, ...copies.map(([name, copy]) => b.do(b.assign(copy, name)))],
    initializer: b.declarations("let", copies),
  };
}

/** A temporary in the subject lives until the loop ends. */
function lowerForEach(cx: Context, node: TS.ForInOrOfStatement, relabel: Relabel): TS.Statement[] {
  const { ts, factory } = cx;
  return withHolder(cx, () => {
    const subject = cx.expression(node.expression);
    const [target, body] = cx.at({ holder: undefined }, () => lowerRound(cx, node));
    return [
      relabel(
        ts.isForOfStatement(node)
          ? factory.updateForOfStatement(node, node.awaitModifier, target, subject, body)
          : factory.updateForInStatement(node, target, subject, body),
      ),
    ];
  });
}

function lowerRound(cx: Context, node: TS.ForInOrOfStatement): [TS.ForInitializer, TS.Statement] {
  const { ts, b, plan, factory } = cx;
  const { initializer } = node;
  if (ts.isVariableDeclarationList(initializer)) {
    const binding = plan.bindings.get(initializer.declarations[0]!);
    if (!binding) return [cx.visit(initializer) as TS.ForInitializer, bodyOf(cx, node)];
    const round = inScope(cx, () => (addBinding(cx, binding), [...acquire(cx, binding), bodyOf(cx, node)]));
    return [factory.createVariableDeclarationList(initializer.declarations, ts.NodeFlags.Const), b.block(round)];
  }
  const item = cx.names.unique("item$");
  const target = unwrap(ts, initializer);
  const planned = plan.stores.get(target);
  let changed = planned !== undefined;
  const assignment = withHolder(cx, () => {
    if (planned) return [b.do(store(cx, target, planned, () => b.value(item)))];
    const lowered = cx.expression(initializer);
    changed = lowered !== initializer;
    return [b.do(b.assign(lowered, item))];
  });
  return changed
    ? [b.declarations("const", [[item]]), b.block([...assignment, bodyOf(cx, node)])]
    : [initializer, bodyOf(cx, node)];
}
