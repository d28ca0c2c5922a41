// Config files must be edited while the project's TypeScript is missing or has no parser in JavaScript,
// and ts-dtor brings no parser of its own. Tokens and matched brackets are enough for that.
import type { List, Span } from "./list-edit.js";

export interface Token extends Span {
  /** Of a bracketed group, its opening bracket. */
  text: string;
  /** Of a bracketed group, the tokens in it. */
  inner?: Token[];
}

const BLANK = /(?:\s+|\/\/.*|^#!.*|\/\*[^]*?\*\/)*/y;
const WORD_STRING_OR_SIGN =
  /[\p{ID_Continue}$]+|"(?:[^"\\\r\n]|\\\r?[^])*"|'(?:[^'\\\r\n]|\\\r?[^])*'|\.\.\.|=>|[=!]==?|[^]/uy;
const REGEX = /\/(?:[^/\\[\r\n]|\\.|\[(?:[^\]\\\r\n]|\\.)*\])+\/\w*/y;
const TEMPLATE_TEXT = /(?:[^`\\$]|\\[^]|\$(?!\{))*/y;
const BEFORE_REGEX = /^(?:[,;:=!&|?+\-*%<>~^]|=>|[=!]==?|return|typeof|case)$/;
const CLOSERS: Partial<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

/** The file's top-level tokens, or undefined if its brackets or quotes do not match. */
export function tokenize(source: string): Token[] | undefined {
  let offset = 0;
  let broken = false;

  function take(pattern: RegExp): string | undefined {
    pattern.lastIndex = offset;
    const found = pattern.exec(source)?.[0];
    offset += found?.length ?? 0;
    return found;
  }

  function skipTemplate(): void {
    for (take(TEMPLATE_TEXT); source.startsWith("${", offset); take(TEMPLATE_TEXT)) {
      offset += 2;
      readUntil("}");
    }
    broken ||= source[offset++] !== "`";
  }

  function readUntil(closer: string | undefined): Token[] {
    const tokens: Token[] = [];
    for (;;) {
      take(BLANK);
      const start = offset;
      const text =
        (BEFORE_REGEX.test(tokens.at(-1)?.text ?? ";") ? take(REGEX) : undefined) ?? take(WORD_STRING_OR_SIGN);
      if (text === closer) return tokens;
      broken ||= text === undefined || /^[)\]}"']$/.test(text);
      if (broken || text === undefined) return tokens;
      if (text === "`") skipTemplate();
      const inner = CLOSERS[text] ? readUntil(CLOSERS[text]) : undefined;
      tokens.push({ text, start, end: offset, inner });
    }
  }

  const tokens = readUntil(undefined);
  return broken ? undefined : tokens;
}

export function flatten(tokens: Token[]): Token[] {
  return tokens.flatMap((token) => [token, ...flatten(token.inner ?? [])]);
}

/** The comma-separated parts of a group. */
export function itemsOf(group: Token): Token[][] {
  const items: Token[][] = [[]];
  for (const token of group.inner ?? []) {
    if (token.text === ",") items.push([]);
    else items.at(-1)!.push(token);
  }
  return items.filter((item) => item.length > 0);
}

export function spanOf(tokens: Token[]): Span {
  return { start: tokens[0]!.start, end: tokens.at(-1)!.end };
}

export function listOf(group: Token): List {
  const { start, end, inner } = group;
  return { start, end, items: itemsOf(group).map(spanOf), hasTrailingComma: inner?.at(-1)?.text === "," };
}

/** The value of a string literal, or the token's own text. */
export function unquoted(token: Token | undefined): string | undefined {
  return token?.text.replace(/^(["'])(.*)\1$/, "$2");
}
