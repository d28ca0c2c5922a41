import fs from "node:fs";
import { createVitePlugin } from "unplugin";
import type { ViteDevServer } from "vite";
import { basePlugin, currentDigest, inputWatcher, loadFile, sourceOf } from "./plugin.js";
import { workspaceFor, type PluginOptions, type Workspace } from "./service/workspace.js";

interface VitestContext {
  experimental_defineCacheKeyGenerator?(generate: (module: { id: string }) => string | undefined): void;
}

/** For Vite's builds, its dev server and vitest. Compiles the files that need ts-dtor, and leaves the others to Vite. */
export default function dtor(options?: PluginOptions): { name: string } {
  const workspace = workspaceFor("typescript-bundler", options);
  const watcher = inputWatcher(workspace);
  /** The digest of what the dev server holds of each file. */
  const served = new Map<string, string>();
  let server: ViteDevServer | undefined;

  const plugin = createVitePlugin(() => ({
    ...basePlugin((file, context) => {
      served.set(file, currentDigest(workspace, file));
      // In the dev server, `addWatchFile` would make this module an importer of every input.
      watcher.add((input) => (server ? server.watcher.add(input) : context.addWatchFile(input)));
      return loadFile(workspace, file);
    }),
    buildStart() {
      workspace.invalidate();
      watcher.reset();
    },
    vite: {
      config: () => ({
        // Vite's scan of the sources cannot see the imports that lowering adds.
        optimizeDeps: { include: ["ts-dtor", "ts-dtor/alloc", "ts-dtor/internal"] },
        worker: { plugins: () => [dtor(options)] },
      }),
      configureServer(devServer) {
        server = devServer;
        followEdits(devServer, workspace, served);
      },
    },
  }))() as { name: string };

  /** vitest's cache on disk is otherwise keyed by a file's own text. */
  function configureVitest({ experimental_defineCacheKeyGenerator: addToKey }: VitestContext): void {
    addToKey?.(({ id }) => {
      const file = sourceOf(id);
      if (file) served.set(file, currentDigest(workspace, file));
      return file && served.get(file);
    });
  }
  return Object.assign(plugin, { configureVitest });
}

/** Reports a file whose output an edit elsewhere has changed as edited itself. Vite and vitest then do the rest. */
function followEdits({ watcher }: ViteDevServer, workspace: Workspace, served: Map<string, string>): void {
  let reporting = false;
  const onEvent = (edited: string): void => {
    if (reporting || !/\.([cm]?[jt]sx?|json)$/.test(edited)) return;
    workspace.invalidate();
    reporting = true;
    try {
      for (const [file, digest] of served) {
        const current = fs.existsSync(file) ? currentDigest(workspace, file) : digest;
        served.set(file, current);
        if (current !== digest && file !== edited.replaceAll("\\", "/")) watcher.emit("change", file);
      }
    } finally {
      reporting = false;
    }
  };
  for (const event of ["add", "change", "unlink"]) watcher.prependListener(event, onEvent);
}
