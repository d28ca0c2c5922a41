import type TS from "typescript";
import { lazy, memo } from "../../analysis/memo.js";
import { forEachDescendant } from "../../analysis/syntax.js";

/** Names that cannot clash with those of one file. */
export class Names {
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly ts: typeof TS,
    private readonly file: TS.SourceFile,
  ) {}

  /** Every generated name has a `$` or starts with `__`, so only such words of the text can clash. */
  private readonly used = lazy((): Set<string> => new Set(this.file.text.match(/(?<![\w$])(?:__|\w*\$)[\w$]*/g)));

  private readonly isDeclared = memo((name: string): boolean => {
    const { ts, file } = this;
    let found = false;
    if (!file.text.includes(name) || !new RegExp(`\\b${name}\\b(?!\\.(async)?[dD]ispose)`).test(file.text))
      return false;
    forEachDescendant(ts, file, (node) => {
      if (!ts.isIdentifier(node) || node.text !== name) return;
      const { parent } = node;
      const isMember =
        ts.isPropertyAccessExpression(parent) || ts.isInterfaceDeclaration(parent) || ts.isTypeElement(parent);
      found ||= !isMember && (parent as TS.NamedDeclaration).name === node;
    });
    return found;
  });

  /** `wanted`, with a number after it if it is taken. */
  unique(wanted: string): string {
    for (;;) {
      const count = (this.counts.get(wanted) ?? 0) + 1;
      this.counts.set(wanted, count);
      const name = count === 1 ? wanted : `${wanted}${wanted.endsWith("$") ? "" : "$"}${count}`;
      if (!this.used().has(name)) return name;
    }
  }

  /** The same name each time, for a variable of generated code that has no other such code inside it. */
  readonly local = memo((wanted: string): string => this.unique(wanted));

  /** The path to a global, which the file may shadow. */
  global(name: string): string[] {
    return this.isDeclared(name) ? ["globalThis", name] : [name];
  }
}
