import { createRollupPlugin } from "unplugin";
import { basePlugin, inputWatcher, loadFile } from "./plugin.js";
import { isSource, workspaceFor, type PluginOptions } from "./service/workspace.js";

/** Compiles TypeScript for Rollup, so no other TypeScript plugin is needed. */
export default function dtor(options?: PluginOptions): { name: string } {
  const workspace = workspaceFor("javascript-bundler", options);
  const watcher = inputWatcher(workspace);
  return createRollupPlugin(() => ({
    // Rollup loads every file in every build, so its cache never holds stale output.
    ...basePlugin((file, context) => {
      try {
        return loadFile(workspace, file);
      } finally {
        watcher.add((input) => context.addWatchFile(input));
      }
    }),
    buildStart() {
      workspace.invalidate();
      watcher.reset();
    },
    // Rollup alone knows neither that "./a.js" may mean a.ts nor `paths`.
    resolveId(specifier, importer) {
      const file = importer && isSource(importer) && workspace.resolve(specifier, importer);
      return file && isSource(file.fileName) && !file.isPackage ? file.fileName : undefined;
    },
  }))() as { name: string };
}
