import type TS from "typescript";
import { attach } from "../../transformer/host/attach.js";
import type { Analysis } from "../../analysis/index.js";
import { internals, type BuilderState } from "../../transformer/host/builder-state.js";
import { isCompiled } from "../../transformer/host/diagnostics.js";
import type { Options } from "../../transformer/host/options.js";
import { changeSince, filesReached } from "../../transformer/host/reach.js";
import { actsEverywhere } from "../../transformer/host/surface.js";
import { compileFile, type Compiled } from "./compile.js";
import { emitOptions, type Config, type Consumer } from "./config.js";
import { Disk } from "./disk.js";

export interface Resolved {
  fileName: string;
  /** It was found through node_modules, where "types" need not lead to the code that runs. */
  isPackage: boolean;
}

interface Build {
  program: TS.Program;
  analysis: Analysis;
  /** Made when the build is first compared with another. */
  state?: BuilderState;
}

/** One tsconfig's language service, with the results that are still valid. */
export class Project {
  readonly #disk = new Disk();
  readonly #service: TS.LanguageService;
  readonly #options: TS.CompilerOptions;
  /** Files that the bundler asked for, although the tsconfig does not list them. */
  readonly #extraRoots = new Set<string>();
  readonly #results = new Map<string, Compiled>();
  #version = 0;
  #resolutionsAreStale = false;
  #build: Build | undefined;

  constructor(
    readonly ts: typeof TS,
    private config: Config,
    private readonly consumer: Consumer,
    private readonly settings: Options,
    folder: string,
    registry: TS.DocumentRegistry,
  ) {
    this.#options = emitOptions(ts, config.options, consumer);
    const { sys } = ts;
    const seeing =
      <T>(read: (path: string) => T) =>
      (path: string): T => {
        this.#disk.see(path);
        return read(path);
      };
    const host: TS.LanguageServiceHost & Record<string, unknown> = {
      getProjectVersion: () => String(this.#version),
      getCompilationSettings: () => this.#options,
      getProjectReferences: () => this.config.projectReferences,
      getScriptFileNames: () => [...new Set([...this.config.fileNames, ...this.#extraRoots])],
      getScriptVersion: (path) => this.#disk.see(path),
      getScriptSnapshot: seeing((path) => {
        const text = sys.readFile(path);
        return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
      }),
      getCurrentDirectory: () => folder,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      useCaseSensitiveFileNames: () => sys.useCaseSensitiveFileNames,
      readFile: seeing(sys.readFile),
      fileExists: seeing(sys.fileExists),
      directoryExists: seeing(sys.directoryExists),
      readDirectory: sys.readDirectory,
      getDirectories: sys.getDirectories,
      realpath: sys.realpath,
      // Two internal members. With the first, a referenced project need not have been built.
      useSourceOfProjectReferenceRedirect: () => true,
      hasInvalidatedResolutions: () => this.#resolutionsAreStale,
    };
    this.#service = ts.createLanguageService(host, registry);
  }

  /** Catches up with the disk. `config` has the same options as before, but may list other files. */
  refresh(config: Config): void {
    const changes = this.#disk.takeChanges();
    const sameRoots = config.fileNames.join() === this.config.fileNames.join();
    this.config = config;
    if (changes.length === 0 && sameRoots) return;
    this.#version++;
    for (const path of this.#extraRoots) if (!this.ts.sys.fileExists(path)) this.#extraRoots.delete(path);
    const isEdit = (path: string): boolean =>
      Boolean(this.#build?.program.getSourceFile(path)) && this.ts.sys.fileExists(path);
    this.#resolutionsAreStale ||= !changes.every(isEdit);
  }

  isBehind(path: string): boolean {
    return this.#disk.hasChanged(path);
  }

  compile(path: string): Compiled {
    let { program, analysis } = this.#current();
    const known = program.getSourceFile(path);
    // A linked workspace package counts as a library, and is not emitted, unless it is a root.
    if (!known || !isCompiled(program, known)) {
      this.#extraRoots.add(path);
      this.#version++;
      ({ program, analysis } = this.#current());
    }
    if (!this.#results.has(path)) this.#results.set(path, compileFile(this.ts, program, analysis, path, this.consumer));
    return this.#results.get(path)!;
  }

  /** The file that TypeScript takes an import for. */
  resolve(specifier: string, importer: string): Resolved | undefined {
    const { resolvedModule } = this.ts.resolveModuleName(specifier, importer, this.#options, this.ts.sys);
    if (!resolvedModule) return undefined;
    return { fileName: resolvedModule.resolvedFileName, isPackage: resolvedModule.isExternalLibraryImport === true };
  }

  /** The files on which results depend, apart from installed packages. */
  inputs(): string[] {
    const sources = this.#build?.program.getSourceFiles().map((file) => file.fileName) ?? [];
    return [...this.config.sources, ...sources].filter((path) => !path.includes("/node_modules/"));
  }

  dispose(): void {
    this.#service.dispose();
  }

  #current(): Build {
    const program = this.#service.getProgram()!;
    this.#resolutionsAreStale = false;
    const earlier = this.#build;
    if (earlier?.program === program) return earlier;
    const build = (this.#build = { program, analysis: attach(this.ts, program, this.settings) });
    if (earlier && this.#results.size > 0) {
      const reached = this.#filesReached(earlier, build);
      for (const [path, { errors }] of this.#results) {
        const file = program.getSourceFile(path);
        if (!file || !reached || reached.has(file) || errors.length > 0) this.#results.delete(path);
      }
    }
    return build;
  }

  /** `undefined` if the analysis fails, which compiling the file then reports. */
  #filesReached(earlier: Build, build: Build): Set<TS.SourceFile> | undefined {
    const { ts } = this;
    const stateOf = (of: Build): BuilderState =>
      (of.state ??= internals(ts).BuilderState.create(of.program, undefined));
    try {
      const state = stateOf(earlier);
      return filesReached(build.analysis, stateOf(build), {
        state,
        versionOf: (path) => state.fileInfos.get(path)?.version,
        actedEverywhere(path) {
          const file = earlier.program.getSourceFileByPath(path as TS.Path);
          return file !== undefined && actsEverywhere(earlier.analysis, file);
        },
        changeIn: (file) => changeSince(earlier.analysis, build.analysis, file),
      });
    } catch {
      return undefined;
    }
  }
}
