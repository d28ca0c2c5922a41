// Runs statements on a set of paths.
import type TS from "typescript";
import { branch, compare, evaluate, together } from "./expressions.js";
import { dereference, step, unknown, type Machine, type Outcome } from "./machine.js";
import { bind } from "./places.js";
import { condense, constant, type State, type Value } from "./state.js";

/** A path that is leaving by `return`, `break` or `continue`. */
interface Jump {
  state: State;
  kind: "return" | "break" | "continue";
  label?: string | undefined;
  value?: Value;
}

/** Runs a loop often enough to see what one round does to the next. */
const ROUNDS = 2;

const evaluated = (machine: Machine, node: TS.Expression, states: readonly State[]): Outcome[] =>
  states.flatMap((state) => evaluate(machine, node, state));
const statesOf = (paths: readonly { state: State }[]): State[] => condense(paths.map((path) => path.state));

/** Takes the jumps that end here out of the list. */
function land(jumps: Jump[], endsHere: (jump: Jump) => boolean): State[] {
  const landed = jumps.filter(endsHere);
  jumps.splice(0, jumps.length, ...jumps.filter((jump) => !endsHere(jump)));
  return statesOf(landed);
}

function declare(machine: Machine, list: TS.VariableDeclarationList, states: State[]): State[] {
  for (const { name, initializer } of list.declarations) {
    const outcomes = initializer
      ? evaluated(machine, initializer, states)
      : states.map((state) => ({ state, value: constant(undefined) }));
    states = condense(outcomes.flatMap((outcome) => bind(machine, name, outcome)));
  }
  return states;
}

function loop(machine: Machine, node: TS.IterationStatement, states: State[], outer: Jump[]): State[] {
  const { ts } = machine.cx;
  const label = ts.isLabeledStatement(node.parent) ? node.parent.label.text : undefined;
  const iterates = ts.isForOfStatement(node) || ts.isForInStatement(node);
  const counted = ts.isForStatement(node) ? node : undefined;
  const condition = ts.isWhileStatement(node) || ts.isDoStatement(node) ? node.expression : counted?.condition;
  const listed = ts.isForOfStatement(node) && ts.isArrayLiteralExpression(node.expression) && node.expression.elements;
  const elements = listed && !listed.some(ts.isSpreadElement) ? listed : undefined;
  if (iterates && !elements)
    states = evaluated(machine, node.expression, states).flatMap((one) => dereference(machine, node.expression, one));
  else if (counted?.initializer) {
    const { initializer } = counted;
    states = ts.isVariableDeclarationList(initializer)
      ? declare(machine, initializer, states)
      : statesOf(evaluated(machine, initializer, states));
  }
  const jumps: Jump[] = [];
  const finished: State[] = [];
  for (let round = 0; ; round++) {
    const isLast = round === (elements?.length ?? ROUNDS);
    if (iterates && (!elements || isLast)) finished.push(...states);
    else if (condition && (round > 0 || !ts.isDoStatement(node))) {
      const { yes, no } = branch(machine, condition, states);
      finished.push(...no);
      states = yes;
    }
    if (isLast) break;
    const variable = iterates && ts.isVariableDeclarationList(node.initializer) && node.initializer.declarations[0];
    if (variable) {
      const outcomes = elements
        ? evaluated(machine, elements[round]!, states)
        : states.map((state) => unknown(machine, state, variable.name));
      states = outcomes.flatMap((outcome) => bind(machine, variable.name, outcome));
    }
    states = run(machine, node.statement, states, jumps);
    states.push(...land(jumps, (jump) => jump.kind === "continue" && (jump.label ?? label) === label));
    states = counted?.incrementor ? statesOf(evaluated(machine, counted.incrementor, states)) : condense(states);
  }
  finished.push(...land(jumps, (jump) => jump.kind === "break" && !jump.label));
  outer.push(...jumps);
  return condense(finished);
}

