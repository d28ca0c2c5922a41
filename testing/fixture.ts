import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { compile, type Format } from "./compile.js";
import { run } from "./run.js";

export interface FixtureOptions {
  /** Written as in tsconfig.json, on top of: strict, ES2022, `nodenext`, and Node's types where they are installed. */
  compilerOptions?: Record<string, unknown>;
  /** What the plugin's entry in tsconfig.json would hold, such as `{ guards: false }`. */
  transformerOptions?: Record<string, unknown>;
  /** The module format of the output. The default is `"esm"`, unless `compilerOptions.module` is `"commonjs"`. */
  format?: Format;
  /** The folder in which source texts are taken to lie. The default is the current one. */
  directory?: string | URL;
  /** With `false` the program is only compiled. */
  run?: boolean;
  /** How many milliseconds the program may run. The default is 60,000. */
  timeout?: number;
}

export interface FixtureResult {
  /** The JavaScript emitted for the entry file. */
  code: string;
  /** Every emitted file, by its path from the entry file's folder. */
  files: Record<string, string>;
  /** The errors of TypeScript and of ts-dtor, worded as `tspc` prints them. */
  diagnostics: string[];
  /** What the program wrote to stdout. */
  output: string;
  /** What it wrote to stderr, without the stack frames of Node and of packages. */
  stderr: string;
  /** `null` when it was not run, or was ended by a signal. */
  exitCode: number | null;
}

const OPTIONS = ["compilerOptions", "transformerOptions", "format", "directory", "run", "timeout"];

const toPath = (place: string | URL): string => (place instanceof URL ? fileURLToPath(place) : path.resolve(place));

function existing(place: string | URL, remedy: string): string {
  const file = toPath(place);
  if (!fs.existsSync(file)) throw new Error(`compileFixture cannot find ${JSON.stringify(String(place))}. ${remedy}`);
  return fs.realpathSync(file);
}

function formatOf({ format, compilerOptions }: FixtureOptions): Format {
  if (format === undefined) return /^commonjs$/i.test(String(compilerOptions?.module)) ? "commonjs" : "esm";
  if (format === "esm" || format === "commonjs") return format;
  throw new TypeError(`compileFixture has no format ${JSON.stringify(format)}. Use "esm" or "commonjs".`);
}

/**
 * Compiles a program with the transformer and runs it in a child process.
 *
 * @param input The path of the entry file, or source texts by file name. The first of those is the entry.
 */
export function compileFixture(
  input: string | URL | Record<string, string>,
  options: FixtureOptions = {},
): FixtureResult {
  for (const name of Object.keys(options)) {
    if (!OPTIONS.includes(name)) {
      throw new TypeError(`compileFixture has no option "${name}". Its options are ${OPTIONS.join(", ")}.`);
    }
  }
  const texts = new Map<string, string>();
  let entry: string | undefined;
  if (typeof input === "string" || input instanceof URL) {
    entry = existing(input, 'Pass the path of a file, or source texts as in { "main.ts": text }.');
  } else {
    const directory = existing(options.directory ?? ".", 'Set "directory" to a folder of your project.');
    for (const [name, text] of Object.entries(input ?? {})) texts.set(path.resolve(directory, name), text);
    [entry] = texts.keys();
  }
  if (!entry || !/\.[cm]?[jt]sx?$/.test(entry)) {
    throw new TypeError('compileFixture needs a source file to start from, as in "main.ts" or { "main.ts": text }.');
  }

  const folder = path.dirname(entry);
  const { emitted, main, manifest, diagnostics } = compile({
    entry,
    texts,
    format: formatOf(options),
    compilerOptions: options.compilerOptions ?? {},
    transformerOptions: options.transformerOptions ?? {},
  });
  const files = Object.fromEntries(
    [...emitted].map(([file, text]) => [path.relative(folder, file).replaceAll(path.sep, "/"), text]),
  );
  const outcome =
    main && options.run !== false
      ? run(main, new Map([...texts, ...emitted, [manifest.file, manifest.text]]), options.timeout ?? 60_000)
      : { output: "", stderr: "", exitCode: null };
  return { code: main ? emitted.get(main)! : "", files, diagnostics, ...outcome };
}
