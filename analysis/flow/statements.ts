// Walks statements in the order in which they run, and keeps a state for each way through them.
import type TS from "typescript";
import { hasModifier, isFunctionWithBody, unwrap } from "../syntax.js";
import { bindDeclaration, bindLoopVariable } from "./bindings.js";
import { captures } from "./closures.js";
import { test } from "./conditions.js";
import { evaluate, evaluateClass } from "./expressions.js";
import { discard } from "./floating.js";
import type { Frame, Loss } from "./frame.js";
import { closeScope, fullExpression, handOn, type Operand } from "./lifetime.js";
import { read } from "./places.js";
import { evaluateReturn } from "./returns.js";
import { join, Paths, widen, type Jump, type State } from "./state.js";
import { namesIn } from "./syntax.js";

/** States only grow, so a loop settles in two or three passes. The limit is for what no one has thought of. */
const MAX_PASSES = 8;

/** Runs `action`, and returns the jumps out of it instead of passing them on. */
function catching(f: Frame, action: () => void): Jump[] {
  const outer = f.jumps;
  f.jumps = [];
  action();
  const inner = f.jumps;
  f.jumps = outer;
  return inner;
}

/** Passes jumps on, after running `onTheWay` on each of their paths. */
function forward(f: Frame, jumps: Jump[], onTheWay?: (exit: Loss) => void): void {
  const { state } = f;
  for (const { kind, target, paths } of jumps) {
    for (const path of paths.list) {
      f.state = path.state;
      onTheWay?.({ how: kind, node: path.node });
      f.jump(kind, path.node, target);
    }
  }
  f.state = state;
}

/** Joins the jumps that `arrives` accepts into the current state, and returns the others. */
function land(f: Frame, jumps: Jump[], arrives: (jump: Jump) => boolean): Jump[] {
  for (const jump of jumps) if (arrives(jump)) f.state = join(f.slots, f.state, jump.paths.joined());
  return jumps.filter((jump) => !arrives(jump));
}

function inScope(f: Frame, node: TS.Node, declare: () => void, action: () => void): void {
  const scope = (f.scope = { places: new Map(), parent: f.scope });
  const owners = f.scoped.length;
  declare();
  if (scope.places.size === 0) action();
  else {
    forward(f, catching(f, action), (exit) => closeScope(f, scope, exit));
    closeScope(f, scope, { how: "end", node });
  }
  f.scoped.length = owners;
  f.scope = scope.parent;
}

function declareList(f: Frame, list: TS.Node | undefined): void {
  const { ts } = f;
  if (!list || !ts.isVariableDeclarationList(list) || !(list.flags & ts.NodeFlags.BlockScoped)) return;
  for (const { name } of list.declarations) for (const part of namesIn(ts, name)) f.declare(part.text, part.parent);
}

function declareAll(f: Frame, statements: readonly TS.Statement[]): void {
  const { ts } = f;
  const functions: TS.Node[] = [];
  for (const statement of statements) {
    if (ts.isVariableStatement(statement)) declareList(f, statement.declarationList);
    else if (ts.isClassDeclaration(statement) && statement.name) f.declare(statement.name.text, statement);
    else if (ts.isFunctionDeclaration(statement) && isFunctionWithBody(ts, statement)) {
      if (statement.name) f.declare(statement.name.text, statement);
      functions.push(statement);
    }
  }
  for (const node of functions) captures(f, node);
}

export function executeBlock(
  f: Frame,
  node: TS.Node,
  statements: readonly TS.Statement[],
  afterEach?: (statement: TS.Statement) => void,
): void {
  inScope(
    f,
    node,
    () => declareAll(f, statements),
    () => {
      for (const statement of statements) {
        execute(f, statement);
        afterEach?.(statement);
      }
    },
  );
}

