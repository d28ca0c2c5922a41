// Files as editors, Windows and monorepos leave them give the same result as clean ones.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { appSources, failure, OWNED, Project, recipe, succeeded, THROW_SITE, tsconfig } from "./support/project.js";
import { USE_AFTER_MOVE } from "./support/project.js";

const BOM = "\uFEFF";
const crlf = (text) => text.replaceAll("\n", "\r\n");
const utf16le = (text) => Buffer.from(BOM + crlf(text), "utf16le");
const ENCODINGS = [utf16le, (text) => BOM + text, crlf, (text) => utf16le(text).swap16()];

/** Every file in some other encoding, and one under a name that is not ASCII. */
function asSaved(files) {
  const renamed = (text) => text.replace(/socket(?=\.[jt]s)/g, "söcket 插座");
  return Object.fromEntries(
    Object.entries(files).map(([name, text], index) => [
      renamed(name),
      ENCODINGS[index % ENCODINGS.length](renamed(text)),
    ]),
  );
}

// It has a comment and trailing commas.
const CONFIG = recipe("tspc", "tsconfig.json").replace('["node"]', "[]");
const AWKWARD = { prefix: "my prøject (1) " };
const EXPECTED = { destroyed: OWNED, stack: expect.stringMatching(THROW_SITE) };
const BUILDS = {
  "rollup.config.js": recipe("Rollup", "rollup.config.js"),
  "build.js": recipe("esbuild", "build.js"),
  "vite.config.js": recipe("Vite and vitest", "vite.config.js"),
};
const RUNS = {
  tspc: async (project) => succeeded(await project.tool("tspc", "--sourceMap")) && project.report(),
  rollup: async (project) => succeeded(await project.tool("rollup", "-c")) && project.report(),
  esbuild: async (project) => succeeded(await project.node("build.js")) && project.report(),
  register: async (project) =>
    JSON.parse(succeeded(await project.node("--import=ts-dtor/register", "src/main.ts")).stdout),
};

describe("encodings, line ends, trailing commas and awkward names", () => {
  const saved = () => ({
    ...asSaved(appSources()),
    "tsconfig.json": BOM + crlf(CONFIG),
    ...BUILDS,
  });

  test.each(Object.keys(RUNS))("%s", async (tool) => {
    expect(await RUNS[tool](new Project(saved(), AWKWARD))).toEqual(EXPECTED);
  });

  test("tspc writes the same output, and puts a finding in the same place", async () => {
    const sources = { ...appSources(), "src/run.ts": USE_AFTER_MOVE, "tsconfig.json": CONFIG };
    const results = [];
    for (const encode of [(text) => text, utf16le]) {
      const project = new Project(
        Object.fromEntries(Object.entries(sources).map(([name, text]) => [name, encode(text)])),
      );
      results.push([failure(await project.tool("tspc")), project.tree("out")]);
    }
    expect(results[1]).toEqual(results[0]);
  });
});

describe("a workspace package that is linked into node_modules", () => {
  function workspace(exports) {
    const { "src/main.ts": main, ...library } = appSources();
    const project = new Project({
      ...BUILDS,
      ...Object.fromEntries(Object.entries(library).map(([name, text]) => [`packages/lib/${name}`, text])),
      "packages/lib/package.json": JSON.stringify({ name: "lib", type: "module", exports }),
      "packages/lib/tsconfig.json": tsconfig({ composite: true, sourceMap: true }),
      "tsconfig.json": tsconfig({}, { references: [{ path: "packages/lib" }] }),
      "src/main.ts": main.replace("./run.js", "lib"),
    });
    fs.mkdirSync(project.path("node_modules"));
    fs.symlinkSync(project.path("packages/lib"), project.path("node_modules/lib"), "junction");
    return project;
  }

  test("is built by tspc -b", async () => {
    const project = workspace("./out/run.js");
    succeeded(await project.tool("tspc", "-b"));
    expect(await project.report()).toEqual(EXPECTED);
  });

  test.each(["esbuild", "register"])("is compiled from source by %s", async (tool) => {
    expect(await RUNS[tool](workspace("./src/run.ts"))).toEqual(EXPECTED);
  });
});

test("half-written files crash neither the compiler nor ESLint", async () => {
  const source = appSources()["src/session.ts"];
  const broken = {};
  for (let end = 20; end < source.length; end += 7) {
    broken[`src/cut${end}.ts`] = source.slice(0, end);
    broken[`src/gap${end}.ts`] = source.slice(0, end) + source.slice(end + 5);
  }
  const project = Project.app({ ...broken, "eslint.config.js": recipe("ESLint", "eslint.config.js") });
  // An incremental build analyses and emits in spite of syntax errors.
  expect(failure(await project.tool("tspc", "--incremental"))).not.toContain("TS990000");
  expect(project.read("tsconfig.tsbuildinfo")).not.toContain("..ew");
  expect((await project.report()).destroyed).toBe(OWNED);
  const { stdout, output } = await project.tool("eslint", "--format", "json", "src");
  expect(stdout, output).toMatch(/^\[/);
});
