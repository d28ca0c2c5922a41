// What Node's several kinds of module hooks all need.
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { isSource, workspaceFor } from "../service/workspace.js";

const workspace = workspaceFor("node");

/** The TypeScript source file behind a URL, if it is one. */
export function sourceAt(url: string | undefined): string | undefined {
  const file = url?.startsWith("file:") && fileURLToPath(url);
  return file && isSource(file) ? file : undefined;
}

/** Resolves what Node cannot: "./a.js" or "./a" for a.ts, and `paths`. Packages are left to Node. */
export function resolveSource(specifier: string, importer: string | undefined): string | undefined {
  const resolved = importer && isSource(importer) ? workspace.resolve(specifier, importer) : undefined;
  return resolved && isSource(resolved.fileName) && !resolved.isPackage ? path.resolve(resolved.fileName) : undefined;
}

export function resolveUrl(specifier: string, parentUrl?: string): { url: string; shortCircuit: true } | undefined {
  const file = resolveSource(specifier, sourceAt(parentUrl));
  return file ? { url: pathToFileURL(file).href, shortCircuit: true } : undefined;
}

export function loadSource(file: string): { format: "module" | "commonjs"; source: string; shortCircuit: true } {
  const compiled = workspace.compile(file);
  workspace.assertNoErrors(compiled);
  const { code, map, commonJs } = compiled.output!;
  const located = JSON.stringify({ ...JSON.parse(map), sources: [pathToFileURL(file).href] });
  const source = `${code}//# sourceMappingURL=data:application/json;base64,${Buffer.from(located).toString("base64")}`;
  return { format: commonJs ? "commonjs" : "module", source, shortCircuit: true };
}
