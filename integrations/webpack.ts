import path from "node:path";
import { createWebpackPlugin } from "unplugin";
import { basePlugin, currentDigest, loadFile, sourceOf } from "./plugin.js";
import { workspaceFor, type PluginOptions } from "./service/workspace.js";

const NAME = "ts-dtor";

interface Hook<Listener> {
  tap(name: string, listener: Listener): void;
}

interface Module {
  resource?: string;
  /** Stored with the module in webpack's caches. */
  buildInfo: { dtorDigest?: string };
}

interface Compilation {
  fileDependencies: Set<string>;
  hooks: { succeedModule: Hook<(module: Module) => void> };
}

/** The little of webpack's compiler that is used here. */
interface Compiler {
  options: { resolve: { extensions?: string[]; extensionAlias?: Record<string, string | string[]> } };
  hooks: Record<"thisCompilation" | "compilation" | "afterCompile", Hook<(compilation: Compilation) => void>>;
  webpack: {
    NormalModule: {
      getCompilationHooks(compilation: Compilation): { needBuild: Hook<(module: Module) => true | undefined> };
    };
  };
}

/** Compiles TypeScript for webpack, so no TypeScript loader is needed. */
export default function dtor(options?: PluginOptions): { apply(compiler: unknown): void } {
  const workspace = workspaceFor("javascript-bundler", options);
  const loaded = new Map<string, string>();

  function webpack({ options: { resolve }, hooks, webpack: { NormalModule } }: Compiler): void {
    resolve.extensions ??= [".ts", ".tsx", "..."];
    resolve.extensionAlias ??= { ".js": [".ts", ".tsx", ".js"], ".mjs": [".mts", ".mjs"], ".cjs": [".cts", ".cjs"] };

    hooks.thisCompilation.tap(NAME, () => workspace.invalidate());
    hooks.compilation.tap(NAME, (compilation) => {
      compilation.hooks.succeedModule.tap(NAME, ({ resource, buildInfo }) => {
        const file = resource && sourceOf(resource);
        if (file) buildInfo.dtorDigest = loaded.get(file);
      });
      // A cached module is good only while its output is the same, whichever file's types that depends on.
      NormalModule.getCompilationHooks(compilation).needBuild.tap(NAME, ({ resource, buildInfo }) => {
        const file = resource && sourceOf(resource);
        return (file && buildInfo.dtorDigest !== currentDigest(workspace, file)) || undefined;
      });
    });
    hooks.afterCompile.tap(NAME, ({ fileDependencies }) => {
      for (const file of workspace.inputs()) fileDependencies.add(path.normalize(file));
    });
  }

  return createWebpackPlugin(() => ({
    ...basePlugin((file) => {
      loaded.set(file, currentDigest(workspace, file));
      return loadFile(workspace, file);
    }),
    webpack,
  }))();
}
