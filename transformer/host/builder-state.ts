// The parts of TypeScript's incremental builder that ts-dtor relies on. They are internal, but the same in 5.9 and 6.0.
import type TS from "typescript";

export interface FileInfo {
  version: string;
  /** A hash of the file's declarations, or its version where none has been computed yet. */
  signature: string | undefined;
  affectsGlobalScope: true | undefined;
  impliedFormat: unknown;
}

/** Files are named by their canonical paths. */
export interface BuilderState {
  fileInfos: Map<string, FileInfo>;
  /** Absent where the output is one file. */
  referencedMap?: {
    getValues(importer: string): ReadonlySet<string> | undefined;
    getKeys(imported: string): ReadonlySet<string> | undefined;
  };
  /** Changes that a build saw, but stopped before following up. */
  changedFilesSet?: ReadonlySet<string>;
  compilerOptions?: TS.CompilerOptions;
}

interface Internals {
  BuilderState: {
    create(program: TS.Program, old: BuilderState | undefined, ...rest: unknown[]): BuilderState;
    computeDtsSignature(
      program: TS.Program,
      file: TS.SourceFile,
      token: undefined,
      host: TS.System,
      receive: (signature: string) => void,
    ): void;
  };
  compilerOptionsAffectSemanticDiagnostics(now: TS.CompilerOptions, before: TS.CompilerOptions): boolean;
}

export const internals = (ts: typeof TS): Internals => ts as unknown as Internals;

export const pathOf = (file: TS.SourceFile): string => (file as unknown as { resolvedPath: string }).resolvedPath;

/** A hash of the declaration file that would be emitted for a source file. */
export function signatureOf(ts: typeof TS, program: TS.Program, file: TS.SourceFile): string | undefined {
  let signature: string | undefined;
  internals(ts).BuilderState.computeDtsSignature(program, file, undefined, ts.sys, (hash) => (signature = hash));
  return signature;
}
