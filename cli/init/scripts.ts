import path from "node:path";
import { setJson } from "../files/json.js";
import { splice } from "../files/list-edit.js";
import { manifestFile, scriptsOf } from "../project/packages.js";
import { compilerCalls } from "../project/scripts.js";
import { Tsconfig } from "../project/tsconfig.js";
import { NATIVE_ALIAS } from "./compiler.js";
import { toolDeclaration, type Setup } from "./setup.js";

export function setUpScripts(setup: Setup, folder: string): void {
  const { draft } = setup;
  const hasNative = toolDeclaration(setup, folder, NATIVE_ALIAS) !== undefined;
  for (const [name, script] of scriptsOf(draft, folder)) {
    // A type check by TypeScript 7 is what that is kept for. Any other check gains the ownership errors from tspc.
    const calls = compilerCalls(script).filter(({ program, emits }) => emits || (program === "tsc" && !hasNative));
    const edited = calls.reduceRight(
      (text, { start, program }) => splice(text, start, start + program.length, "tspc"),
      script,
    );
    if (edited !== script)
      setJson(draft, manifestFile(folder), ["scripts", name], edited, `change the "${name}" script to: ${edited}`);
  }
  const tsconfig = path.join(folder, "tsconfig.json");
  const compiles = scriptsOf(draft, folder).some(([, script]) => compilerCalls(script).some((call) => call.emits));
  if (compiles || !draft.exists(tsconfig)) return;
  addScript(setup, folder, "build", new Tsconfig(draft, tsconfig).references().length > 0 ? "tspc -b" : "tspc");
}

/** Adds a script unless the package has one of that name. */
export function addScript({ draft }: Setup, folder: string, name: string, script: string): void {
  if (scriptsOf(draft, folder).some(([existing]) => existing === name)) return;
  setJson(draft, manifestFile(folder), ["scripts", name], script, `add the "${name}" script: ${script}`);
}
