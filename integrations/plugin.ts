// What the plugins for all bundlers have in common.
import fs from "node:fs";
import type { SourceMapCompact, UnpluginBuildContext, UnpluginContext, UnpluginOptions } from "unplugin";
import { isSource, type Workspace } from "./service/workspace.js";

export const SOURCE_ID = /\.([cm]?ts|tsx)(\?|$)/;

/** Vite's ways of importing a file as something other than its code. */
const NOT_AS_CODE = /[?&](raw|url|worker|sharedworker)\b/;

/** The source file behind a module id, if it is one that ts-dtor compiles. */
export function sourceOf(id: string): string | undefined {
  const file = id.replace(/\?.*$/, "");
  return isSource(file) && !NOT_AS_CODE.test(id) && !id.includes("\0") && fs.existsSync(file) ? file : undefined;
}

type LoadContext = UnpluginBuildContext & UnpluginContext;
type Loaded = { code: string; map?: SourceMapCompact } | undefined;

/** A file's code, or `undefined` to leave it to the bundler. Throws the file's errors. */
export function loadFile(workspace: Workspace, file: string): Loaded {
  const compiled = workspace.compile(file);
  workspace.assertNoErrors(compiled);
  return compiled.output && { code: compiled.output.code, map: JSON.parse(compiled.output.map) };
}

/**
 * Files are compiled in `load` and not in `transform`, because the types belong to the text on disk: a transform may
 * be handed code from which another plugin has already stripped them.
 */
export function basePlugin(load: (file: string, context: LoadContext) => Loaded): UnpluginOptions {
  return {
    name: "ts-dtor",
    enforce: "pre",
    load: {
      filter: { id: { include: SOURCE_ID, exclude: /[\\/]node_modules[\\/]/ } },
      handler(id) {
        const file = sourceOf(id);
        return file ? load(file, this) : undefined;
      },
    },
  };
}

/** The digest that loading a file would give now. It is empty if the project is not set up right. */
export function currentDigest(workspace: Workspace, file: string): string {
  try {
    return workspace.compile(file).digest;
  } catch {
    return "";
  }
}

/** Has a bundler watch the workspace's inputs, naming each only once in a build. */
export function inputWatcher(workspace: Workspace): { reset(): void; add(watch: (file: string) => void): void } {
  const watched = new Set<string>();
  return {
    reset: () => watched.clear(),
    add(watch) {
      for (const file of workspace.inputs()) {
        if (!watched.has(file)) watch(file);
        watched.add(file);
      }
    },
  };
}
