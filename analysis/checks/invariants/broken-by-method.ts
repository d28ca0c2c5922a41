// A method that leaves a field moved, destroyed or cleared although an invariant requires it.
import { where } from "../../finding.js";
import { hasModifier } from "../../syntax.js";
import { ANYTHING, constant, lossesOf, write, type Loss, type State } from "../simulation/state.js";
import { followed, isMovedFrom, isPrivate, nameOf, type Method, type Subject } from "./subject.js";

const LEFT = { moved: "moved out", destroyed: "destroyed", disposed: "destroyed", cleared: "cleared" };

/** The losses that make an invariant fail in `state` whatever else is true. */
function culprits({ simulation }: Subject, invariant: Method, state: State): Loss[] {
  const all = lossesOf(state);
  // A callback may put the field back after the method's own statements have run.
  const losses = all.filter(([slot]) => !state.slots.has(`restored ${slot}`));
  const failsWithout = (missing: typeof losses): boolean => {
    let tried = state;
    for (const [slot, loss] of all) {
      if (!missing.some(([other]) => other === slot)) tried = write(tried, slot, { id: `@${slot}`, domain: ANYTHING });
      else if (loss.how === "disposed") tried = write(tried, slot, { ...constant(undefined), loss });
    }
    return simulation.satisfying([invariant.code], [tried]).length === 0;
  };
  if (!failsWithout(losses) || failsWithout([])) return [];
  const alone = losses.filter((entry) => failsWithout([entry]));
  return (alone.length > 0 ? alone : losses.slice(-1)).map(([, loss]) => loss);
}

export function checkMethods(subject: Subject): void {
  const { cx, node, invariants } = subject;
  const { ts } = cx;
  const callable = subject.methods.filter(({ member }) =>
    ts.isConstructorDeclaration(member)
      ? !hasModifier(ts, node, ts.SyntaxKind.AbstractKeyword)
      : !hasModifier(ts, member, ts.SyntaxKind.ProtectedKeyword) && !isPrivate(ts, member),
  );
  const conflicts = callable.flatMap((method) => {
    // A conflict between two inherited parts is reported where they meet first.
    const rivals = invariants.filter(({ member }) => member.parent === node || method.member.parent === node);
    const states = rivals.length > 0 ? subject.lossesBy(method).filter((state) => !isMovedFrom(state)) : [];
    return rivals.flatMap((invariant) =>
      states.flatMap((state) =>
        followed(() =>
          subject.simulation.cases(invariant.code, state).flatMap((one) => culprits(subject, invariant, one)),
        ).map((loss) => ({ method, invariant, loss })),
      ),
    );
  });
  const direct = new Set(conflicts.filter(({ loss }) => loss.calls.length === 0).map(({ loss }) => loss.node));
  for (const { method, invariant, loss } of conflicts) {
    if (loss.calls.length > 0 && direct.has(loss.node)) continue;
    const isOwn = method.member.parent === node;
    const at = isOwn ? (loss.calls[0] ?? loss.node) : invariant.member.name!;
    const left = `'${loss.field}' ${LEFT[loss.how]}${at === loss.node ? "" : ` (${where(loss.node, at)})`}`;
    const message = isOwn
      ? `${nameOf(method)} leaves ${left}, but the invariant (${where(invariant.member, at)}) requires it. ` +
        "Give the field a new value before the method ends, or let the invariant allow this state."
      : `This invariant requires '${loss.field}', but the inherited ${nameOf(method)} leaves ${left}. ` +
        "Override that method, or let the invariant allow this state.";
    cx.report({ rule: "no-invariant-conflict", node: at, optedIn: true, message });
  }
}
