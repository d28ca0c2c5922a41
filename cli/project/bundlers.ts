// Tools other than tsc that turn TypeScript into JavaScript, and so could leave the transformer out.
import type { Draft } from "../files/draft.js";
import { ConfigScript } from "../files/config-script.js";
import { firstFile, scriptNames, shown } from "../files/paths.js";
import { declared, manifestFile, scriptsOf } from "./packages.js";
import { commandsOf, type Command } from "./scripts.js";

export const VITE_PLUGIN = "ts-dtor/vite";

/** Tools with a compiler of their own, and the entry point that plugs ts-dtor into each. */
const ENTRIES: Partial<Record<string, string>> = {
  rollup: "ts-dtor/rollup",
  webpack: "ts-dtor/webpack",
  esbuild: "ts-dtor/esbuild",
  tsup: "ts-dtor/esbuild",
};
const RUNS_TYPESCRIPT = /^(?:node|tsx|ts-node|ts-node-esm|ts-node-dev)$/;
const HAS_NO_PLUGIN = /^(?:swc|babel|parcel|next|nest|ng|vue-tsc|tsc-watch)$/;

function mentions(draft: Draft, file: string, module: string): boolean {
  const source = draft.read(file);
  return ConfigScript.parse(source)?.mentions(module) ?? source.includes(module);
}

function commands(draft: Draft, folder: string): (Command & { script: string })[] {
  return scriptsOf(draft, folder).flatMap(([script, text]) => commandsOf(text).map((found) => ({ ...found, script })));
}

/** Vite and vitest configs that lack the plugin, and the name for a new one if the package runs them without any. */
export function viteGaps(draft: Draft, folder: string): { files: string[]; missing?: string } {
  const vite = firstFile(folder, scriptNames("vite.config"));
  const vitest = firstFile(folder, scriptNames("vitest.config"));
  const inheritsVite = vite && vitest && /["']\.\/vite\.config(?:\.\w+)?["']/.test(draft.read(vitest));
  const files = [vite, inheritsVite ? undefined : vitest].filter((file) => file !== undefined);
  const runs = (tool: string): boolean =>
    commands(draft, folder).some(
      ({ program, args }) => program === tool && !args.some((a) => /^(?:-c|--config)/.test(a)),
    );
  const missing = vite ? undefined : runs("vite") ? "vite" : runs("vitest") && !vitest ? "vitest" : undefined;
  return {
    files: files.filter((file) => !mentions(draft, file, VITE_PLUGIN)),
    missing: missing && `${missing}.config.mjs`,
  };
}

/** Advice on each other tool that seems to compile TypeScript here without ts-dtor. */
export function otherBuildGaps(draft: Draft, folder: string): string[] {
  const advice = commands(draft, folder).flatMap(({ program, args, script }) => {
    const where = `The "${script}" script of ${shown(manifestFile(folder))}`;
    const entry = ENTRIES[program];
    if (entry || program === "jest") {
      const config = firstFile(folder, [...scriptNames(`${program}.config`), `${program}.config.json`]);
      const settings = draft.read(config ?? manifestFile(folder));
      if (entry && config && mentions(draft, config, entry)) return [];
      if (/ts-dtor\/transformer|ts-patch\/compiler/.test(settings)) return [];
      if (entry)
        return [`${where} runs ${program} without ts-dtor. If it compiles TypeScript, add the plugin from "${entry}".`];
      return declared(draft, folder, "ts-jest") ? [`${where} runs ts-jest without ts-dtor's transformer.`] : [];
    }
    if (RUNS_TYPESCRIPT.test(program) && !args.some((arg) => arg.endsWith("ts-dtor/register"))) {
      const file = args.find((arg) => /\.[cm]?tsx?$/.test(arg));
      return file ? [`${where} runs ${file} without ts-dtor. Use "node --import ts-dtor/register ${file}".`] : [];
    }
    return HAS_NO_PLUGIN.test(program) && !args.includes("--noEmit") && !args.includes("lint")
      ? [`${where} runs ${program}, which does not load ts-dtor by itself. Compile code that uses ts-dtor with tspc.`]
      : [];
  });
  return [...new Set(advice)].map((text) => `${text} See docs/setup.md in the ts-dtor package.`);
}
