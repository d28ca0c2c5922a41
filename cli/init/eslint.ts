import path from "node:path";
import { ConfigScript } from "../files/config-script.js";
import { inline } from "../files/json.js";
import { insertItem, restyle, splice } from "../files/list-edit.js";
import { shown } from "../files/paths.js";
import { listOf, spanOf, type Token } from "../files/tokens.js";
import { ESLINT_PLUGIN, eslintConfigOf, legacyEslint, probeEslint, sampleOf, typedFiles } from "../project/eslint.js";
import type { TypedFiles } from "../project/eslint.js";
import { declared, installed, manifestFile, packageAround, readManifest } from "../project/packages.js";
import { dependOnTsDtor } from "./origin.js";
import { addScript } from "./scripts.js";
import { ensureTool, setDependency, toolDeclaration, type Setup } from "./setup.js";

const TSESLINT = "typescript-eslint";
const TSESLINT_RANGE = "^8.76.0";

export function setUpEslint(setup: Setup): void {
  const { draft, workspace } = setup;
  const extension = readManifest(draft, workspace.home).type === "module" ? "js" : "mjs";
  const packagesByConfig = new Map<string, string[]>();
  for (const folder of workspace.packages) {
    const legacy = legacyEslint(draft, folder, workspace.root);
    const config = eslintConfigOf(folder, workspace.root) ?? path.join(workspace.home, `eslint.config.${extension}`);
    if (legacy) setup.leftOver.add(legacy);
    else packagesByConfig.set(config, [...(packagesByConfig.get(config) ?? []), folder]);
  }
  for (const [config, packages] of packagesByConfig) {
    const scope = typedFiles(draft, packages, path.dirname(config));
    if (scope.files.length === 0) {
      setup.leftOver.add(
        `No tsconfig.json lists sources for ESLint to check. Add ${ESLINT_PLUGIN} to ${shown(config)}.`,
      );
      continue;
    }
    const owner = packageAround(path.dirname(config))!;
    if (draft.exists(config)) extendConfig(setup, config, owner, scope);
    else createConfig(setup, config, owner, scope);
    ensureTool(setup, owner, "eslint", "^10.0.0");
    if (config.endsWith("ts")) ensureTool(setup, owner, "jiti", "^2.7.0");
    addScript(setup, owner, "lint", "eslint .");
  }
}

function createConfig(setup: Setup, config: string, owner: string, scope: TypedFiles): void {
  const block = configBlock("dtor", scope, "tseslint.parser").replaceAll("\n", "\n\t");
  const text = `import dtor from "${ESLINT_PLUGIN}";\nimport tseslint from "${TSESLINT}";\n\nexport default [\n\t${block},\n];\n`;
  setup.draft.write(config, restyle(setup.draft.read(manifestFile(owner)), text), "turn on the ts-dtor rules");
  declareImports(setup, config, owner, true);
}

function extendConfig(setup: Setup, config: string, owner: string, scope: TypedFiles): void {
  const source = setup.draft.read(config);
  const script = ConfigScript.parse(source);
  const { setups } = installed(owner, "eslint") ? probeEslint(config, scope.files.map(sampleOf)) : {};
  const isMentioned = script?.mentions(ESLINT_PLUGIN);
  // Where ESLint cannot load the config yet, its text has to tell.
  const hasTypes = setups
    ? setups.some((file) => file.hasTypes)
    : script?.mentions("projectService") || script?.mentions("project");
  const isDone = setups?.some((file) => file.isLinted)
    ? setups.some((file) => file.hasRules && file.hasTypes)
    : isMentioned && (!setups || scope.files.every((glob) => script?.mentions(glob)));
  if (isDone) return;

  const exported = script?.exported();
  if (!script || !exported) {
    setup.leftOver.add(
      `Cannot tell what ${shown(config)} exports. Add configs.recommended of "${ESLINT_PLUGIN}" to it.`,
    );
    return;
  }
  const imports: [name: string, module: string][] = [];
  const nameOf = (module: string, wanted: string): string => {
    const name = script.importedName(module) ?? script.freeName(wanted);
    if (!script.importedName(module)) imports.push([name, module]);
    return name;
  };
  const dtor = nameOf(ESLINT_PLUGIN, "dtor");
  const parser = hasTypes
    ? undefined
    : (script.importedName("@typescript-eslint/parser") ?? `${nameOf(TSESLINT, "tseslint")}.parser`);
  // A rule without types is an error, so the rules go only where the config provides them.
  const files = scope.files.filter((_, index) => !hasTypes || (setups?.[index]!.hasTypes ?? true));
  const edited = withBlock(script, exported, script.requote(configBlock(dtor, { ...scope, files }, parser)));
  const text = script.withImports(edited, imports);
  setup.draft.write(config, text, `turn on the ts-dtor rules${parser ? ", with type information" : ""}`);
  declareImports(
    setup,
    config,
    owner,
    imports.some(([, module]) => module === TSESLINT),
  );
}

function declareImports(setup: Setup, config: string, owner: string, importsParser: boolean): void {
  dependOnTsDtor(setup, owner, "devDependencies");
  if (importsParser) ensureTool(setup, owner, TSESLINT, TSESLINT_RANGE);
  // Left to itself, a package manager would give typescript-eslint the latest TypeScript, which it cannot use.
  if (!toolDeclaration(setup, owner, "typescript")) {
    const specs = setup.workspace.packages.map((folder) => declared(setup.draft, folder, "typescript")?.spec);
    const spec = specs.find(Boolean);
    if (spec) setDependency(setup, owner, "typescript", spec);
  }
  setup.eslintConfigs.push(config);
}

function configBlock(dtor: string, { files, ignores }: TypedFiles, parser: string | undefined): string {
  const lines = [`...${dtor}.configs.recommended`, `files: ${inline(files)}`, `ignores: ${inline(ignores)}`];
  if (parser) lines.push(`languageOptions: { parser: ${parser}, parserOptions: { projectService: true } }`);
  return `{\n${lines.map((line) => `\t${line},\n`).join("")}}`;
}

function withBlock(script: ConfigScript, exported: Token[], block: string): string {
  const { source } = script;
  const list = configList(exported);
  if (list) return insertItem(source, listOf(list), { inline: block, block });
  // Any other value may be one config, a list of them, or a promise of either.
  const { start, end } = spanOf(exported);
  const value = source.slice(start, end);
  if (exported.length === 1 && exported[0]!.text === "{")
    return splice(source, start, end, `[${value}, ${restyle(source, block)}]`);
  return splice(
    source,
    start,
    end,
    `Promise.resolve(${value}).then((configs) => [configs, ${restyle(source, block)}].flat())`,
  );
}

/** The brackets of `[…]`, `defineConfig([…])`, `defineConfig(…)` or `tseslint.config(…)`. */
function configList(expression: Token[]): Token | undefined {
  const last = expression.at(-1)!;
  if (expression.length === 1) return last.text === "[" ? last : undefined;
  const callee = expression.slice(0, -1).map((token) => token.text);
  if (last.text !== "(" || !/^(?:(?:\w+\.)?defineConfig|(?:\w+\.)?config)$/.test(callee.join(""))) return undefined;
  const parts = last.inner!.filter((token) => token.text !== ",");
  return parts.length === 1 && parts[0]!.text === "[" ? parts[0] : last;
}
