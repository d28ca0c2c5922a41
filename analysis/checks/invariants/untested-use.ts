// A destructor that uses, untested, a field that some method moves out.
import type TS from "typescript";
import { where } from "../../finding.js";
import { forEachDescendant, isAccess, unwrap } from "../../syntax.js";
import { BLANK, constant, write, type Loss, type State } from "../simulation/state.js";
import { followed, type Method, type Subject } from "./subject.js";

interface Use {
  node: TS.Node;
  loss: Loss;
  calls: TS.Node[];
  guessed: boolean;
}

function usesAfter({ simulation }: Subject, destructor: Method, state: State): Use[] {
  const uses: Use[] = [];
  const before = new Set([...state.slots.values()].map((value) => value.loss));
  const survivors = simulation.after(destructor.code, [state], {
    used(node, loss, { guessed }, calls) {
      const isMove = loss.how === "moved" || loss.how === "destroyed";
      if (isMove && before.has(loss)) uses.push({ node, loss, guessed, calls: [...calls] });
    },
  });
  // A condition that could not be followed may be the test, unless no path gets past the use.
  return survivors.length === 0 ? uses : uses.filter((use) => !use.guessed);
}

/** Moves out of another instance, as in `static unwrap(box) { return move(box.value); }`. */
function movesFromOthers({ cx, node }: Subject): State[] {
  const { ts, facts } = cx;
  const states: State[] = [];
  forEachDescendant(ts, node, (call) => {
    const place = ts.isCallExpression(call) && call.arguments.length === 1 && unwrap(ts, call.arguments[0]!);
    if (!place || !ts.isPropertyAccessExpression(place) || !ts.isIdentifier(place.expression)) return;
    const field = /^(move|leak|destroy)$/.test(facts.calls.intrinsicOf(call) ?? "") && facts.declarationOf(place);
    if (!field || ts.findAncestor(field, ts.isClassLike) !== node) return;
    // Whatever else the method does to that instance may be what the destructor tests.
    let touches = 0;
    forEachDescendant(ts, ts.findAncestor(call, ts.isClassElement)!, (other) => {
      if (isAccess(ts, other) && other.expression.getText() === place.expression.getText()) touches++;
    });
    if (touches > 1) return;
    const { text } = place.name;
    const required = !facts.admitsUndefined(facts.declaredTypeOf(place));
    const loss: Loss = { how: "moved", field: text, node: call, calls: [], required };
    const slot = ts.isPrivateIdentifier(place.name) ? `this.${text}:${field.pos}` : `this.${text}`;
    states.push(write(BLANK, slot, { ...constant(undefined), loss }));
  });
  return states;
}

export function checkUses(subject: Subject): void {
  const { cx, node } = subject;
  for (const destructor of subject.destructors) {
    const isOwn = destructor.member.parent === node;
    const methods = subject.methods.filter(({ member }) => isOwn || member.parent === node);
    const states = [...methods.flatMap(subject.lossesBy), ...movesFromOthers(subject)];
    for (const use of states.flatMap((state) => followed(() => usesAfter(subject, destructor, state)))) {
      const { loss } = use;
      const inClass = (site: TS.Node): boolean => cx.ts.findAncestor(site, (parent) => parent === node) !== undefined;
      const at = (isOwn ? [use.node, use.calls[0]] : [loss.node, loss.calls[0]]).find((site) => site && inClass(site));
      if (!at) continue;
      const message = isOwn
        ? `The destructor uses '${loss.field}' untested, but it may have been ${loss.how === "moved" ? "moved out" : "destroyed"} ` +
          `(${where(loss.node, at)}), and the destructor runs all the same. `
        : `This takes '${loss.field}' away, but the inherited destructor uses it untested (${where(use.node, at)}). `;
      const remedy = loss.required ? "Let the field's type admit undefined, and test it" : "Test the field";
      cx.report({
        rule: "no-invariant-conflict",
        node: at,
        optedIn: true,
        message: `${message}${remedy} in the destructor.`,
      });
    }
  }
}
