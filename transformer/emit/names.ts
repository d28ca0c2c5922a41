import type TS from "typescript";
import { lazy } from "../../analysis/memo.js";
import { forEachDescendant } from "../../analysis/syntax.js";

/** Names that cannot clash with those of one file. */
export class Names {
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly ts: typeof TS,
    private readonly file: TS.SourceFile,
  ) {}

  private readonly inSource = lazy((): { used: Set<string>; declared: Set<string> } => {
    const { ts } = this;
    const [used, declared] = [new Set<string>(), new Set<string>()];
    forEachDescendant(ts, this.file, (node) => {
      if (!ts.isIdentifier(node)) return;
      used.add(node.text);
      const { parent } = node;
      const isMember =
        ts.isPropertyAccessExpression(parent) || ts.isInterfaceDeclaration(parent) || ts.isTypeElement(parent);
      if (!isMember && (parent as TS.NamedDeclaration).name === node) declared.add(node.text);
    });
    return { used, declared };
  });

  /** `wanted`, with a number after it if it is taken. */
  unique(wanted: string): string {
    for (;;) {
      const count = (this.counts.get(wanted) ?? 0) + 1;
      this.counts.set(wanted, count);
      const name = count === 1 ? wanted : `${wanted}${wanted.endsWith("$") ? "" : "$"}${count}`;
      if (!this.inSource().used.has(name)) return name;
    }
  }

  /** The path to a global, which the file may shadow. */
  global(name: string): string[] {
    return this.inSource().declared.has(name) ? ["globalThis", name] : [name];
  }
}
