// Runs the analysis over one function, class, namespace or file, from its parameters to its exits.
import type TS from "typescript";
import { forEachDescendant, isFunctionWithBody, unwrap } from "../syntax.js";
import { storeInField } from "./assignments.js";
import { bindParameter } from "./bindings.js";
import { checkOutlived } from "./escapes.js";
import { evaluate } from "./expressions.js";
import type { Frame, Loss } from "./frame.js";
import { closeScope, fullExpression } from "./lifetime.js";
import { DESTROYED, fieldAbove, LIVE } from "./model.js";
import { evaluateReturn } from "./returns.js";
import { executeBlock } from "./statements.js";
import { callTaking, isAsync, isStatic, namesIn } from "./syntax.js";
import { quote } from "./wording.js";

export function runFunction(f: Frame): void {
  const { ts, node } = f;
  const constructor = ts.isClassLike(node)
    ? node.members.filter(ts.isConstructorDeclaration).find((member) => member.body)
    : undefined;
  const signature = constructor ?? (isFunctionWithBody(ts, node) ? node : undefined);
  const body = signature?.body ?? (ts.isClassStaticBlockDeclaration(node) ? node.body : node);
  const parameters = signature?.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== "this") ?? [];
  for (const name of parameters.flatMap((parameter) => namesIn(ts, parameter.name))) f.declare(name.text, name.parent);
  if (!ts.isClassLike(body)) hoistVars(f, body);
  for (const parameter of parameters) fullExpression(f, () => bindParameter(f, parameter));

  const superCall = constructor?.body!.statements.find((statement) => {
    const call = ts.isExpressionStatement(statement) && unwrap(ts, statement.expression);
    return call && ts.isCallExpression(call) && call.expression.kind === ts.SyntaxKind.SuperKeyword;
  });
  if (ts.isClassLike(node) && !superCall) initializeFields(f, node, parameters);
  if (ts.isBlock(body) || ts.isSourceFile(body) || ts.isModuleBlock(body)) {
    executeBlock(f, body, body.statements, (statement) => {
      if (statement === superCall) initializeFields(f, node as TS.ClassLikeDeclaration, parameters);
    });
  } else if (signature) evaluateReturn(f, body, body as TS.Expression);

  leave(f, { how: "end", node: body });
  for (const { kind, paths } of f.jumps) {
    for (const path of paths.list) {
      f.state = path.state;
      leave(f, { how: kind, node: path.node });
    }
  }
  for (const check of f.afterwards) check();
  f.afterwards.length = f.jumps.length = 0;
  f.state = undefined;
}

function hoistVars(f: Frame, body: TS.Node): void {
  const { ts } = f;
  if (!f.project.cached(hoistVars, f.file, false, () => /\bvar\s/.test(f.file.text))) return;
  forEachDescendant(ts, body, (node) => {
    if (ts.isVariableDeclarationList(node) && !(node.flags & ts.NodeFlags.BlockScoped)) {
      for (const name of node.declarations.flatMap((declaration) => namesIn(ts, declaration.name))) {
        if (!f.outermost.places.has(name.text)) f.declare(name.text, name.parent);
      }
    }
    return !ts.isExpression(node) && !ts.isFunctionLike(node) && !ts.isClassLike(node) && !ts.isModuleDeclaration(node);
  });
}

function initializeFields(f: Frame, node: TS.ClassLikeDeclaration, parameters: TS.ParameterDeclaration[]): void {
  const { ts } = f;
  for (const parameter of parameters) {
    if (!ts.isParameterPropertyDeclaration(parameter, parameter.parent)) continue;
    storeInField(f, parameter, undefined, f.get(f.variable(parameter.name.text, parameter)).links);
  }
  for (const member of node.members) {
    if (!ts.isPropertyDeclaration(member) || !member.initializer || isStatic(ts, member)) continue;
    const { initializer } = member;
    fullExpression(f, () => storeInField(f, member, initializer, evaluate(f, initializer)));
  }
}

function leave(f: Frame, exit: Loss): void {
  if (!f.state) return;
  const isNormal = exit.how === "end" || exit.how === "return";
  for (const parameter of isNormal ? f.parameters : []) {
    if (f.get(parameter).bits & ~DESTROYED) f.spared.add(parameter);
    if (parameter.origin === "scoped")
      checkAsyncParameter(f, parameter.node as TS.ParameterDeclaration, f.has(parameter, LIVE));
    else if (parameter.holders.length > 1 && isBorrowedRecord(f, parameter.node as TS.ParameterDeclaration))
      checkOutlived(f, parameter);
  }
  if (f.project.lints) leaveFields(f, exit, isNormal);
  closeScope(f, f.outermost, exit);
}

function isBorrowedRecord(f: Frame, parameter: TS.ParameterDeclaration): boolean {
  const { ts } = f;
  if (!f.project.optsIn || !parameter.type || callTaking(ts, parameter.parent)) return false;
  const { kind, type } = f.facts.calls.parameter(parameter);
  const isProperty: boolean = ts.isParameterPropertyDeclaration(parameter, parameter.parent);
  return kind === "borrows" && !isProperty && f.facts.vocabulary.recordKind(type) !== undefined;
}

function checkAsyncParameter(f: Frame, parameter: TS.ParameterDeclaration, isLive: boolean): void {
  if (!isLive || isAsync(f.ts, parameter.parent) || !f.facts.ownable(f.facts.typeOf(parameter), f.file)?.async) return;
  f.report(
    "no-unawaited-destroy",
    parameter,
    `${quote(f, parameter)} can only be destroyed asynchronously, and this function may return while it still owns it. ` +
      "Make the function async, or move the value on every path.",
    true,
  );
}

/** What the function created and left in a field is now the object's, unless its constructor is throwing. */
function leaveFields(f: Frame, exit: Loss, isNormal: boolean): void {
  const isAbandoned =
    f.ts.isClassLike(f.node) && (exit.how === "throw" || (!isNormal && f.project.settings.leakOnThrow));
  if (!isNormal && !isAbandoned) return;
  for (const place of f.changed) {
    const field = fieldAbove(place);
    for (const { resource, via, at } of field ? f.get(place).links : []) {
      if (via !== "is" || resource.origin !== "fresh" || !f.has(resource, LIVE) || !at) continue;
      if (isNormal) field!.resource.uses.push({ kind: "filled", node: at, value: resource });
      else if (!f.losses.has(resource)) {
        resource.displaced = { place: field!, node: at, how: "abandoned", certain: true, exit: exit.node };
        f.losses.set(resource, exit);
      }
    }
  }
}
