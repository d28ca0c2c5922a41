// The two ways in which ts-patch calls a plugin: with `transformProgram`, and without.
import type TS from "typescript";
import { analysisOf, attach, refuse, wrapEmit } from "./attach.js";
import { errorsAsException, isCompiled, isOurs } from "./diagnostics.js";
import { StaleGuard, withoutTypes } from "./file-by-file.js";
import { stampBuilds } from "./incremental.js";
import { findEntry, optionsOfEntry } from "./options.js";
import { SetupError } from "./setup-error.js";
import { checkVersion } from "./typescript.js";

/** An incremental builder gives its program this method. */
const hasBuilder = (program: TS.Program): boolean => (program as { getBuildInfo?: unknown }).getBuildInfo !== undefined;

/** By tsconfig file, as a host's programs share nothing else. */
const staleGuards = new Map<unknown, StaleGuard>();

/** Returns false if the set-up is wrong, which the program then reports. */
function setUp(ts: typeof TS, program: TS.Program, entry: object, precondition?: () => void): boolean {
  // `transpileModule` reports no diagnostics unless asked, and fails obscurely if nothing is emitted.
  if (program.getCompilerOptions().noResolve) throw withoutTypes();
  try {
    checkVersion(ts.version);
    precondition?.();
    const options = optionsOfEntry(entry);
    const analysis = attach(ts, program, options);
    stampBuilds(ts, program, analysis, options);
    wrapEmit(program, (emit, args) => {
      const [file, , , onlyDeclarations] = args;
      if (file && !onlyDeclarations && !hasBuilder(program) && isCompiled(program, file)) {
        const { configFilePath } = program.getCompilerOptions();
        if (!staleGuards.has(configFilePath)) staleGuards.set(configFilePath, new StaleGuard());
        staleGuards.get(configFilePath)!.admit(ts, program, analysis, file);
      }
      return emit(...args);
    });
    return true;
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    refuse(ts, program, error.message);
    return false;
  }
}

export function transformProgram(ts: typeof TS, program: TS.Program, entry: object): TS.Program {
  // Another program transformer may have built this program, with every plugin applied already.
  if (!analysisOf(program)) setUp(ts, program, entry);
  return program;
}

const seen = new WeakSet<TS.Program>();

/** ts-patch calls a plain entry just before it emits, which is late but leaves time to attach. */
export function transformPlainly(ts: typeof TS, program: TS.Program, entry: object): void {
  if (seen.has(program) || analysisOf(program)) return;
  seen.add(program);
  const ready = setUp(ts, program, entry, () => {
    const { after, afterDeclarations } = findEntry(program.getCompilerOptions().plugins) ?? {};
    if (after || afterDeclarations) {
      throw new SetupError('It must run before the compiler. Remove "after" and "afterDeclarations" from its entry.');
    }
    if (hasBuilder(program)) {
      throw new SetupError(
        "An incremental, watch or -b build would keep stale output with the plain entry. " +
          'Add "transformProgram": true to the ts-dtor entry in tsconfig.json.',
      );
    }
  });
  if (!ready) return;
  // The host has asked for diagnostics already, so ours go into the result. Hosts that emit file by file ignore that.
  wrapEmit(program, (emit, args) => {
    const ours = program.getSemanticDiagnostics(args[0]).filter(isOurs);
    if (args[0] && ours.length > 0) throw errorsAsException(ts, ours);
    const result = emit(...args);
    return { ...result, diagnostics: [...result.diagnostics, ...ours] };
  });
}
