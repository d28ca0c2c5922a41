// Inserts into a bracketed list of JSON or JavaScript, and leaves every other character where it was.

export interface Span {
  start: number;
  end: number;
}

/** `start` is at the opening bracket, and `end` is just past the closing one. */
export interface List extends Span {
  items: Span[];
  hasTrailingComma: boolean;
}

/** Text to insert, in two layouts. `block` is written with "\n", and with one tab for each level. */
export interface Item {
  inline: string;
  block: string;
}

export function splice(text: string, start: number, end: number, inserted: string): string {
  return text.slice(0, start) + inserted + text.slice(end);
}

export function lineEndOf(text: string): string {
  return /\r\n|\r|\n/.exec(text)?.[0] ?? "\n";
}

function indentUnitOf(text: string): string {
  return /^[ \t]+(?=[^\s*])/m.exec(text)?.[0] ?? "  ";
}

/** The part of a line that lies before the offset. */
function lineUpTo(text: string, offset: number): string {
  const before = text.slice(0, offset);
  return before.slice(Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r")) + 1);
}

function indentAt(text: string, offset: number): string {
  return /^[ \t]*/.exec(lineUpTo(text, offset))![0];
}

function startsLine(text: string, offset: number): boolean {
  return lineUpTo(text, offset).trim() === "";
}

/** Gives a block the file's own line ends and indentation. */
export function restyle(text: string, block: string, indent = ""): string {
  return block.replaceAll("\t", indentUnitOf(text)).replaceAll("\n", lineEndOf(text) + indent);
}

/** Adds an item at `index`, by default last. */
export function insertItem(text: string, list: List, item: Item, index = list.items.length): string {
  const next = list.items[index];
  if (!next) return appendItem(text, list, item);
  if (!startsLine(text, next.start)) return splice(text, next.start, next.start, `${item.inline}, `);
  const indent = indentAt(text, next.start);
  return splice(text, next.start, next.start, restyle(text, `${item.block},\n`, indent));
}

function appendItem(text: string, list: List, item: Item): string {
  const close = list.end - 1;
  const last = list.items.at(-1);
  const closesOnOwnLine = startsLine(text, close);
  if (last && !closesOnOwnLine && !startsLine(text, last.start)) {
    return splice(text, last.end, last.end, `, ${restyle(text, item.inline, indentAt(text, last.end - 1))}`);
  }
  // After any comment, so that it stays with the item that it is about.
  const at = text.slice(0, close).trimEnd().length;
  if (!last && !closesOnOwnLine && text[list.start] === "[" && !item.block.includes("\n")) {
    return splice(text, at, at, item.inline);
  }
  const outer = indentAt(text, list.start);
  const indent = last && startsLine(text, last.start) ? indentAt(text, last.start) : outer + indentUnitOf(text);
  const added =
    restyle(text, `\n${item.block}${list.hasTrailingComma ? "," : ""}`, indent) +
    (last || closesOnOwnLine ? "" : lineEndOf(text) + outer);
  const result = splice(text, at, at, added);
  return last && !list.hasTrailingComma ? splice(result, last.end, last.end, ",") : result;
}
