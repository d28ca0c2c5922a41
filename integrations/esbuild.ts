import { createEsbuildPlugin } from "unplugin";
import { basePlugin, currentDigest, inputWatcher, SOURCE_ID, sourceOf } from "./plugin.js";
import { workspaceFor, type PluginOptions } from "./service/workspace.js";

/** Compiles the files that need ts-dtor, and leaves the others to esbuild. */
export default function dtor(options?: PluginOptions): { name: string; setup(build: unknown): void | Promise<void> } {
  const workspace = workspaceFor("typescript-bundler", options);
  const watcher = inputWatcher(workspace);
  return createEsbuildPlugin(() => ({
    ...basePlugin(workspace, {}),
    buildStart() {
      workspace.invalidate();
      watcher.reset();
    },
    esbuild: {
      onLoadFilter: SOURCE_ID,
      loader: (_code, id) => (id.endsWith(".tsx") ? "jsx" : "js"),
      setup(build) {
        // A callback of its own, as the files must be watched also when loading declines or fails.
        build.onLoad({ filter: SOURCE_ID, namespace: "file" }, ({ path }) => {
          const watchFiles: string[] = [];
          if (sourceOf(path)) currentDigest(workspace, path);
          watcher.add((file) => watchFiles.push(file));
          return { watchFiles };
        });
      },
    },
  }))();
}
