// A project with switches, each of which changes what another file destroys, or its findings.
import { entry, tsconfig } from "./project.js";

const dtor = (names) => `import { ${names} } from "ts-dtor";\n`;
const DISPOSE = "[Symbol.dispose](): void {}";

/** For each file, its variants. The sources under lib/ can be a referenced project. */
const VARIANTS = {
  "lib/leaf.ts": [
    `export class Leaf { id = 1; ${DISPOSE} }`,
    `export class Leaf { id = 2; ${DISPOSE} }`,
    "export class Leaf { id = 1; }",
    `${dtor("Destructible")}export class Leaf extends Destructible { id = 1; }`,
    `${dtor("AsyncDestructible")}export class Leaf extends AsyncDestructible { id = 1; }`,
  ],
  "lib/parts.ts": [
    'import type { Leaf } from "./leaf.js";\nexport interface Parts { leaf: Leaf }',
    `${dtor("type Ref")}import type { Leaf } from "./leaf.js";\nexport interface Parts { leaf: Ref<Leaf> }`,
  ],
  "lib/middle.ts": ['export type { Parts } from "./parts.js";'],
  // Only one name changes, and it reaches its user inside another name and through `export *`.
  "lib/kinds.ts": ["Disposable", "object"].map(
    (type) => `type Inner = ${type};\nexport interface Box { inner: Inner }\nexport interface Other {}`,
  ),
  "lib/barrel.ts": ['export * from "./kinds.js";'],
  "app/boxed.ts": [
    `${dtor("Destructible")}import type { Box } from "../lib/barrel.js";
export class Boxed extends Destructible { box: Box | undefined; }`,
  ],
  "app/namespaced.ts": [
    `${dtor("Destructible")}import type * as kinds from "../lib/kinds.js";
export class Namespaced extends Destructible { box: kinds.Box | undefined; }`,
  ],
  "lib/item.ts": [`${dtor("Destructible")}export class Item extends Destructible { use(): void {} }`],
  // The same declarations, but only one of the bodies gives a fresh value.
  "lib/make.ts": ["new Item()", "shared"].map(
    (result) => `import { Item } from "./item.js";
const shared = new Item();
export function make(): Item { return ${result}; }`,
  ),
  "lib/relay.ts": ['import { make } from "./make.js";\nexport const relay = (): ReturnType<typeof make> => make();'],
  "lib/take.ts": ["Item", "Owned<Item>", "Ref<Item>"].map(
    (type) => `${dtor("type Owned, type Ref")}import { Item } from "./item.js";
export function take(item: ${type}): void { item.use(); }`,
  ),
  // A declaration file hides the type of a private field.
  "lib/vault.ts": ["Item", "Ref<Item>"].map(
    (type) => `${dtor("Destructible, type Ref")}import { Item } from "./item.js";
export class Vault extends Destructible { private item?: ${type}; }`,
  ),
  "lib/foreign.ts": ["export class Cable { cut(): void {} }\nexport class Pipe { plug(): void {} }"],
  "app/cleanup.ts": [
    "export {};",
    ...["Cable", "Pipe"].flatMap((type) =>
      ["", "\n\n"].map(
        (gap) => `${dtor("destroyer")}import type * as foreign from "../lib/foreign.js";
type Target = foreign.${type};${gap}
destroyer((target: Target) => void target);`,
      ),
    ),
  ],
  // Nothing imports this one.
  "app/stray.ts": [
    undefined,
    ...["Cable", "Pipe"].map(
      (type) => `${dtor("destroyer")}import type { ${type} } from "../lib/foreign.js";
export const stray = destroyer((target: ${type}) => void target);`,
    ),
  ],
  "app/globals.d.ts": [undefined, "interface Handle { [Symbol.dispose](): void }"],
  "app/handle.d.ts": ["interface Handle { fd: number }"],
  "app/owner.ts": ["", "// moved down\n"].map(
    (comment) => `${comment}${dtor("Destructible")}import type { Parts } from "../lib/middle.js";
export class Owner extends Destructible { parts: Parts | undefined; handle: Handle | undefined; }`,
  ),
  "app/wiring.ts": ['import "./cleanup.js";\n', ""].map(
    (cleanup) => `${dtor("Destructible")}${cleanup}import { Cable } from "../lib/foreign.js";
export class Wiring extends Destructible { cable = new Cable(); }`,
  ),
  "app/temporary.ts": ['import { relay } from "../lib/relay.js";\nexport function once(): void { relay().use(); }'],
  "app/give.ts": [
    `import { Item } from "../lib/item.js";
import { take } from "../lib/take.js";
export function give(): void { using item = new Item(); take(item); }`,
  ],
  "app/pry.ts": [
    `import { Item } from "../lib/item.js";
import type { Vault } from "../lib/vault.js";
export function pry(vault: Vault): void { vault["item"] = new Item(); }`,
  ],
  "app/typo.ts": ["export const one = 1;", "export const one = (;"],
  plugins: [[entry()], [entry({ guards: false })], []],
};

const OPTIONS = { types: [], lib: ["es2022", "esnext.disposable"], rootDir: "." };

export const layouts = {
  single: (options) => (plugins) => ({
    "tsconfig.json": tsconfig({ ...OPTIONS, ...options, plugins }, { include: ["app", "lib"] }),
  }),
  referenced: (plugins) => ({
    "base.json": tsconfig({ ...OPTIONS, composite: true, plugins }, { include: [] }),
    "tsconfig.json": '{ "files": [], "references": [{ "path": "app" }] }',
    "lib/tsconfig.json": '{ "extends": "../base.json", "include": ["."] }',
    "app/tsconfig.json": '{ "extends": "../base.json", "include": ["."], "references": [{ "path": "../lib" }] }',
  }),
};

/** Yields the files to write: at first all, then one change at a time. Each round flips every switch once. */
export function* edits(seed, rounds, layout) {
  const random = (below) => Math.floor(((seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32) * below);
  const chosen = Object.fromEntries(Object.keys(VARIANTS).map((name) => [name, 0]));
  const filesOf = (name) => {
    const variant = VARIANTS[name][chosen[name]];
    return name === "plugins" ? layout(variant) : { [name]: variant };
  };
  const choose = (name, index) => {
    chosen[name] = index;
    return filesOf(name);
  };
  yield Object.assign({}, ...Object.keys(VARIANTS).map(filesOf));

  for (let round = 0; round < rounds; round++) {
    const switches = Object.keys(VARIANTS).filter((name) => VARIANTS[name].length > 1);
    while (switches.length > 0) {
      const [name] = switches.splice(random(switches.length), 1);
      const { length } = VARIANTS[name];
      yield choose(name, (chosen[name] + 1 + random(length - 1)) % length);
      // While these last they hide the effects of other edits, so the next step undoes them.
      if (name === "app/typo.ts" || name === "plugins") yield choose(name, 0);
    }
  }
}
