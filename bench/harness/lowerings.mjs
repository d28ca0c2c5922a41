// The other ways to run `using`, each as a side's `compile`.
import { createRequire } from "node:module";
import path from "node:path";
import { transformSync } from "esbuild";
import ts from "typescript";
import { installed } from "../../test/support/tools.js";
import { fileByFile, plainTsc } from "./compile.mjs";

const PACKAGES = [
  "@swc/core@1.16.31",
  "@babel/core@7.29.21",
  "@babel/plugin-transform-explicit-resource-management@7.29.17",
];
const load = (name) => createRequire(path.join(installed(...PACKAGES), "package.json"))(name);
const withoutTypes = (text) =>
  ts.transpileModule(text, { compilerOptions: { target: "esnext", module: "esnext" } }).outputText;

const compilers = {
  tsc: plainTsc,
  esbuild: fileByFile((text) => transformSync(text, { loader: "ts", target: "es2022" }).code),
  SWC: fileByFile((text) => {
    const jsc = { parser: { syntax: "typescript" }, target: "es2022" };
    return load("@swc/core").transformSync(text, { jsc, swcrc: false }).code;
  }),
  Babel: fileByFile((text) => {
    const plugins = [load("@babel/plugin-transform-explicit-resource-management").default];
    return load("@babel/core").transformSync(withoutTypes(text), { plugins, babelrc: false, configFile: false }).code;
  }),
};

export const LOWERINGS = Object.keys(compilers);
export const native = (file) => ({ file, compile: fileByFile(withoutTypes), nodes: [24] });
export const lowered = (file) =>
  Object.fromEntries(LOWERINGS.map((name) => [name, { file, compile: compilers[name] }]));