function execute(f: Frame, node: TS.Statement): void {
  const { ts } = f;
  if (!f.state) return;
  if (ts.isExpressionStatement(node)) fullExpression(f, () => discard(f, node.expression));
  else if (ts.isVariableStatement(node)) {
    if (!hasModifier(ts, node, ts.SyntaxKind.DeclareKeyword)) executeDeclarations(f, node.declarationList);
  } else if (ts.isIfStatement(node)) executeIf(f, node);
  else if (ts.isReturnStatement(node)) evaluateReturn(f, node, node.expression);
  else if (ts.isBlock(node)) executeBlock(f, node, node.statements);
  else if (ts.isThrowStatement(node)) {
    fullExpression(f, () => handOn(f, evaluate(f, node.expression), { kind: "stored", node }, "other"));
    f.jump("throw", node);
    f.state = undefined;
  } else if (ts.isBreakOrContinueStatement(node)) {
    f.jump(ts.isBreakStatement(node) ? "break" : "continue", node, targetOf(f, node));
    f.state = undefined;
  } else if (ts.isTryStatement(node)) executeTry(f, node);
  else if (ts.isIterationStatement(node, false)) breakable(f, node, () => executeLoop(f, node));
  else if (ts.isSwitchStatement(node)) breakable(f, node, () => executeSwitch(f, node));
  else if (ts.isLabeledStatement(node)) breakable(f, node, () => execute(f, node.statement));
  else if (ts.isClassDeclaration(node)) evaluateClass(f, node);
  else if (ts.isWithStatement(node)) execute(f, node.statement);
  else if (ts.isExportAssignment(node)) {
    fullExpression(f, () => handOn(f, evaluate(f, node.expression), { kind: "stored", node }, "other"));
  } else if (ts.isModuleDeclaration(node)) {
    let { body } = node;
    while (body && ts.isModuleDeclaration(body)) body = body.body;
    if (body && ts.isModuleBlock(body)) captures(f, body);
  }
}

function executeDeclarations(f: Frame, list: TS.VariableDeclarationList): void {
  for (const declaration of list.declarations) fullExpression(f, () => bindDeclaration(f, declaration));
}

function targetOf({ ts }: Frame, jump: TS.BreakOrContinueStatement): TS.Node | undefined {
  let target = ts.findAncestor(jump, (node) => {
    if (jump.label) return ts.isLabeledStatement(node) && node.label.text === jump.label.text;
    return ts.isIterationStatement(node, false) || (ts.isSwitchStatement(node) && ts.isBreakStatement(jump));
  });
  while (target && ts.isLabeledStatement(target) && ts.isContinueStatement(jump)) target = target.statement;
  return target;
}

function breakable(f: Frame, node: TS.Node, action: () => void): void {
  forward(
    f,
    land(f, catching(f, action), (jump) => jump.kind === "break" && jump.target === node),
  );
}

function executeIf(f: Frame, node: TS.IfStatement): void {
  const ends = new Paths(f.slots);
  let rest: TS.Statement | undefined = node;
  for (; rest && f.ts.isIfStatement(rest); rest = rest.elseStatement) {
    const { ifTrue, ifFalse } = test(f, rest.expression);
    f.state = ifTrue;
    execute(f, rest.thenStatement);
    ends.add(f.state);
    f.state = ifFalse;
  }
  if (rest) execute(f, rest);
  ends.add(f.state);
  f.state = ends.joined();
}

function executeSwitch(f: Frame, node: TS.SwitchStatement): void {
  const { ts } = f;
  const { clauses } = node.caseBlock;
  fullExpression(f, () => evaluate(f, node.expression));
  inScope(
    f,
    node,
    () =>
      declareAll(
        f,
        clauses.flatMap((clause) => clause.statements),
      ),
    () => {
      const head = f.state;
      f.state = undefined;
      for (const clause of clauses) {
        const fallenThrough: State | undefined = f.state;
        // The types rule out the `default: throw` of a switch that has a case for each member.
        const isRuledOut = f.project.lints && ts.isDefaultClause(clause) && clause.statements.some(ts.isThrowStatement);
        f.state = isRuledOut && f.created.length > 0 && f.types.isExhaustive(node) ? undefined : head;
        if (ts.isCaseClause(clause)) fullExpression(f, () => evaluate(f, clause.expression));
        f.state = join(f.slots, fallenThrough, f.state);
        for (const statement of clause.statements) execute(f, statement);
      }
      if (clauses.some(ts.isDefaultClause) || (head !== f.state && f.types.isExhaustive(node))) return;
      f.state = join(f.slots, f.state, head);
    },
  );
}

