import { lineEndOf, splice } from "./list-edit.js";
import { flatten, tokenize, unquoted, type Token } from "./tokens.js";

const WORD = /^[\p{ID_Continue}$]+$/u;
const JOINS_LINES = /^(?:[.([?:|&+]|=>|as|satisfies)$/;

/** A config file written in JavaScript or TypeScript: what it imports and what it exports. */
export class ConfigScript {
  private constructor(
    readonly source: string,
    private readonly tokens: Token[],
  ) {}

  static parse(source: string): ConfigScript | undefined {
    const tokens = tokenize(source);
    return tokens && new ConfigScript(source, tokens);
  }

  /** Whether the code, comments aside, has this word or string. */
  mentions(text: string): boolean {
    return flatten(this.tokens).some((token) => unquoted(token) === text);
  }

  /** `wanted`, or a variation of it that the file does not use yet. */
  freeName(wanted: string): string {
    const used = new Set(flatten(this.tokens).map((token) => token.text));
    let name = wanted;
    for (let suffix = 2; used.has(name); suffix++) name = `${wanted}${suffix}`;
    return name;
  }

  /** Puts the file's own kind of quotes around each string in `code`. */
  requote(code: string): string {
    const usual = flatten(this.tokens).find((token) => /^["']/.test(token.text))?.text[0];
    return usual === "'" ? code.replace(/"([^"'\\]*)"/g, "'$1'") : code;
  }

  /** The name under which the module's default export, or the whole module, is imported. */
  importedName(module: string): string | undefined {
    for (const [index, token] of this.tokens.entries()) {
      const before = (distance: number): string => this.tokens[index - distance]?.text ?? "";
      if (unquoted(token) === module && before(1) === "from" && WORD.test(before(2)) && before(3) !== "type") {
        return before(2);
      }
      const isRequired = before(1) === "require" && unquoted(token.inner?.[0]) === module;
      if (isRequired && before(2) === "=" && WORD.test(before(3)) && this.tokens[index + 1]?.text !== ".") {
        return before(3);
      }
    }
    return undefined;
  }

  /** The exported expression, followed through variables. A type assertion after it is left off. */
  exported(): Token[] | undefined {
    let expression = this.expressionAt(this.after("export", "default") ?? this.commonJsExport());
    for (let steps = 0; expression?.length === 1 && WORD.test(expression[0]!.text) && steps < 5; steps++) {
      const value = this.valueOf(expression[0]!.text);
      if (!value) break;
      expression = value;
    }
    return expression;
  }

  /** The initializer of a top-level constant. */
  valueOf(name: string): Token[] | undefined {
    const declared = this.after("const", name);
    if (declared === undefined) return undefined;
    const equals = this.tokens.findIndex((token, index) => index >= declared && token.text === "=");
    return equals < 0 ? undefined : this.expressionAt(equals + 1);
  }

  /** `edited` is this file's text with changes to its exported value only, which the imports are put before. */
  withImports(edited: string, imports: [name: string, module: string][]): string {
    if (imports.length === 0) return edited;
    const isCommonJs = this.commonJsExport() !== undefined && this.after("from") === undefined;
    const semicolon = this.tokens.some((token) => token.text === ";") ? ";" : "";
    const eol = lineEndOf(this.source);
    const lines = imports
      .map(([name, module]) =>
        isCommonJs ? `const ${name} = require("${module}")` : `import ${name} from "${module}"`,
      )
      .map((statement) => this.requote(statement) + semicolon)
      .join(eol);
    const last = this.lastImport();
    const restOfLine = last && /^[ \t;]*(?:\/\/.*)?(?=[\r\n])/.exec(edited.slice(last.end));
    if (restOfLine) {
      const lineEnd = last.end + restOfLine[0].length;
      return splice(edited, lineEnd, lineEnd, eol + lines);
    }
    const first = this.tokens.find((token) => token.text !== ";" && unquoted(token) !== "use strict")!;
    // A JSDoc comment belongs to the statement below it.
    const at = edited.slice(0, first.start).replace(/\/\*\*(?:(?!\*\/)[^])*\*\/\s*$/, "").length;
    return splice(edited, at, at, lines + eol + (last ? "" : eol));
  }

  private lastImport(): Token | undefined {
    const limit = this.exported()?.[0]?.start ?? 0;
    const firstObject = this.tokens.find((token, index) => token.inner && this.tokens[index - 1]?.text === "=");
    return this.tokens.findLast(
      (token, index) =>
        token.end <= Math.min(limit, firstObject?.start ?? limit) &&
        /^(?:from|require)$/.test(this.tokens[index - 1]?.text ?? "") &&
        !/^[.,(]$/.test(this.tokens[index + 1]?.text ?? ""),
    );
  }

  private commonJsExport(): number | undefined {
    return this.after("module", ".", "exports", "=") ?? this.after("export", "=");
  }

  /** The index just past this run of top-level tokens. */
  private after(...run: string[]): number | undefined {
    const found = this.tokens.findIndex((_, index) => run.every((text, i) => this.tokens[index + i]?.text === text));
    return found < 0 ? undefined : found + run.length;
  }

  private expressionAt(start: number | undefined): Token[] | undefined {
    if (start === undefined) return undefined;
    const expression: Token[] = [];
    for (const token of this.tokens.slice(start)) {
      const previous = expression.at(-1);
      const endsStatement =
        previous &&
        /[\r\n]/.test(this.source.slice(previous.end, token.start)) &&
        (previous.inner || WORD.test(previous.text)) &&
        !JOINS_LINES.test(token.text);
      if (endsStatement || /^(?:[;,]|as|satisfies)$/.test(token.text)) break;
      expression.push(token);
    }
    return expression.length > 0 ? expression : undefined;
  }
}
