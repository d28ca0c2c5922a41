import ts from "typescript";
import { describe, expect, it } from "vitest";
import { analyze } from "../../dist/esm/analysis/index.js";
import { applied, project, withImports } from "./support/project.js";

const COPY = "console.log({ ...file });";
const PLAIN = "interface Handle extends Disposable { size(): number } declare function acquire(): Handle;";
const optedIn = (code) => withImports(`declare const file: File;\n${code}`);

// Each case has the findings of ESLint and then those of the compiler. Its code starts on line 3.
const CASES = {
  "silences the next line": [optedIn(`// @dtor-expect no-copy\n${COPY}\n${COPY}`), ["5 no-copy"], ["5 no-copy"]],
  "takes a reason and a prefix": [optedIn(`// @dtor-expect dtor/no-copy: it owns nothing, truly\n${COPY}`), [], []],
  "reaches past other comments": [optedIn(`// @dtor-expect no-copy\n// why\n/** doc */\n${COPY}`), [], []],
  "takes several names": [
    optedIn(`/** @nogc */ function f() {\n// @dtor-expect no-copy, no-gc\nreturn { ...file }; }`),
    [],
    [],
  ],
  "works with CRLF": [optedIn(`// @dtor-expect no-copy\n${COPY}`).replaceAll("\n", "\r\n"), [], []],
  "silences only its own name": [
    optedIn(`// @dtor-expect no-escape\n${COPY}`),
    ["3 no-escape", "4 no-copy"],
    ["3 no-escape", "4 no-copy"],
  ],
  "is an error at the end of a file": [optedIn("// @dtor-expect no-copy"), ["3 no-copy"], ["3 no-copy"]],
  "is an error when misspelt": [
    optedIn(`// @dtor-expect no-coppy\n${COPY}`),
    ["3 valid-usage", "4 no-copy"],
    ["3 valid-usage", "4 no-copy"],
  ],
  "is an error without a name": [optedIn("// @dtor-expect\nfile.read();"), ["3 valid-usage"], ["3 valid-usage"]],
  "is no directive in a string or in prose": [
    optedIn('const a = "// @dtor-expect no-copy", b = `${a}\n// @dtor-expect no-copy\n`; // see // @dtor-expect x'),
    [],
    [],
  ],
  "is left to ESLint for a lint-only rule": [optedIn("// @dtor-expect no-leak\nfile.read();"), ["3 no-leak"], []],
  "is met by a finding on a plain disposable": [
    optedIn("function f() { const h = acquire(); h[Symbol.dispose]();\n// @dtor-expect no-use-after-move\nh.size(); }"),
    [],
    [],
  ],
  "may be met under ESLint's settings": [
    optedIn(
      "function f(m: { dispose(): void; draw(): void }) { m.dispose();\n// @dtor-expect no-use-after-move\nm.draw(); }",
    ),
    ["4 no-use-after-move"],
    [],
  ],
  "gives no compile error in code that has not opted in": [
    `${PLAIN}\n\n// @dtor-expect no-escape\n// @dtor-expect nonsense\nexport const n = 1;`,
    ["3 no-escape", "4 valid-usage"],
    [],
  ],
};

const JSX = optedIn(
  "const view = <p>\n// @dtor-expect no-gc\n{/* @dtor-expect no-copy */}\n<b {...file} />\n<b {...file} /></p>;",
);
const files = Object.fromEntries(Object.values(CASES).map(([code], index) => [`${index}.ts`, code]));
const { program, sourceFile, lint } = project({ ...files, "view.tsx": JSX });
const analysis = analyze(ts, program);
const linted = (name) => lint(name).map(({ line, ruleId }) => `${line} ${ruleId.replace("dtor/", "")}`);
const nameOf = (title) => `${Object.keys(CASES).indexOf(title)}.ts`;

describe("@dtor-expect", () => {
  it.each(Object.entries(CASES))("%s", (title, [, inLinter, inCompiler]) => {
    const file = sourceFile(nameOf(title));
    const lineOf = ({ span, node }) => file.getLineAndCharacterOfPosition(span?.start ?? node.getStart()).line + 1;
    expect(linted(nameOf(title))).toEqual(inLinter);
    expect(analysis.compileErrors(file).map((error) => `${lineOf(error)} ${error.rule}`)).toEqual(inCompiler);
  });

  it("works in JSX, and not in its text", () => {
    expect(linted("view.tsx")).toEqual(["7 no-copy"]);
  });

  it.each([
    ["is an error when misspelt", `// @dtor-expect no-copy\n${COPY}`],
    ["is left to ESLint for a lint-only rule", "file.read();"],
  ])("suggests a repair where it %s", (title, repaired) => {
    const [{ suggestions }] = lint(nameOf(title));
    expect(applied(CASES[title][0], suggestions[0])).toBe(optedIn(repaired));
  });
});
