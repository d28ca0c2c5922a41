import fs from "node:fs";
import path from "node:path";

/** A relative path with forward slashes, as config files and messages want it. */
export function relative(from: string, to: string): string {
  return path.relative(from, to).split(path.sep).join("/");
}

/** A path as it is shown to the user. */
export function shown(file: string): string {
  return relative(process.cwd(), file) || ".";
}

export function isInside(folder: string, file: string): boolean {
  const route = relative(folder, file);
  return route !== ".." && !route.startsWith("../") && !path.isAbsolute(route);
}

export function isFile(file: string): boolean {
  try {
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** The folder and each of its ancestors, nearest first. */
export function upFrom(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...upFrom(parent)];
}

/** The first of these names that is a file in the folder. */
export function firstFile(folder: string, names: readonly string[]): string | undefined {
  return names.map((name) => path.join(folder, name)).find(isFile);
}

/** The names that a JavaScript or TypeScript config file may have, in the order that ESLint tries them. */
export function scriptNames(stem: string): string[] {
  return ["js", "mjs", "cjs", "ts", "mts", "cts"].map((extension) => `${stem}.${extension}`);
}
