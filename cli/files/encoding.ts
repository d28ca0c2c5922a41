import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import { Failure, messageOf } from "../failure.js";
import { shown } from "./paths.js";

/** A file's text, with what it takes to save it again as it was. */
export interface TextFile {
  text: string;
  encoding: "utf8" | "utf16le" | "utf16be" | "latin1";
  hasBom: boolean;
}

const BOM = "\uFEFF";

export function readTextFile(file: string): TextFile {
  let bytes: Buffer;
  try {
    bytes = fs.readFileSync(file);
  } catch (error) {
    throw new Failure(`Cannot read ${shown(file)}: ${messageOf(error)}`);
  }
  const encoding = encodingOf(bytes);
  const text = (encoding === "utf16be" ? bytes.swap16() : bytes).toString(
    encoding === "utf16be" ? "utf16le" : encoding,
  );
  if (text.includes("\0")) {
    throw new Failure(`${shown(file)} is neither UTF-8 nor UTF-16 with a byte-order mark. Save it as UTF-8.`);
  }
  const hasBom = text.startsWith(BOM);
  return { text: hasBom ? text.slice(1) : text, encoding, hasBom };
}

function encodingOf(bytes: Buffer): TextFile["encoding"] {
  const mark = bytes.subarray(0, 3).toString("hex");
  if (bytes.length % 2 === 0 && mark.startsWith("fffe")) return "utf16le";
  if (bytes.length % 2 === 0 && mark.startsWith("feff")) return "utf16be";
  // Whatever the code page really is, Latin-1 gives every byte back unchanged.
  return isUtf8(bytes) || mark === "efbbbf" ? "utf8" : "latin1";
}

export function encode({ text, encoding, hasBom }: TextFile): Buffer {
  const marked = hasBom ? BOM + text : text;
  return encoding === "utf16be" ? Buffer.from(marked, "utf16le").swap16() : Buffer.from(marked, encoding);
}
