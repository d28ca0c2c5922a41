import fs from "node:fs";
import path from "node:path";
import { Failure, messageOf } from "../failure.js";
import type { Change } from "../files/draft.js";
import { isFile, shown } from "../files/paths.js";
import { probeEslint } from "../project/eslint.js";
import { numbersOf, usesPlugAndPlay } from "../project/packages.js";
import { toolchainProblem } from "../project/toolchain.js";
import type { Workspace } from "../project/workspace.js";
import { runTool } from "./run-tool.js";
import type { Setup } from "./setup.js";

/** What an install may write at the root. */
const INSTALL_FILES = [
  ...["package.json", "package-lock.json", "npm-shrinkwrap.json", "pnpm-lock.yaml", "pnpm-workspace.yaml"],
  ...["yarn.lock", ".yarnrc.yml", "yarn-error.log", ".pnp.cjs", ".pnp.loader.mjs", ".yarn", "bun.lock", "bun.lockb"],
];

/** Whether Yarn 1 would refuse ts-patch 4, which asks for Node 22.15 and works on 20. */
export function needsIgnoreEngines({ manager, isModernYarn }: Workspace): boolean {
  const [major, minor] = numbersOf(process.versions.node);
  return manager === "yarn" && !isModernYarn && (major < 22 || (major === 22 && minor < 15));
}

export function installArguments(workspace: Workspace): string[] {
  // On a CI server, pnpm and Yarn refuse by default to update the lockfile.
  if (workspace.manager === "pnpm") return ["install", "--no-frozen-lockfile"];
  if (workspace.isModernYarn) return ["install", "--no-immutable"];
  return needsIgnoreEngines(workspace) ? ["install", "--ignore-engines"] : ["install"];
}

/** Writes the changes and installs. If any of that fails, every file is put back. */
export function apply(setup: Setup, changes: Change[], steps: { installs: boolean; verifies: boolean }): void {
  const { workspace } = setup;
  const { root, manager, packages } = workspace;
  const modules = path.join(root, "node_modules");
  const wasInstalled = fs.existsSync(modules) || usesPlugAndPlay(root);
  const restore = snapshot([
    ...changes.map((change) => change.file),
    ...INSTALL_FILES.map((name) => path.join(root, name)),
    ...[root, ...packages].map((folder) => path.join(folder, "node_modules")),
  ]);
  // Ctrl-C reaches the package manager too. Outliving it lets us put the files back.
  const outlive = (): void => {};
  process.on("SIGINT", outlive);
  let hasInstalled = false;
  try {
    for (const { file, bytes } of changes) write(file, bytes);
    if (steps.installs) runTool(manager, installArguments(workspace), root, "inherit");
    hasInstalled = steps.installs;
    if (steps.verifies) verify(setup);
  } catch (error) {
    restore();
    let outcome = "Nothing was changed.";
    if (hasInstalled && wasInstalled) {
      try {
        runTool(manager, installArguments(workspace), root, "ignore");
      } catch {
        outcome = `Your files are as they were. Run "${manager} install" to put the installed packages back too.`;
      }
      restore();
    }
    throw new Failure(`${messageOf(error)} ${outcome}`);
  } finally {
    process.off("SIGINT", outlive);
  }
}

function write(file: string, bytes: Buffer): void {
  try {
    fs.writeFileSync(file, bytes);
  } catch (error) {
    throw new Failure(`Cannot write ${shown(file)}: ${messageOf(error)}.`);
  }
}

/** Returns a function that puts these files back, and removes those of them that do not exist now. */
function snapshot(files: string[]): () => void {
  const absent = files.filter((file) => !fs.lstatSync(file, { throwIfNoEntry: false }));
  const saved = files.filter(isFile).map((file) => ({ file, bytes: fs.readFileSync(file) }));
  return () => {
    for (const file of absent) fs.rmSync(file, { recursive: true, force: true });
    for (const { file, bytes } of saved) if (!isFile(file) || !fs.readFileSync(file).equals(bytes)) write(file, bytes);
  };
}

function verify({ workspace, eslintConfigs }: Setup): void {
  // This process still has the package map from before the install.
  if (usesPlugAndPlay(workspace.root)) return;
  for (const folder of workspace.packages) {
    const problem = toolchainProblem(folder, true);
    if (problem) throw new Failure(`After the install: ${problem}`);
  }
  for (const config of eslintConfigs) {
    const { error } = probeEslint(config, ["index.ts"]);
    if (error) throw new Failure(`ESLint cannot load ${shown(config)} (${error}). Correct that, or use --no-eslint.`);
  }
}