/** Runs `turn` until the state at its start no longer grows. It returns the state in which the loop is left. */
function repeat(f: Frame, turn: () => State | undefined): void {
  let head = f.state;
  let left: State | undefined;
  for (let pass = 0; head && pass < MAX_PASSES; pass++) {
    f.state = head;
    left = turn();
    const next: State = f.state ? widen(f.slots, head, f.state) : head;
    if (next === head) break;
    head = next;
  }
  f.state = left;
}

function executeLoop(f: Frame, node: TS.IterationStatement): void {
  const { ts } = f;
  const continuing = (action: () => void): void =>
    forward(
      f,
      land(f, catching(f, action), (jump) => jump.kind === "continue" && jump.target === node),
    );
  const body = (): void => continuing(() => execute(f, node.statement));
  const check = (expression: TS.Expression | undefined): State | undefined => {
    const branches = expression && test(f, expression);
    if (branches) f.state = branches.ifTrue;
    return branches?.ifFalse;
  };
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) return executeForEach(f, node, continuing);
  if (ts.isDoStatement(node)) return repeat(f, () => (body(), check(node.expression)));
  const head = ts.isForStatement(node) ? node : undefined;
  const { initializer, incrementor } = head ?? {};
  inScope(
    f,
    node,
    () => declareList(f, initializer),
    () => {
      if (initializer && ts.isVariableDeclarationList(initializer)) executeDeclarations(f, initializer);
      else if (initializer) fullExpression(f, () => discard(f, initializer));
      repeat(f, () => {
        const left = check(head ? head.condition : (node as TS.WhileStatement).expression);
        body();
        if (incrementor) fullExpression(f, () => discard(f, incrementor));
        return left;
      });
    },
  );
}

function executeForEach(f: Frame, node: TS.ForInOrOfStatement, continuing: (action: () => void) => void): void {
  const { ts } = f;
  // The subject is held for as long as the loop runs, as if by a variable.
  inScope(
    f,
    node,
    () => f.declare("", node),
    () => {
      let subject: Operand = { value: [] };
      fullExpression(f, () => {
        subject = read(f, node.expression);
        f.update(f.variable("", node), { links: subject.value });
      });
      const written = unwrap(ts, node.expression);
      const isNeverEmpty =
        ts.isArrayLiteralExpression(written) && written.elements.some((part) => !ts.isSpreadElement(part));
      repeat(f, () => {
        const before = f.state;
        if (ts.isForOfStatement(node) && node.awaitModifier) f.awaits++;
        continuing(() =>
          inScope(
            f,
            node.statement,
            () => declareList(f, node.initializer),
            () => {
              fullExpression(f, () => bindLoopVariable(f, node, subject));
              execute(f, node.statement);
            },
          ),
        );
        return isNeverEmpty ? f.state : before;
      });
    },
  );
}

function executeTry(f: Frame, { tryBlock, catchClause, finallyBlock }: TS.TryStatement): void {
  const { ts } = f;
  const isException = (jump: Jump): boolean => jump.kind === "throw" || jump.kind === "unwind";
  const entry = f.state;
  f.guarded++;
  let jumps = catching(f, () => execute(f, tryBlock));
  if (!finallyBlock) f.guarded--;
  if (catchClause) {
    const completed = f.state;
    // Code without a call can throw too.
    f.state = jumps.some(isException) ? undefined : entry;
    const others = land(f, jumps, isException);
    jumps = catching(f, () => {
      forward(f, others);
      const names = catchClause.variableDeclaration ? namesIn(ts, catchClause.variableDeclaration.name) : [];
      inScope(
        f,
        catchClause,
        () => names.forEach((name) => f.declare(name.text, name.parent)),
        () => execute(f, catchClause.block),
      );
    });
    f.state = join(f.slots, completed, f.state);
  }
  if (!finallyBlock) return forward(f, jumps);
  f.guarded--;
  const finalize = (): void => {
    const outer = f.finalizer;
    f.finalizer = finallyBlock;
    execute(f, finallyBlock);
    f.finalizer = outer;
  };
  // Each way out runs the block on its own. Inside another such block that would multiply, so they share.
  if (f.finalizer) {
    const completes = f.state !== undefined;
    land(f, jumps, (jump) => jump.kind !== "unwind" || !completes);
    finalize();
    for (const { kind, target } of jumps) f.jump(kind, undefined, target);
    if (!completes) f.state = undefined;
    return;
  }
  forward(f, jumps, finalize);
  finalize();
}
