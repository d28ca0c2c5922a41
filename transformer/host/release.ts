// TypeScript's transformation context has accessors, which V8 allocates in its old generation. Through them the tree
// that was printed for each file survives until a full collection, and a large build holds hundreds at once.
import type TS from "typescript";

/** Each transformer makes a copy of the file that it changes. */
interface Copy {
  statements: TS.NodeArray<TS.Statement>;
  original?: Copy;
}

/** Empties the transformed files of one emit once they are printed. No other plugin may have seen them. */
export class PrintedFiles {
  readonly #files: TS.SourceFile[] = [];

  constructor(
    private readonly ts: typeof TS,
    private readonly program: TS.Program,
  ) {}

  /** The last transformer. TypeScript sets it up for an output only when it has written the one before. */
  readonly collect: TS.TransformerFactory<TS.SourceFile> = () => {
    this.release();
    return (file) => {
      this.#files.push(file);
      return file;
    };
  };

  release(): void {
    for (const file of this.#files.splice(0)) {
      const source = this.program.getSourceFile(file.fileName);
      for (let copy: Copy = file; source && copy !== source && copy.original; copy = copy.original) {
        copy.statements = this.ts.factory.createNodeArray();
      }
    }
  }
}
