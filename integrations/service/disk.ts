import fs from "node:fs";

/** Changes whenever the file does; empty when there is no such file. */
function stampOf(path: string): string {
  try {
    const stats = fs.statSync(path, { throwIfNoEntry: false });
    if (!stats) return "";
    return stats.isDirectory() ? "directory" : `${stats.mtimeMs}/${stats.ctimeMs}/${stats.size}`;
  } catch {
    // A path through a file, or a folder that may not be read.
    return "";
  }
}

/** Remembers what the compiler saw of each path it asked about, to find out later what has changed. */
export class Disk {
  readonly #seen = new Map<string, string>();

  /** Call this before reading, so that a write in between counts as a change. */
  see(path: string): string {
    let stamp = this.#seen.get(path);
    if (stamp === undefined) this.#seen.set(path, (stamp = stampOf(path)));
    return stamp;
  }

  hasChanged(path: string): boolean {
    return this.#seen.has(path) && this.#seen.get(path) !== stampOf(path);
  }

  /** The paths that changed since they were seen, which are then forgotten. */
  takeChanges(): string[] {
    const changed = [...this.#seen.keys()].filter((path) => this.hasChanged(path));
    for (const path of changed) this.#seen.delete(path);
    return changed;
  }
}
