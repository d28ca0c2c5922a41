// Which of a file's exports an edit has changed, told from its declaration file before and after.
import type TS from "typescript";

/** What an edit changed for a file's importers: some of its names, or anything. */
export type Change = ReadonlySet<string> | "anything";

/** Stands for the statements that declare no name of their own, such as `export *`. */
const UNNAMED = "*";

function namesOf(ts: typeof TS, statement: TS.Statement): string[] {
  if (ts.isVariableStatement(statement)) {
    return statement.declarationList.declarations.map(({ name }) => (ts.isIdentifier(name) ? name.text : UNNAMED));
  }
  const bindings =
    ts.isImportDeclaration(statement) && !statement.importClause?.name && statement.importClause?.namedBindings;
  if (bindings)
    return ts.isNamedImports(bindings) ? bindings.elements.map(({ name }) => name.text) : [bindings.name.text];
  const { name } = statement as TS.DeclarationStatement;
  const isDefault = ts.getCombinedModifierFlags(statement as TS.DeclarationStatement) & ts.ModifierFlags.Default;
  return name && ts.isIdentifier(name) && !isDefault ? [name.text] : [UNNAMED];
}

/** The text of the statements that declare each name. */
function byName(ts: typeof TS, text: string): Map<string, string> {
  const file = ts.createSourceFile("file.d.ts", text, ts.ScriptTarget.Latest);
  const declared = new Map<string, string>();
  for (const statement of file.statements) {
    for (const name of namesOf(ts, statement)) declared.set(name, (declared.get(name) ?? "") + statement.getText(file));
  }
  return declared;
}

export function changeBetween(ts: typeof TS, oldText: string, newText: string): Change {
  if (oldText === newText) return new Set();
  const [before, now] = [byName(ts, oldText), byName(ts, newText)];
  const changed = new Set([...before.keys(), ...now.keys()].filter((name) => before.get(name) !== now.get(name)));
  const words = [...now].map(([name, text]) => ({ name, mentions: new Set(text.match(/[\p{ID_Continue}$]+/gu)) }));
  for (const word of changed) {
    for (const { name, mentions } of words) if (mentions.has(word)) changed.add(name);
  }
  return changed.has(UNNAMED) ? "anything" : changed;
}
