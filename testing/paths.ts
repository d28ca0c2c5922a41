import path from "node:path";

/** A folder and all those above it, nearest first. */
export function ancestors(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

/** Rewrites the absolute paths in a text as paths from `folder`, so that it reads the same on every machine. */
export function relativize(text: string, folder: string, spell: (folder: string) => string): string {
  // The file system's root is left out, as it would match any slash.
  return ancestors(folder)
    .slice(0, -1)
    .reduce((result, ancestor, depth) => {
      const prefix = spell(ancestor + path.sep).replace(/[^\w]/g, "\\$&");
      return result.replace(new RegExp(`(?<![\\w./])${prefix}`, "g"), "../".repeat(depth));
    }, text);
}
