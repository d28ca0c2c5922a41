// What ts-jest asks of an entry in `astTransformers`.
import fs from "node:fs";
import path from "node:path";
import type TS from "typescript";
import { lazy } from "../../analysis/memo.js";
import { isCompiled } from "./diagnostics.js";
import { BUILD_ID, digest } from "./digest.js";
import { checkOptions, OPTIONS, type Options } from "./options.js";
import { sourceTransformer } from "./plain.js";
import { SetupError } from "./setup-error.js";
import { checkVersion, loadTypeScript } from "./typescript.js";

interface JestCompiler {
  configSet: { compilerModule: typeof TS; tsCacheDir: string | undefined };
  /** Absent with `isolatedModules`. The public `program` is only the first one. */
  _languageService?: TS.LanguageService;
}

/**
 * ts-jest's cache looks two imports deep, and at the version of each transformer. This version covers every
 * TypeScript file below the working folder, so that any edit drops the cache.
 */
export const cacheVersion = lazy((): string => {
  const folder = process.cwd();
  const files = loadTypeScript(folder).sys.readDirectory(folder, [".ts", ".tsx", ".mts", ".cts"], [], ["**/*"]);
  return digest(BUILD_ID, ...files.map((file) => [file, fs.statSync(file).mtimeMs]));
});

export function jestTransformer(compiler: unknown, options: unknown = {}): TS.TransformerFactory<TS.SourceFile> {
  const { configSet, _languageService: service } = compiler as JestCompiler;
  checkVersion(configSet.compilerModule.version);
  checkOptions(options, OPTIONS);
  const program = service?.getProgram();
  const uncovered = program
    ?.getSourceFiles()
    .find((file) => isCompiled(program, file) && path.relative(process.cwd(), file.fileName).startsWith(".."));
  if (uncovered && configSet.tsCacheDir) {
    throw new SetupError(
      `Jest's cache would miss edits to ${uncovered.fileName}, which is outside the working folder. ` +
        "Run Jest from a folder that holds all sources, or set `cache: false`.",
    );
  }
  return sourceTransformer(configSet.compilerModule, () => program, options as Options);
}
