// How far an edit reaches. What ts-dtor makes of a file depends on the declarations of all that it imports, at any
// depth, on their surfaces (see surface.ts), on global declarations and on the program's destroy overloads.
import type TS from "typescript";
import type { Analysis } from "../../analysis/index.js";
import { namesTaken } from "../../analysis/types/imports.js";
import { declarationsOf, pathOf, type BuilderState } from "./builder-state.js";
import { changeBetween, type Change } from "./declarations.js";
import { isCompiled } from "./diagnostics.js";
import { actsEverywhere, surfaceOf } from "./surface.js";

/** The build before this one. */
export interface Earlier {
  state: BuilderState;
  versionOf(path: string): string | undefined;
  actedEverywhere(path: string): boolean;
  changeIn(edited: TS.SourceFile): Change;
}

/** What an edit changed, where the analysis of the build before is still at hand. */
export function changeSince(earlier: Analysis, analysis: Analysis, edited: TS.SourceFile): Change {
  const { ts, program } = analysis.facts.env;
  const oldProgram = earlier.facts.env.program;
  const old = oldProgram.getSourceFile(edited.fileName);
  if (!old || !isCompiled(oldProgram, old) || !isCompiled(program, edited)) return "anything";
  if (surfaceOf(earlier, old) !== surfaceOf(analysis, edited)) return "anything";
  const [before, now] = [declarationsOf(oldProgram, old), declarationsOf(program, edited)];
  return before === undefined || now === undefined ? "anything" : changeBetween(ts, before, now);
}

/** The files whose output or findings may differ from those of the earlier build. */
export function filesReached(analysis: Analysis, now: BuilderState, earlier: Earlier): Set<TS.SourceFile> {
  const { env } = analysis.facts;
  const files = new Map(env.program.getSourceFiles().map((file) => [pathOf(file), file]));
  const [before, imports, oldImports] = [earlier.state, now.referencedMap, earlier.state.referencedMap];
  const wasWide = (path: string): boolean =>
    Boolean(before.fileInfos.get(path)?.affectsGlobalScope) || earlier.actedEverywhere(path);
  const removed = [...before.fileInfos.keys()].filter((path) => !files.has(path));
  if (removed.some(wasWide) || !imports || !oldImports) return new Set(files.values());

  const changes: [string, Change][] = [];
  for (const [path, file] of files) {
    const { version, impliedFormat } = now.fileInfos.get(path)!;
    const old = before.fileInfos.get(path);
    const [targets, oldTargets] = [imports.getValues(path), [...(oldImports.getValues(path) ?? [])]];
    const relinked = oldTargets.some((target) => !targets?.has(target));
    if (!old || old.impliedFormat !== impliedFormat || relinked) changes.push([path, "anything"]);
    else if (version !== earlier.versionOf(path)) changes.push([path, earlier.changeIn(file)]);
    else if (oldTargets.length !== (targets?.size ?? 0)) changes.push([path, "anything"]);
  }

  const reached = new Set<TS.SourceFile>();
  const followed = new Set<string>();
  // An array is iterated together with what is added to it meanwhile.
  for (const [path, change] of changes) {
    const file = files.get(path)!;
    reached.add(file);
    const key = [path, ...(change === "anything" ? [] : change)].join();
    if ((change !== "anything" && change.size === 0) || followed.has(key)) continue;
    followed.add(key);
    if (now.fileInfos.get(path)!.affectsGlobalScope || wasWide(path) || actsEverywhere(analysis, file)) {
      return new Set(files.values());
    }
    for (const importer of imports.getKeys(path) ?? []) {
      const taken = change !== "anything" && namesTaken(env, files.get(importer)!, file);
      if (!taken || taken.some((name) => change.has(name))) changes.push([importer, "anything"]);
      else if (taken.includes("*")) changes.push([importer, change]);
    }
  }

  // Whether a @dtor-expect is met may hang on the body of any function that the file can call.
  const expecting = [...files.values()].filter((file) => !file.isDeclarationFile && file.text.includes("@dtor-expect"));
  const downstream = new Set(expecting.length > 0 ? [...reached].map(pathOf) : []);
  for (const path of downstream) for (const importer of imports.getKeys(path) ?? []) downstream.add(importer);
  for (const file of expecting) if (downstream.has(pathOf(file))) reached.add(file);
  return reached;
}
