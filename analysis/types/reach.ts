// Which files can see a record, an overload or an intrinsic at all. Types travel only along imports.
import type TS from "typescript";
import type { Facts } from "./facts.js";

/** The compiler keeps every module specifier of a file here, those of `import()` and of import types too. */
type WithImports = TS.SourceFile & { imports?: readonly TS.Expression[]; moduleAugmentations?: readonly TS.Node[] };

const known = new WeakMap<Facts, Set<TS.SourceFile> | undefined>();

/** `undefined` stands for every file. */
function filesThatReach({ env, vocabulary }: Facts): Set<TS.SourceFile> | undefined {
  const { ts, program, checker } = env;
  const files: readonly WithImports[] = program.getSourceFiles();
  const importers = new Map<TS.SourceFile, TS.SourceFile[]>();
  for (const file of files) {
    if (!file.imports) return undefined;
    const modules = file.imports.flatMap((specifier) => checker.getSymbolAtLocation(specifier)?.declarations ?? []);
    for (const module of modules.map((declaration) => declaration.getSourceFile())) {
      if (!importers.get(module)?.push(file)) importers.set(module, [file]);
    }
  }
  const reaching = new Set(files.filter((file) => vocabulary.declares(file)));
  for (const file of reaching) {
    // A script, or a module that adds to others, shows its types to files that import nothing.
    if (!ts.isExternalModule(file) || file.moduleAugmentations?.length) return undefined;
    if (file.statements.some(ts.isNamespaceExportDeclaration)) return undefined;
    for (const importer of importers.get(file) ?? []) reaching.add(importer);
  }
  return reaching;
}

/** Whether a chain of imports leads from a file to ts-dtor. If none does, nothing in it can have opted in. */
export function reachesVocabulary(facts: Facts, file: TS.SourceFile): boolean {
  if (!facts.vocabulary.inProgram()) return false;
  if (!known.has(facts)) known.set(facts, filesThatReach(facts));
  return known.get(facts)?.has(file) ?? true;
}