function select(machine: Machine, node: TS.SwitchStatement, states: State[], outer: Jump[]): State[] {
  const { clauses } = node.caseBlock;
  const entries = clauses.map((): State[] => []);
  const unmatched = evaluated(machine, node.expression, states).flatMap(({ state, value }) => {
    let left = [state];
    clauses.forEach((clause, index) => {
      if (!machine.cx.ts.isCaseClause(clause)) return;
      const labels = evaluated(machine, clause.expression, left);
      const { yes, no } = together(labels.map((one) => compare(machine, clause, one.state, value, "===", one.value)));
      entries[index]!.push(...yes);
      left = no;
    });
    return left;
  });
  const fallback = entries[clauses.findIndex(machine.cx.ts.isDefaultClause)];
  fallback?.push(...unmatched);
  const jumps: Jump[] = [];
  let falling: State[] = [];
  clauses.forEach((clause, index) => {
    falling = runAll(machine, clause.statements, condense([...falling, ...entries[index]!]), jumps);
  });
  falling.push(...land(jumps, (jump) => jump.kind === "break" && !jump.label), ...(fallback ? [] : unmatched));
  outer.push(...jumps);
  return condense(falling);
}

function attempt(machine: Machine, node: TS.TryStatement, states: State[], outer: Jump[]): State[] {
  const { catchClause, finallyBlock } = node;
  const outside = machine.thrown;
  const jumps: Jump[] = [];
  machine.thrown = [];
  let finished = run(machine, node.tryBlock, states, jumps);
  if (catchClause) finished.push(...run(machine, catchClause.block, statesOf(machine.thrown.splice(0)), jumps));
  const thrown = machine.thrown;
  machine.thrown = outside;
  const finish = (paths: State[]): State[] => (finallyBlock ? run(machine, finallyBlock, paths, outer) : paths);
  finished = finish(condense(finished));
  for (const jump of jumps) outer.push(...finish([jump.state]).map((state) => ({ ...jump, state })));
  for (const certain of [true, false]) {
    const paths = finish(statesOf(thrown.filter((path) => path.certain === certain)));
    outside.push(...paths.map((state) => ({ state, certain })));
  }
  return finished;
}

function runAll(machine: Machine, statements: readonly TS.Statement[], states: State[], jumps: Jump[]): State[] {
  return statements.reduce((before, statement) => run(machine, statement, before, jumps), states);
}

function run(machine: Machine, node: TS.Statement, states: State[], jumps: Jump[]): State[] {
  const { ts } = machine.cx;
  if (states.length === 0) return [];
  step(machine);
  if (ts.isBlock(node)) return runAll(machine, node.statements, states, jumps);
  if (ts.isExpressionStatement(node)) return statesOf(evaluated(machine, node.expression, states));
  if (ts.isVariableStatement(node)) return declare(machine, node.declarationList, states);
  if (ts.isIterationStatement(node, false)) return loop(machine, node, states, jumps);
  if (ts.isSwitchStatement(node)) return select(machine, node, states, jumps);
  if (ts.isTryStatement(node)) return attempt(machine, node, states, jumps);
  if (ts.isIfStatement(node)) {
    const { yes, no } = branch(machine, node.expression, states);
    const otherwise = node.elseStatement ? run(machine, node.elseStatement, no, jumps) : no;
    return condense([...run(machine, node.thenStatement, yes, jumps), ...otherwise]);
  }
  if (ts.isLabeledStatement(node)) {
    const finished = run(machine, node.statement, states, jumps);
    return condense([...finished, ...land(jumps, (jump) => jump.label === node.label.text)]);
  }
  if (ts.isReturnStatement(node)) {
    const paths = node.expression ? evaluated(machine, node.expression, states) : states.map((state) => ({ state }));
    jumps.push(...paths.map((path): Jump => ({ ...path, kind: "return" })));
  } else if (ts.isBreakOrContinueStatement(node)) {
    const kind = ts.isBreakStatement(node) ? "break" : "continue";
    jumps.push(...states.map((state): Jump => ({ state, kind, label: node.label?.text })));
  } else if (ts.isThrowStatement(node)) {
    for (const { state } of evaluated(machine, node.expression, states)) machine.thrown.push({ state, certain: true });
  } else return [...states];
  return [];
}

/** The paths on which a function returns, with what it returns. */
export function runBody(machine: Machine, body: TS.ConciseBody, states: State[]): Outcome[] {
  if (!machine.cx.ts.isBlock(body)) return evaluated(machine, body, states);
  const jumps: Jump[] = [];
  const finished = run(machine, body, states, jumps);
  const bare = condense([...finished, ...jumps.filter((jump) => !jump.value).map((jump) => jump.state)]);
  return [
    ...bare.map((state) => ({ state, value: constant(undefined) })),
    ...jumps.flatMap(({ state, value }) => (value ? [{ state, value }] : [])),
  ];
}
