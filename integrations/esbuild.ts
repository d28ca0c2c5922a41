import { createEsbuildPlugin } from "unplugin";
import { basePlugin, inputWatcher, loadFile, SOURCE_ID } from "./plugin.js";
import { workspaceFor, type PluginOptions } from "./service/workspace.js";

/** Compiles the files that need ts-dtor, and leaves the others to esbuild. */
export default function dtor(options?: PluginOptions): { name: string; setup(build: unknown): void | Promise<void> } {
  const workspace = workspaceFor("typescript-bundler", options);
  const watcher = inputWatcher(workspace);
  return createEsbuildPlugin(() => ({
    // esbuild takes the files to watch only together with contents, so an error is reported rather than thrown.
    ...basePlugin((file, context) => {
      let loaded;
      try {
        loaded = loadFile(workspace, file);
      } catch (error) {
        context.error(error as Error);
        loaded = { code: "" };
      }
      if (loaded) watcher.add((input) => context.addWatchFile(input));
      return loaded;
    }),
    buildStart() {
      workspace.invalidate();
      watcher.reset();
    },
    esbuild: { onLoadFilter: SOURCE_ID, loader: (_code, id) => (id.endsWith(".tsx") ? "jsx" : "js") },
  }))();
}
