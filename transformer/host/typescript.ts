import { createRequire } from "node:module";
import path from "node:path";
import type TS from "typescript";
import { SetupError } from "./setup-error.js";

const SUPPORTED = /^(5\.9|6\.0)\./;

/** Throws a SetupError unless ts-dtor works with this version of TypeScript. */
export function checkVersion(version: string): void {
  if (SUPPORTED.test(version)) return;
  throw new SetupError(
    `TypeScript ${version} is not supported, so run "npx ts-dtor init" to set up TypeScript 6.0 (5.9 works too).`,
  );
}

/** The TypeScript that a project has installed. ts-dtor brings none of its own. */
export function loadTypeScript(folder: string): typeof TS {
  const require = createRequire(path.resolve(folder, "package.json"));
  let version: string;
  try {
    // TypeScript 7 has no compiler to load, so its manifest is asked first.
    ({ version } = require("typescript/package.json") as { version: string });
  } catch {
    throw new SetupError(`TypeScript is not installed in ${folder}, so run "npx ts-dtor init" there to set it up.`);
  }
  checkVersion(version);
  return require("typescript") as typeof TS;
}
