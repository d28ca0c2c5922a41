// no-leak across the outcomes of one piece of work: two of them clean up, and one leaves a value out.
import type TS from "typescript";
import { where } from "../finding.js";
import { containerOf, forEachDescendant, unwrap } from "../syntax.js";
import { Effect, effectOfUse, usesOf } from "./effects.js";
import { isExempt } from "./exemptions.js";
import type { Frame } from "./frame.js";
import type { Place, Resource } from "./model.js";
import { methodName, releaseBy } from "./releases.js";
import { calleeName, callTaking, contains, endsInJump, isInFinally, receiverOf } from "./syntax.js";
import { quote } from "./wording.js";

/** The calls that are statements of the block itself, awaited or not. */
function callsOf({ ts }: Frame, block: TS.Block): TS.CallExpression[] {
  return block.statements.flatMap((statement) => {
    let node = ts.isExpressionStatement(statement) ? statement.expression : undefined;
    while (node && (ts.isAwaitExpression(node) || ts.isVoidExpression(node))) node = node.expression;
    return node && ts.isCallExpression(node) ? node : [];
  });
}

/** The variables that a block always releases, each with the call that does. */
function releasedIn(f: Frame, block: TS.Block): Map<TS.Node, TS.CallExpression> {
  const { ts } = f;
  const released = new Map<TS.Node, TS.CallExpression>();
  for (const call of callsOf(f, block)) {
    const receiver = receiverOf(ts, call);
    if (!receiver || !ts.isIdentifier(receiver)) continue;
    const name = methodName(f, unwrap(ts, call.expression) as TS.AccessExpression);
    const variable = releaseBy(f.project, call, name, false) && f.facts.declarationOf(receiver);
    if (variable) released.set(variable, call);
  }
  return released;
}

/** Whether the work is over when a block ends: it settles a promise, handles one, or is a side of a `try`. */
function isOutcome(f: Frame, block: TS.Block): boolean {
  const { ts } = f;
  const { parent } = block;
  if (ts.isCatchClause(parent) || (ts.isTryStatement(parent) && parent.tryBlock === block)) return true;
  const call = callTaking(ts, parent);
  if (call && /^(then|catch)$/.test(calleeName(ts, call))) return true;
  return callsOf(f, block).some((inner) => /^(resolve|reject)$/.test(calleeName(ts, inner)));
}

/** Whether one of the releases may still run on the way into a block, or after it. */
function isCovered(f: Frame, block: TS.Block, name: string, releases: TS.Node[]): boolean {
  const { ts } = f;
  const unit = containerOf(ts, block);
  // A listener on the value itself is set off by code that uses the value, and that code may go on to destroy it.
  const isByUser = (release: TS.Node): boolean =>
    !isOutcome(f, ts.findAncestor(release, ts.isBlock) ?? block) &&
    ts.isCallExpression(release) &&
    !/^(cancel|abort)$/.test(calleeName(ts, release));
  if (callTaking(ts, unit)?.expression.getText().split(/\b/)[0] === name && releases.some(isByUser)) return true;
  const other = ts.isTryStatement(block.parent) ? block.parent.catchClause : undefined;
  return releases.some((release) => {
    const holder = containerOf(ts, release);
    const helper = ts.getNameOfDeclaration(holder as TS.Declaration)?.getText();
    if (contains(block, release) || (holder !== f.node && helper && block.getText().split(/\b/).includes(helper)))
      return true;
    if (holder !== unit) return false;
    if (release.pos < block.pos) return contains(ts.findAncestor(release, ts.isBlock)!, block);
    return !endsInJump(ts, block) && !(other && contains(other, release));
  });
}

/** Where a value is released, provided that the function and its closures are all that can release it. */
function releasesOf(f: Frame, place: Place, resource: Resource): TS.Node[] {
  const releases: TS.Node[] = [];
  for (const use of [...resource.uses, ...usesOf(f.project, [place.resource], false)]) {
    const effect = effectOfUse(f.project, use, false);
    if (effect === Effect.destroys && !isInFinally(f.ts, use.node)) releases.push(use.node);
    else if (effect > Effect.keeps || use.kind === "returned" || use.kind === "stored") return [];
  }
  return releases;
}

/** For each variable, the outcomes in a function and its closures that release it. */
function outcomesOf(f: Frame): Map<TS.Node, TS.Block[]> {
  return f.project.cached(outcomesOf, f.node, new Map(), () => {
    const outcomes = new Map<TS.Node, TS.Block[]>();
    forEachDescendant(f.ts, f.node, (block) => {
      if (!f.ts.isBlock(block) || !isOutcome(f, block)) return;
      for (const variable of releasedIn(f, block).keys()) {
        if (!outcomes.get(variable)?.push(block)) outcomes.set(variable, [block]);
      }
    });
    return outcomes;
  });
}

export function checkOutcomes(f: Frame, place: Place): void {
  const resource = place.captures && place.version === 1 ? place.fresh : undefined;
  if (!resource?.kind || resource.kind.quiet || resource.kind.container) return;
  // What the function itself loses is reported as that.
  if (f.losses.has(resource) && !isExempt(f, resource)) return;
  const releases = releasesOf(f, place, resource);
  const scope = f.ts.findAncestor(place.node, f.ts.isBlock) ?? f.node;
  const complete = releases.length > 0 ? (outcomesOf(f).get(place.node) ?? []) : [];
  const examples = new Map(
    complete.flatMap((block) => [...releasedIn(f, block).keys()].map((companion) => [companion, block])),
  );
  for (const [companion, example] of examples) {
    for (const block of outcomesOf(f).get(companion)!) {
      if (
        complete.includes(block) ||
        block.pos < place.node.end ||
        !contains(scope, block) ||
        isCovered(f, block, place.name, releases)
      )
        continue;
      const call = releasedIn(f, block).get(companion)!;
      const message = `This outcome releases ${quote(f, companion)} but not '${place.name}', although the one at ${where(example, call)} releases both. Release it here too, or in a 'finally'.`;
      f.report("no-leak", call, message, false);
    }
  }
}
