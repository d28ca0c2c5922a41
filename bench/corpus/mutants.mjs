// Every way to take one cleanup out of a file.
import ts from "typescript";

const DISPOSES = /(\.dispose(Async)?|\[\w*\.?(async)?dispose\w*\])$/i;

/** What has to go with a call so that the rest still makes sense: `void x.dispose().catch(…)` goes as a whole. */
function extent(call) {
  let node = call;
  for (;;) {
    const { parent } = node;
    const isChained = ts.isPropertyAccessExpression(parent) && /^(then|catch|finally)$/.test(parent.name.text);
    if (isChained) node = parent.parent;
    else if (ts.isVoidExpression(parent) || ts.isAwaitExpression(parent)) node = parent;
    else return node;
  }
}

function mutationAt(node) {
  const replacing = (part, text) => ({ start: part.getStart(), end: part.end, text });
  if (ts.isVariableDeclarationList(node) && node.flags & ts.NodeFlags.Using) {
    return { kind: "using", start: node.getStart(), end: node.declarations[0].getStart(), text: "const " };
  }
  if (!ts.isCallExpression(node)) return undefined;
  const callee = node.expression.getText();
  if (callee.endsWith("._register")) return { kind: "register", ...replacing(node, node.arguments[0].getText()) };
  if (callee === "dispose" && !ts.isExpressionStatement(node.parent) && node.arguments.length === 1) {
    return { kind: "dispose", ...replacing(node, "[]") };
  }
  if (!DISPOSES.test(callee) && callee !== "dispose") return undefined;
  const isOnItself = callee.replace(DISPOSES, "") === "this";
  return { kind: isOnItself ? "self-dispose" : "dispose", ...replacing(extent(node), "void 0") };
}

/** Each mutant has the file's changed text, with every line where it was. */
export function mutantsOf(file) {
  const mutants = [];
  const visit = (node) => {
    const mutation = mutationAt(node);
    if (mutation) {
      const { kind, start, end, text } = mutation;
      const lines = (part) => part.split("\n").length;
      const padding = "\n".repeat(lines(file.text.slice(start, end)) - lines(text));
      mutants.push({
        kind,
        fileName: file.fileName,
        line: file.getLineAndCharacterOfPosition(start).line + 1,
        text: file.text.slice(0, start) + text + padding + file.text.slice(end),
      });
    }
    ts.forEachChild(node, visit);
  };
  visit(file);
  return mutants;
}
