// `node --import ts-dtor/register app.ts`
import Module from "node:module";
import { HOOKS_URL } from "./node/hooks-url.cjs";
import { load, resolve } from "./node/hooks.js";
import { loadSource, resolveSource } from "./node/loader.js";
import { isSource } from "./service/workspace.js";

/** The undocumented but long-lived hooks of `require`. */
interface CommonJsLoader {
  _resolveFilename(request: string, parent: { filename?: string } | undefined, ...rest: unknown[]): string;
  _extensions: Record<string, (module: { _compile(code: string, file: string): void }, file: string) => void>;
}

function hookRequire(loader: CommonJsLoader): void {
  const { _resolveFilename: resolveFilename, _extensions: extensions } = loader;
  loader._resolveFilename = (request, parent, ...rest) =>
    resolveSource(request, parent?.filename) ?? resolveFilename.call(loader, request, parent, ...rest);
  for (const extension of [".ts", ".tsx", ".cts", ".mts"]) {
    const fallback = extensions[extension] ?? extensions[".js"]!;
    extensions[extension] = (module, file) =>
      isSource(file) ? module._compile(loadSource(file).source, file) : fallback(module, file);
  }
}

process.setSourceMapsEnabled(true);
hookRequire(Module as unknown as CommonJsLoader);
if (typeof Module.registerHooks === "function") Module.registerHooks({ resolve, load });
else Module.register(HOOKS_URL);
