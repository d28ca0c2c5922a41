import fs from "node:fs";
import path from "node:path";
import { detect } from "package-manager-detector/detect";
import { Failure } from "../failure.js";
import type { Draft } from "../files/draft.js";
import { isObject, strings } from "../files/json.js";
import { isFile, relative, shown, upFrom } from "../files/paths.js";
import { manifestFile, packageAround, readManifest } from "./packages.js";

export interface Workspace {
  /** The package that the command was run in. */
  home: string;
  /** Where the lockfile lives: the workspace's root, or else `home`. */
  root: string;
  /** The packages to set up or to check: `home`, or at a workspace's root, all that have a tsconfig.json. */
  packages: string[];
  /** The package manager's command. */
  manager: string;
  isModernYarn: boolean;
}

export async function findWorkspace(draft: Draft, from: string): Promise<Workspace> {
  const home = packageAround(from);
  if (!home) throw new Failure('There is no package.json here or in a folder above. Run "npm init" first.');
  const root = upFrom(home).find((folder) => membersOf(draft, folder).includes(home)) ?? home;
  const members = membersOf(draft, home);
  const packages =
    members.length > 0 ? [home, ...members].filter((folder) => isFile(path.join(folder, "tsconfig.json"))) : [home];
  if (packages.length === 0) {
    throw new Failure(
      `No package of this workspace has a tsconfig.json. Run the command in one, such as ${shown(members[0]!)}.`,
    );
  }
  return { home, root, packages, ...(await managerOf(draft, root)) };
}

async function managerOf(draft: Draft, root: string): Promise<Pick<Workspace, "manager" | "isModernYarn">> {
  const found = await detect({
    cwd: root,
    stopDir: root,
    strategies: ["lockfile", "packageManager-field", "devEngines-field", "install-metadata"],
    packageJsonParser: () => readManifest(draft, root),
  });
  const hasModernYarnFiles =
    isFile(path.join(root, ".yarnrc.yml")) ||
    (isFile(path.join(root, "yarn.lock")) && draft.read(path.join(root, "yarn.lock")).includes("__metadata:"));
  // With no trace of a package manager in the project, take the one that started us.
  const [, starter, starterMajor] = /^(pnpm|yarn|bun)\/(\d+)/.exec(process.env.npm_config_user_agent ?? "") ?? [];
  const manager = found?.name ?? (hasModernYarnFiles ? "yarn" : (starter ?? "npm"));
  const isModernYarn =
    manager === "yarn" &&
    (found?.agent === "yarn@berry" || hasModernYarnFiles || (starter === "yarn" && starterMajor !== "1"));
  return { manager, isModernYarn };
}

function membersOf(draft: Draft, root: string): string[] {
  const patterns = memberPatterns(draft, root).map((pattern) => pattern.replace(/^(!?)\.\/|\/$/g, "$1"));
  const matching = (wanted: string[]): string[] => wanted.flatMap((pattern) => expand(root, pattern.split("/")));
  const excluded = matching(patterns.filter((pattern) => pattern.startsWith("!")).map((pattern) => pattern.slice(1)));
  const included = new Set(matching(patterns.filter((pattern) => !pattern.startsWith("!"))));
  return [...included]
    .filter((folder) => relative(root, folder) !== "" && !excluded.includes(folder) && isFile(manifestFile(folder)))
    .sort();
}

function memberPatterns(draft: Draft, root: string): string[] {
  const pnpmFile = path.join(root, "pnpm-workspace.yaml");
  if (isFile(pnpmFile)) {
    const yaml = draft.read(pnpmFile).replace(/(?:^|\s)#.*/gm, "");
    const [, flow, lines] = /^["']?packages["']?:\s*?(?:\[([^\]]*)\]|((?:\s+-.*)+))/m.exec(yaml) ?? [];
    const entries = flow?.split(",") ?? lines?.split(/^\s*-/m) ?? [];
    return entries.map((entry) => entry.trim().replace(/^["']|["']$/g, "")).filter(Boolean);
  }
  if (!isFile(manifestFile(root))) return [];
  const { workspaces } = readManifest(draft, root);
  return strings(isObject(workspaces) ? workspaces.packages : workspaces);
}

/** The folders that match a glob, given as its segments. */
function expand(folder: string, segments: string[]): string[] {
  const [first, ...rest] = segments;
  if (first === undefined) return [folder];
  if (!/[*{]/.test(first)) return expand(path.join(folder, first), rest);
  const children = subfolders(folder);
  if (first === "**") {
    return [...expand(folder, rest), ...children.flatMap((name) => expand(path.join(folder, name), segments))];
  }
  const expression = first
    .replace(/[.+^$()|[\]\\?]/g, "\\$&")
    .replaceAll("*", ".*")
    .replace(/\{(.*?)\}/g, (_, choices: string) => `(?:${choices.replaceAll(",", "|")})`);
  const matches = children.filter((name) => new RegExp(`^${expression}$`).test(name));
  return matches.flatMap((name) => expand(path.join(folder, name), rest));
}

function subfolders(folder: string): string[] {
  if (!fs.existsSync(folder) || isFile(folder)) return [];
  return fs
    .readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isDirectory() && entry.name !== "node_modules" && !entry.name.startsWith("."))
    .map((entry) => entry.name);
}
