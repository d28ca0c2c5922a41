import fs from "node:fs";
import type TS from "typescript";
import type { Analysis } from "../../analysis/index.js";
import { unresolvedImports } from "../../analysis/types/imports.js";
import { compileErrors, generalError } from "../../transformer/host/diagnostics.js";
import { digest } from "../../transformer/host/digest.js";
import type { Consumer } from "./config.js";

export interface Compiled {
  /** Absent if there are errors, or if the bundler can compile the file as well by itself. */
  output?: { code: string; map: string; commonJs: boolean };
  errors: readonly TS.Diagnostic[];
  /** Differs whenever anything else here does. */
  digest: string;
}

/** Type errors are left to `tspc`, as bundlers do. Syntax errors and ts-dtor's errors fail the file. */
export function compileFile(
  ts: typeof TS,
  program: TS.Program,
  analysis: Analysis,
  path: string,
  consumer: Consumer,
): Compiled {
  const file = program.getSourceFile(path);
  if (!file) return failed([generalError(ts, `${path} cannot be read.`)]);
  let errors: readonly TS.Diagnostic[] = program.getSyntacticDiagnostics(file);
  if (errors.length === 0) errors = compileErrors(ts, analysis, file);
  if (errors.length > 0) return failed(errors);

  const optedIn = analysis.planHash(file) !== "" || /["']ts-dtor(\/alloc)?["']/.test(file.text);
  if (optedIn) errors = missingTypes(ts, analysis, file);
  if (errors.length > 0) return failed(errors);
  const needsUs = optedIn || /\busing\s/.test(file.text) || isUtf16(path);
  if (consumer === "typescript-bundler" && !needsUs) return { errors, digest: digest(file.text) };

  let code = "";
  let map = "";
  ({ diagnostics: errors } = program.emit(file, (name, text) => {
    if (name.endsWith(".map")) map = JSON.stringify({ ...JSON.parse(text), file: undefined, sources: [path] });
    else code = text.replace(/\/\/# sourceMappingURL=.*$/, "");
  }));
  if (errors.length > 0) return failed(errors);
  if (!map)
    return failed([generalError(ts, `TypeScript emits nothing for ${path}. Add it to a tsconfig's "include".`)]);
  return { output: { code, map, commonJs: isCommonJs(ts, program, file) }, errors, digest: digest(code, map) };
}

function failed(errors: readonly TS.Diagnostic[]): Compiled {
  return { errors, digest: digest(errors.map(({ start, code, messageText }) => [start, code, messageText])) };
}

/** TypeScript reads such a file, and no bundler does. */
function isUtf16(path: string): boolean {
  return /^(fffe|feff)$/.test(fs.readFileSync(path).toString("hex", 0, 2));
}

function isCommonJs(ts: typeof TS, program: TS.Program, file: TS.SourceFile): boolean {
  if (/\.[cm]ts$/.test(file.fileName)) return file.fileName.endsWith(".cts");
  const { module } = program.getCompilerOptions();
  if (module === ts.ModuleKind.ESNext) return false;
  return module === ts.ModuleKind.CommonJS || file.impliedNodeFormat === ts.ModuleKind.CommonJS;
}

/** What only the bundler can resolve is `any` here, and nothing that is `any` gets destroyed. */
function missingTypes(ts: typeof TS, analysis: Analysis, file: TS.SourceFile): TS.Diagnostic[] {
  return unresolvedImports(analysis.facts.env, file).map((specifier) => ({
    ...generalError(
      ts,
      `TypeScript cannot find the module ${specifier.getText()}, so what comes from it would never be destroyed. ` +
        'Install its types, declare it, or repeat the bundler\'s alias under "paths" in tsconfig.json.',
      file,
    ),
    start: specifier.getStart(),
    length: specifier.getWidth(),
  }));
}
