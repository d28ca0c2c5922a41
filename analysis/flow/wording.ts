// The pieces that messages and suggestions are made of.
import type TS from "typescript";
import type { Suggestion, TextEdit } from "../finding.js";
import { canAwait, containerOf, isAccess, isFunctionWithBody, unwrap } from "../syntax.js";
import type { Frame } from "./frame.js";
import type { Resource } from "./model.js";

const MAX_QUOTE = 48;

/** The source of a node in quotes, shortened to its callee or its start if it is long. */
export function quote({ ts }: Frame, node: TS.Node): string {
  const isDeclaration = ts.isVariableDeclaration(node) || ts.isParameter(node) || ts.isBindingElement(node);
  let text = (isDeclaration ? node.name : node).getText();
  if ((text.length > MAX_QUOTE || text.includes("\n")) && (ts.isCallExpression(node) || ts.isNewExpression(node))) {
    text = `${ts.isNewExpression(node) ? "new " : ""}${node.expression.getText()}(…)`;
  }
  text = text.replace(/\s*\n\s*/g, "");
  return `'${text.length > MAX_QUOTE + 8 ? `${text.slice(0, MAX_QUOTE)}…` : text}'`;
}

export const nameOf = (f: Frame, resource: Resource): string => quote(f, resource.variable ?? resource.node);

const insert = (start: number, text: string): TextEdit => ({ start, end: start, text });
const around = (node: TS.Node, before: string, after: string): TextEdit[] => [
  insert(node.getStart(), before),
  insert(node.end, after),
];

/** How this file spells an export of ts-dtor, with the edit that imports it if it does not yet. */
function imported({ ts, file }: Frame, name: string, isType: boolean): { text: string; edits: TextEdit[] } {
  let list: TS.NamedImports | undefined;
  for (const statement of file.statements) {
    if (!ts.isImportDeclaration(statement) || !statement.importClause?.namedBindings) continue;
    const { namedBindings, isTypeOnly } = statement.importClause;
    const isOurs = (statement.moduleSpecifier as TS.StringLiteral).text === "ts-dtor";
    if (ts.isNamespaceImport(namedBindings)) {
      if (isOurs && (isType || !isTypeOnly)) return { text: `${namedBindings.name.text}.${name}`, edits: [] };
      continue;
    }
    const present = namedBindings.elements.find((element) => (element.propertyName ?? element.name).text === name);
    if (present && (isOurs || present.name.text === name)) return { text: present.name.text, edits: [] };
    if (isOurs && !isTypeOnly && namedBindings.elements.length > 0) list = namedBindings;
  }
  const specifier = isType ? `type ${name}` : name;
  const edit = list
    ? insert(list.elements.at(-1)!.end, `, ${specifier}`)
    : insert(file.statements[0]!.getStart(), `import { ${specifier} } from "ts-dtor";\n`);
  return { text: name, edits: [edit] };
}

export function addMove(f: Frame, node: TS.Node): Suggestion | undefined {
  const { ts } = f;
  if (!f.project.optsIn || !ts.isExpression(node)) return undefined;
  const place = unwrap(ts, node);
  if (!ts.isIdentifier(place) && !isAccess(ts, place)) return undefined;
  const { text, edits } = imported(f, "move", false);
  const key = ts.isShorthandPropertyAssignment(node.parent) ? `${node.getText()}: ` : "";
  return {
    title: `Give it up with move(${place.getText()})`,
    edits: [...edits, ...around(node, `${key}${text}(`, ")")],
  };
}

/** Wraps the part of a written type that is neither `null`, `undefined` nor the promise around it. */
export function addMark(f: Frame, type: TS.TypeNode | undefined, mark: "Ref" | "Owned"): Suggestion | undefined {
  const { ts } = f;
  const promised =
    type && ts.isTypeReferenceNode(type) && type.typeName.getText() === "Promise" && type.typeArguments?.[0];
  if (promised) return addMark(f, promised, mark);
  if (!type) return undefined;
  const parts = (ts.isUnionTypeNode(type) ? type.types : [type]).filter(
    (part) => !/^(null|undefined)$/.test(part.getText()),
  );
  const { text, edits } = imported(f, mark, true);
  const marked = (part: TS.TypeNode): TextEdit[] => {
    const name = ts.isTypeReferenceNode(part) && /^(Ref|Owned)$/.test(part.typeName.getText()) && part.typeName;
    if (name) return [{ start: name.getStart(), end: name.end, text }];
    return around(mark === "Ref" && ts.isArrayTypeNode(part) ? part.elementType : part, `${text}<`, ">");
  };
  return { title: `Write ${mark}<…>`, edits: [...edits, ...parts.flatMap(marked)] };
}

/** Makes the function async as well where that changes nothing for its callers. */
export function addAwait(f: Frame, node: TS.Node, returnsPromise = false): Suggestion | undefined {
  const { ts } = f;
  const edits =
    ts.isBinaryExpression(node) || ts.isConditionalExpression(node)
      ? around(node, "await (", ")")
      : [insert(node.getStart(), "await ")];
  if (ts.isVoidExpression(node)) edits[0] = { start: node.getStart(), end: node.expression.getStart(), text: "await " };
  if (canAwait(ts, node)) return { title: "Add await", edits };
  const owner = containerOf(ts, node);
  if (!returnsPromise || !isFunctionWithBody(ts, owner) || owner.asteriskToken || ts.isAccessor(owner))
    return undefined;
  const first = owner
    .getChildren()
    .find((child) => child.pos >= (owner.modifiers?.end ?? 0) && !ts.isJSDoc(child) && child.end > child.pos);
  return (
    first && { title: "Make the function async and add await", edits: [insert(first.getStart(), "async "), ...edits] }
  );
}

export function declareWithUsing(f: Frame, resource: Resource): Suggestion | undefined {
  const { ts, facts } = f;
  const { variable } = resource;
  if (!variable || !ts.isVariableDeclaration(variable) || !ts.isVariableDeclarationList(variable.parent))
    return undefined;
  const list = variable.parent;
  const isSimple = list.declarations.length === 1 && list.flags & ts.NodeFlags.Const && ts.isIdentifier(variable.name);
  // A `using` would destroy a value that some path hands on.
  const isHandedOn = resource.uses.some((use) => use.kind === "stored" || use.kind === "returned") || resource.keeper;
  if (!isSimple || isHandedOn) return undefined;
  const methods = f.types.parts(facts.typeOf(variable.name)).map(facts.vocabulary.disposeMethods);
  if (methods.length === 0 || methods.includes(undefined)) return undefined;
  const isAsync = methods.some((method) => !method!.sync);
  if (isAsync && !canAwait(ts, variable)) return undefined;
  const text = isAsync ? "await using" : "using";
  const start = list.getStart();
  return { title: `Declare it with '${text}'`, edits: [{ start, end: start + "const".length, text }] };
}
