import { encode, readTextFile, type TextFile } from "./encoding.js";
import { isFile } from "./paths.js";

export interface Change {
  file: string;
  isNew: boolean;
  bytes: Buffer;
  reasons: string[];
}

/** The project's files with planned edits laid over them. Nothing here writes to the disk. */
export class Draft {
  readonly #edited = new Map<string, TextFile & { reasons: string[] }>();

  exists(file: string): boolean {
    return this.#edited.has(file) || isFile(file);
  }

  read(file: string): string {
    return (this.#edited.get(file) ?? readTextFile(file)).text;
  }

  write(file: string, text: string, reason: string): void {
    const earlier = this.#edited.get(file) ?? {
      ...(isFile(file) ? readTextFile(file) : { text: "", encoding: "utf8" as const, hasBom: false }),
      reasons: [],
    };
    if (earlier.text !== text) this.#edited.set(file, { ...earlier, text, reasons: [...earlier.reasons, reason] });
  }

  changes(): Change[] {
    return [...this.#edited].map(([file, edited]) => ({
      file,
      isNew: !isFile(file),
      bytes: encode(edited),
      reasons: edited.reasons,
    }));
  }
}
