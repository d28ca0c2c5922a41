import jsonc, { type Node, type ParseError } from "jsonc-parser";
import { Failure } from "../failure.js";
import type { Draft } from "./draft.js";
import { insertItem, restyle, splice, type Item, type List } from "./list-edit.js";
import { shown } from "./paths.js";

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** The strings of a value that may be one string or a list of them. */
export function strings(value: unknown): string[] {
  return [value].flat().filter((item) => typeof item === "string");
}

/** Reads JSON as TypeScript does: with comments and trailing commas, and an empty file as `{}`. */
export function readJson(draft: Draft, file: string): JsonObject {
  const tree = parse(file, draft.read(file));
  return tree ? (jsonc.getNodeValue(tree) as JsonObject) : {};
}

function parse(file: string, text: string): Node | undefined {
  const errors: ParseError[] = [];
  // TypeScript takes any Unicode space for white space. Offsets stay as they are.
  const plain = text.replace(/"(?:[^"\\\r\n]|\\.)*"|[^\S \t\r\n]/g, (found) => (found.length === 1 ? " " : found));
  const tree = jsonc.parseTree(plain, errors, { allowTrailingComma: true, allowEmptyContent: true });
  const [first] = errors;
  if (first) {
    const line = text.slice(0, first.offset).split(/\r\n|\r|\n/).length;
    const cause = jsonc.printParseErrorCode(first.error).replace(/\B[A-Z]/g, " $&");
    throw new Failure(`${shown(file)}:${line} is not valid JSON (${cause.toLowerCase()}). Correct it and try again.`);
  }
  if (tree && tree.type !== "object")
    throw new Failure(`${shown(file)} must hold a JSON object. Correct it and try again.`);
  return tree;
}

/** Sets the value at `keys`, creating the objects on the way. */
export function setJson(draft: Draft, file: string, keys: string[], value: unknown, reason: string): void {
  let text = draft.read(file);
  if (!parse(file, text)) text += restyle(text, /[^\r\n]$/.test(text) ? "\n{}\n" : "{}\n");
  draft.write(file, withValue(text, parse(file, text)!, keys, value), reason);
}

/** Adds a value to the array that the file has at `keys`. */
export function appendJson(draft: Draft, file: string, keys: string[], value: unknown, reason: string): void {
  const text = draft.read(file);
  const array = keys.reduce((node, key) => child(node, key)!, parse(file, text)!);
  const line = inline(value);
  draft.write(file, insertItem(text, listOf(text, array), { inline: line, block: line }), reason);
}

function withValue(text: string, node: Node, keys: string[], value: unknown): string {
  const nested = (path: string[]): unknown => path.reduceRight((inner, key) => ({ [key]: inner }), value);
  const [key, ...rest] = keys;
  const element = node.type === "array" && node.children![Number(key)];
  if (element) return withValue(text, element, rest, value);
  if (key === undefined || node.type !== "object") {
    return splice(text, node.offset, node.offset + node.length, inline(nested(keys)));
  }
  const existing = child(node, key);
  if (existing) return withValue(text, existing, rest, value);
  return insertItem(text, listOf(text, node), property(key, nested(rest)), placeFor(node, key));
}

/** Package managers keep dependencies sorted, and would otherwise move ours on their next run. */
function placeFor(object: Node, key: string): number | undefined {
  if (!/dependencies$/i.test(String(object.parent?.children?.[0]?.value))) return undefined;
  const index = object.children!.findIndex((entry) => keyOf(entry).localeCompare(key, "en") > 0);
  return index < 0 ? undefined : index;
}

function keyOf(entry: Node): string {
  return entry.children![0]!.value as string;
}

/** Of two equal keys, the last one counts. */
function child(object: Node, key: string): Node | undefined {
  return object.children?.findLast((entry) => keyOf(entry) === key)?.children![1];
}

function listOf(text: string, node: Node): List {
  const items = node.children!.map(({ offset, length }) => ({ start: offset, end: offset + length }));
  const end = node.offset + node.length;
  const tail = text.slice(items.at(-1)?.end ?? end, end);
  return { start: node.offset, end, items, hasTrailingComma: jsonc.stripComments(tail).includes(",") };
}

function property(key: string, value: unknown): Item {
  const name = JSON.stringify(key);
  return { inline: `${name}: ${inline(value)}`, block: `${name}: ${block(value)}` };
}

export function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const entries = Object.entries(value).map(([key, inner]) => `${JSON.stringify(key)}: ${inline(inner)}`);
  return entries.length > 0 ? `{ ${entries.join(", ")} }` : "{}";
}

/** One property to a line, with tabs for `restyle`. */
export function block(value: unknown): string {
  if (!isObject(value)) return inline(value);
  const entries = Object.entries(value).map(([key, inner]) => `\n${property(key, inner).block}`);
  return `{${entries.join(",").replaceAll("\n", "\n\t")}\n}`;
}
