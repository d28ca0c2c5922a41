// The pinned packages that the accuracy figures are measured on, each set up as its own build sets it up.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import ts from "typescript";
import { installed } from "../../test/support/tools.js";

// The last two only supply types that the sources import.
const PACKAGES = ["puppeteer-core@25.16.0", "@xterm/xterm@6.0.0", "rxjs@7.8.2", "@types/ws@8.18.1"];
const typeRoots = [fileURLToPath(new URL("../../node_modules/@types", import.meta.url))];

const common = {
  strict: true,
  skipLibCheck: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  lib: ["lib.esnext.d.ts", "lib.dom.d.ts", "lib.dom.iterable.d.ts"],
  types: ["node"],
  typeRoots,
};

function sources(folder) {
  const names = fs.readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".ts"));
  return names.sort().map((name) => path.join(folder, name));
}

/** TypeScript takes what lies under node_modules for a library, so the packages are copied out of it. */
function unpacked(name) {
  const folder = installed(...PACKAGES);
  const copy = path.join(folder, "unpacked", name);
  if (!fs.existsSync(copy)) {
    const staging = `${copy}-${process.pid}`;
    fs.cpSync(path.join(folder, "node_modules", name), staging, { recursive: true });
    fs.renameSync(staging, copy);
  }
  return copy;
}

export function corpora() {
  const puppeteer = unpacked("puppeteer-core");
  const xterm = unpacked("@xterm/xterm");
  return [
    {
      name: "puppeteer-core",
      root: path.join(puppeteer, "src"),
      files: sources(path.join(puppeteer, "src")),
      options: { ...common, rootDirs: [puppeteer, path.join(puppeteer, "lib")] },
      settings: {},
    },
    {
      name: "xterm",
      root: path.join(xterm, "src"),
      files: [...sources(path.join(xterm, "src")), path.join(xterm, "typings/xterm.d.ts")],
      options: {
        ...common,
        experimentalDecorators: true,
        useDefineForClassFields: false,
        paths: {
          "vs/nls": [path.join(xterm, "src/vs/patches/nls.ts")],
          "*": [path.join(xterm, "src/*")],
        },
      },
      settings: { destroyMethods: ["dispose"] },
    },
  ];
}

/** Returns a function that builds the corpus's program, with one file's text replaced if asked. */
export function programs(corpus) {
  const host = ts.createCompilerHost(corpus.options, true);
  const parse = host.getSourceFile;
  const parsed = new Map();
  let oldProgram;
  return (changed) => {
    host.getSourceFile = (name, language) => {
      if (name === changed?.fileName) return ts.createSourceFile(name, changed.text, language, true);
      if (!parsed.has(name)) parsed.set(name, parse(name, language));
      return parsed.get(name);
    };
    return (oldProgram = ts.createProgram({ rootNames: corpus.files, options: corpus.options, host, oldProgram }));
  };
}
