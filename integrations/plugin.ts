// What the plugins for all bundlers have in common.
import fs from "node:fs";
import type { UnpluginOptions } from "unplugin";
import { isSource, type Workspace } from "./service/workspace.js";

export const SOURCE_ID = /\.([cm]?ts|tsx)(\?|$)/;

/** Vite's ways of importing a file as something other than its code. */
const NOT_AS_CODE = /[?&](raw|url|worker|sharedworker)\b/;

/** The source file behind a module id, if it is one that ts-dtor compiles. */
export function sourceOf(id: string): string | undefined {
  const file = id.replace(/\?.*$/, "");
  return isSource(file) && !NOT_AS_CODE.test(id) && !id.includes("\0") && fs.existsSync(file) ? file : undefined;
}

interface Hooks {
  /** Told of each file as it is handed to the bundler, even if it has errors. */
  onLoad?(file: string, digest: string, context: ThisParameterType<Loader>): void;
}

type Loader = Extract<NonNullable<UnpluginOptions["load"]>, (...args: never[]) => unknown>;

/**
 * Files are compiled in `load` and not in `transform`, because the types belong to the text on disk: a transform may
 * be handed code from which another plugin has already stripped them.
 */
export function basePlugin(workspace: Workspace, { onLoad }: Hooks): UnpluginOptions {
  return {
    name: "ts-dtor",
    enforce: "pre",
    load: {
      filter: { id: { include: SOURCE_ID, exclude: /[\\/]node_modules[\\/]/ } },
      handler(id) {
        const file = sourceOf(id);
        if (!file) return undefined;
        let digest = "";
        try {
          const compiled = workspace.compile(file);
          ({ digest } = compiled);
          workspace.assertNoErrors(compiled);
          return compiled.output && { code: compiled.output.code, map: JSON.parse(compiled.output.map) };
        } finally {
          onLoad?.(file, digest, this);
        }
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
