import type TS from "typescript";
import type { Env } from "./env.js";

/** A stylesheet, an image or a `?raw` import, which holds nothing to destroy. */
const ASSET =
  /\?|^virtual:|\.(css|scss|sass|less|styl|svg|png|jpe?g|gif|webp|avif|ico|woff2?|json|html|txt|md|wasm|vue|svelte)$/;

/** The modules that a file takes names from although the checker has no types for them. */
export function unresolvedImports({ ts, checker }: Env, file: TS.SourceFile): TS.StringLiteral[] {
  return file.statements
    .filter(ts.isImportDeclaration)
    .filter(({ importClause }) => importClause)
    .map(({ moduleSpecifier }) => moduleSpecifier)
    .filter(ts.isStringLiteral)
    .filter((specifier) => !ASSET.test(specifier.text) && !checker.getSymbolAtLocation(specifier));
}
