// Most methods cannot leave a field without its value, and this much cheaper look spares them a simulation.
import type TS from "typescript";
import type { FileContext } from "../../context.js";
import { forEachDescendant, isAccess, unwrap } from "../../syntax.js";
import type { Members } from "../../types/members.js";
import { functionOf } from "../simulation/calls.js";

/** `clearing` says whether to count a field that is emptied or disposed, and not only one that is moved out. */
export function mayLose(
  cx: FileContext,
  members: Members,
  record: TS.ClassLikeDeclaration,
  method: TS.Node,
  clearing: boolean,
): boolean {
  const { ts, facts } = cx;
  const isSelf = (node: TS.Node): boolean =>
    node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword;

  function loses(node: TS.Node): boolean {
    if (ts.isCallExpression(node)) {
      const [first] = node.arguments;
      if (node.arguments.some(isSelf) || (first && isAccess(ts, unwrap(ts, first)) && facts.calls.intrinsicOf(node)))
        return true;
      const callee = unwrap(ts, node.expression);
      return (
        clearing &&
        (ts.isElementAccessExpression(callee) ||
          (ts.isPropertyAccessExpression(callee) && callee.name.text === "clear"))
      );
    }
    if (!clearing || ts.isDeleteExpression(node)) return clearing;
    if (!ts.isBinaryExpression(node) || !/^(?:&&|\|\||\?\?)?=$/.test(ts.tokenToString(node.operatorToken.kind)!))
      return false;
    return isAccess(ts, unwrap(ts, node.left));
  }

  const reached = new Set([method]);
  let found = false;
  for (const code of reached) {
    forEachDescendant(ts, code, (node) => {
      found ||= loses(node);
      if (found || !isAccess(ts, node) || !isSelf(node.expression)) return !found;
      const symbol = facts.symbolOf(node);
      for (const member of [...members.dispatch(record, symbol), ...(symbol?.declarations ?? [])]) {
        const helper = functionOf(ts, member);
        if (helper) reached.add(helper);
      }
      return true;
    });
  }
  return found;
}
