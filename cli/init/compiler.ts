import { Failure } from "../failure.js";
import { declared, installed, numbersOf } from "../project/packages.js";
import { isNative, lineOf, NEWEST_LINE, patches, unsupportedVersion, type Line } from "../project/typescript.js";
import { setDependency, toolDeclaration, type Setup } from "./setup.js";

export const NATIVE_ALIAS = "@typescript/native";
const LATEST = "7.1.2";

/** Declares a TypeScript that runs transformers, and the ts-patch that fits it. */
export function setUpCompiler(setup: Setup, folder: string): Line {
  const line = setUpTypescript(setup, folder);
  const { root } = setup.workspace;
  // A hoisted ts-patch loads whichever TypeScript is at the root.
  const atRoot = folder === root ? undefined : currentVersion(setup, root);
  if (atRoot && isNative(atRoot)) setUpTypescript(setup, root);

  const tsPatch = toolDeclaration(setup, folder, "ts-patch");
  const version = tsPatch && (/^[~^]?\d/.test(tsPatch.spec) ? tsPatch.spec : installed(folder, "ts-patch")?.version);
  const fits = [version, tsPatch && sameMajor(version, installed(folder, "ts-patch")?.version)];
  if (!fits.some((candidate) => candidate && patches(candidate, line))) {
    setDependency(setup, folder, "ts-patch", line.tsPatch);
  }
  return line;
}

function setUpTypescript(setup: Setup, folder: string): Line {
  const declaration = toolDeclaration(setup, folder, "typescript");
  const owner = declaration?.folder ?? folder;
  const version = currentVersion(setup, owner);
  const isAlias = declaration?.spec.startsWith("npm:@");

  if (version && isNative(version) && declared(setup.draft, owner, "typescript")) {
    const range = /^[~^]?\d[\w.-]*$/.test(declaration!.spec) ? declaration!.spec : `^${version}`;
    if (!declared(setup.draft, owner, NATIVE_ALIAS)) {
      setDependency(setup, owner, NATIVE_ALIAS, `npm:typescript@${range}`, declaration!.section);
    }
    setup.notes.add(
      `TypeScript ${version} cannot run transformers: its tsc ignores "plugins", so destructors would not be generated, ` +
        `and typescript-eslint cannot use it either. TypeScript 6.0 is therefore installed beside it, as "typescript", ` +
        `for tspc and ESLint. TypeScript 7 stays as "${NATIVE_ALIAS}", for type checks.`,
    );
  } else if (isAlias) {
    setup.notes.add(`ts-patch cannot patch ${declaration!.spec}, so "typescript" is now TypeScript 6.0 itself.`);
  } else if (declaration) {
    const line = lineOf(version ?? "");
    if (!version)
      throw new Failure(`Cannot tell which TypeScript "${declaration.spec}" is. Install dependencies first.`);
    if (!line) throw new Failure(unsupportedVersion(version));
    return line;
  }
  const line = (!declaration && lineOf(version ?? "")) || NEWEST_LINE;
  setDependency(setup, owner, "typescript", line.typescript);
  return line;
}

/** The TypeScript that this package has, or will get from its next install. */
function currentVersion({ draft }: Setup, folder: string): string | undefined {
  const spec = declared(draft, folder, "typescript")?.spec;
  const present = installed(folder, "typescript")?.version;
  if (spec === undefined) return present;
  if (/^(?:\*|latest|next|>=?\s*[\d.]+|)$/.test(spec)) return present ?? LATEST;
  if (!/^[~^=v]?\d/.test(spec)) return present;
  const lowest = spec.replace(/^\D/, "");
  return sameMajor(lowest, present) ?? (/^(?:\^5|5(?:\.x)?$)/.test(spec) ? "5.9" : lowest);
}

function sameMajor(wanted: string | undefined, present: string | undefined): string | undefined {
  return wanted && present && numbersOf(wanted)[0] === numbersOf(present)[0] ? present : undefined;
}
