// For hosts that emit one file at a time and decide alone when to emit it again, as ts-loader does.
import type TS from "typescript";
import type { Analysis } from "../../analysis/index.js";
import { compileErrors } from "./diagnostics.js";
import { digest } from "./digest.js";
import { SetupError } from "./setup-error.js";

export function withoutTypes(): SetupError {
  return new SetupError(
    "This build compiles each file alone, without the types that say what to destroy. Turn off transpileOnly " +
      "(ts-loader, ts-node) or isolatedModules (ts-jest), or use ts-dtor/webpack or ts-dtor/register instead.",
  );
}

/** Remembers what such a host was given, and refuses to go on once some of that is out of date. */
export class StaleGuard {
  readonly #emitted = new Map<string, { text: string; outcome: string }>();
  #verified: TS.Program | undefined;

  admit(ts: typeof TS, program: TS.Program, analysis: Analysis, file: TS.SourceFile): void {
    const outcomeOf = (source: TS.SourceFile): string =>
      digest(analysis.planHash(source), compileErrors(ts, analysis, source).length);
    this.#emitted.set(file.fileName, { text: file.text, outcome: outcomeOf(file) });
    if (this.#verified === program) return;
    // Hosts also make a new program to add a file, which is no rebuild.
    const edited = this.#verified?.getSourceFiles().some((old) => {
      const current = program.getSourceFile(old.fileName);
      return current?.text !== old.text;
    });
    for (const [name, { text, outcome }] of edited ? this.#emitted : []) {
      const other = program.getSourceFile(name);
      if (other?.text !== text || outcomeOf(other) === outcome) continue;
      throw new SetupError(
        `An edit elsewhere changed what ${name} destroys, and this host may keep its old output. ` +
          "Restart the build; to watch for changes, use ts-dtor/webpack or tspc --watch.",
      );
    }
    this.#verified = program;
  }
}
