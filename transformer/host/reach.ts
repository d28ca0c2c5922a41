// How far an edit reaches. What ts-dtor makes of a file depends on the declarations of all that it imports, at any
// depth, on global declarations, on the program's destroy overloads, and on their surfaces (see surface.ts).
import type TS from "typescript";
import type { Analysis } from "../../analysis/index.js";
import { pathOf, type BuilderState } from "./builder-state.js";
import { actsEverywhere } from "./surface.js";

/** The build before this one. */
export interface Earlier {
  state: BuilderState;
  versionOf(path: string): string | undefined;
  actedEverywhere(path: string): boolean;
  /** Whether an edited source file still has the declarations and the surface that it had. */
  looksTheSame(file: TS.SourceFile): boolean;
}

/** The files whose output or findings may differ from those of the earlier build. */
export function filesReached(analysis: Analysis, now: BuilderState, earlier: Earlier): Set<TS.SourceFile> {
  const files = new Map(analysis.facts.env.program.getSourceFiles().map((file) => [pathOf(file), file]));
  const before = earlier.state;
  const wasWide = (path: string): boolean =>
    Boolean(before.fileInfos.get(path)?.affectsGlobalScope) || earlier.actedEverywhere(path);
  const removed = [...before.fileInfos.keys()].filter((path) => !files.has(path));
  if (removed.some(wasWide) || !now.referencedMap || !before.referencedMap) return new Set(files.values());

  const edited = new Set<TS.SourceFile>();
  const spreading = new Set<string>();
  for (const [path, file] of files) {
    const { version, impliedFormat } = now.fileInfos.get(path)!;
    const old = before.fileInfos.get(path);
    const imports = now.referencedMap.getValues(path);
    const oldImports = [...(before.referencedMap.getValues(path) ?? [])];
    if (!old || old.impliedFormat !== impliedFormat || oldImports.some((other) => !imports?.has(other))) {
      spreading.add(path);
    } else if (version !== earlier.versionOf(path)) {
      edited.add(file);
      if (file.isDeclarationFile || !earlier.looksTheSame(file)) spreading.add(path);
    } else if (oldImports.length !== (imports?.size ?? 0)) spreading.add(path);
  }

  // A set is iterated together with what is added to it meanwhile.
  for (const path of spreading) {
    const file = files.get(path)!;
    if (now.fileInfos.get(path)!.affectsGlobalScope || wasWide(path) || actsEverywhere(analysis, file)) {
      return new Set(files.values());
    }
    edited.add(file);
    for (const importer of now.referencedMap.getKeys(path) ?? []) spreading.add(importer);
  }
  return edited;
}
