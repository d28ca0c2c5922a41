import path from "node:path";
import { ConfigScript } from "../files/config-script.js";
import { insertItem, restyle } from "../files/list-edit.js";
import { shown } from "../files/paths.js";
import { itemsOf, listOf, unquoted, type Token } from "../files/tokens.js";
import { VITE_PLUGIN, viteGaps } from "../project/bundlers.js";
import { manifestFile } from "../project/packages.js";
import type { Setup } from "./setup.js";

/** Vite compiles TypeScript by itself, so `tspc && vite build` alone would ship code without destructors. */
export function setUpVite({ draft, leftOver }: Setup, folder: string): void {
  const { files, missing } = viteGaps(draft, folder);
  if (missing) {
    const text = `import dtor from "${VITE_PLUGIN}";\n\nexport default {\n\tplugins: [dtor()],\n};\n`;
    draft.write(path.join(folder, missing), restyle(draft.read(manifestFile(folder)), text), "load the ts-dtor plugin");
  }
  for (const file of files) {
    const edited = withPlugin(draft.read(file));
    if (edited) draft.write(file, edited, 'add the ts-dtor plugin to "plugins"');
    else leftOver.add(`In ${shown(file)}, import dtor from "${VITE_PLUGIN}" and put dtor() first in "plugins".`);
  }
}

function withPlugin(source: string): string | undefined {
  const script = ConfigScript.parse(source);
  const options = script && optionsIn(script, script.exported() ?? []);
  if (!script || !options) return undefined;
  const name = script.freeName("dtor");
  const properties = itemsOf(options);
  const plugins = properties.find(([key]) => unquoted(key) === "plugins");
  // A spread may bring plugins of its own, which a new property would replace.
  if (plugins ? plugins[2]?.text !== "[" : properties.some(([key]) => key!.text === "...")) return undefined;
  const code = plugins ? `${name}()` : `plugins: [${name}()]`;
  const edited = insertItem(source, listOf(plugins?.[2] ?? options), { inline: code, block: code }, 0);
  return script.withImports(edited, [[name, VITE_PLUGIN]]);
}

/** The object literal in `{}`, `defineConfig({})`, `() => ({})` or a function with a single `return {}`. */
function optionsIn(script: ConfigScript, expression: Token[], depth = 0): Token | undefined {
  const [last, before] = [expression.at(-1), expression.at(-2)];
  if (!last || depth > 8) return undefined;
  const within = (tokens: Token[] | undefined): Token | undefined => optionsIn(script, tokens ?? [], depth + 1);
  if (last.text === "(")
    return !before || /^(?:defineConfig|=>)$/.test(before.text) ? within(itemsOf(last)[0]) : undefined;
  if (last.text !== "{") return expression.length === 1 ? within(script.valueOf(last.text)) : undefined;
  if (!before) return last;
  const body = last.inner!;
  const returned = body[body.findIndex((token) => token.text === "return") + 1];
  const returns = script.source.slice(last.start, returned?.start).match(/\breturn\b/g);
  return returned?.text === "{" && returns?.length === 1 ? returned : undefined;
}
