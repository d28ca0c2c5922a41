// Generates modules of nested `using` declarations, jumps and throws. They are valid as JavaScript and as
// TypeScript. What each resource does, and which branch is taken, is decided at run time by driver.mjs.
import { Choices } from "../choices.js";

const GLOBALS = ["Symbol", "TypeError", "SuppressedError", "Error", "Object", "Promise", "Reflect"];

const label = (cx) => JSON.stringify(cx.choose.name("p"));
const keyword = (cx) => (cx.async && !cx.choose.oneIn(3) ? "await using" : "using");
const inner = (cx, changes) => ({ ...cx, depth: cx.depth + 1, top: false, names: [...cx.names], ...changes });
const body = (cx, changes) => `{\n${statements(inner(cx, changes))}\n}`;
const functionScope = (changes) => ({ async: false, generator: false, returns: true, jumps: [], ...changes });
const settled = (cx, promise) => (cx.async && !cx.choose.oneIn(4) ? `await ${promise};` : `watch(${promise});`);

function resource(cx, kind) {
  const make = `${kind === "using" ? "resource" : "asyncResource"}(${label(cx)})`;
  return cx.choose.pick([
    make,
    make,
    make,
    `${kind === "using" ? "certain" : "certainAsync"}(${label(cx)})`,
    `certain(${label(cx)})`,
    cx.async ? `await ${make}` : "null",
    cx.generator ? `(yield 0, ${make})` : make,
    `class { static [DISPOSE]() { log("class " + this.name); } }`,
  ]);
}

function declaration(cx, kind = keyword(cx)) {
  const declarators = cx.choose.times(1, cx.choose.oneIn(4) ? 3 : 1, () => {
    const name = cx.choose.name("r");
    const text = `${name} = ${resource(cx, kind)}`;
    cx.names.push(name);
    return text;
  });
  return `${kind} ${declarators.join(", ")}`;
}

function loop(cx, head) {
  const scope = inner(cx);
  const name = cx.choose.oneIn(2) && cx.choose.name("loop");
  const jumps = [...cx.jumps, "break", "continue", ...(name ? [`break ${name}`, `continue ${name}`] : [])];
  const text = head(scope);
  const rest = cx.choose.oneIn(6) ? `step(${label(cx)});` : body(scope, { jumps });
  return `${name ? `${name}: ` : ""}${text} ${rest}`;
}

function classicFor(cx) {
  let declared;
  const text = loop(cx, (scope) => `for (${(declared = declaration(scope))}; again(); step(${label(cx)}))`);
  // Node 24 crashes on `await using` here, and disposes on every turn if the loop holds a closure.
  // For those it is given the block that the standard makes of such a loop.
  return cx.native && /await using|=>|function|class|method/.test(text)
    ? `{ ${declared}; ${text.replace(declared, "")} }`
    : text;
}

function forOf(cx) {
  const kind = keyword(cx);
  const name = cx.choose.name("r");
  const awaited = cx.async && cx.choose.oneIn(3);
  cx.names.push(name);
  const source = `${awaited ? "stream" : "several"}(${label(cx)}, ${kind === "using" ? "resource" : "asyncResource"})`;
  return `for ${awaited ? "await " : ""}(${kind} ${name} of ${source})`;
}

/** A closure or a hoisted function reaches bindings that are declared after it, past a `using`. */
function forwardReference(cx) {
  const [read, value] = [cx.choose.name("read"), cx.choose.name("v")];
  const exported = cx.top && cx.choose.oneIn(2) ? "export " : "";
  const later = cx.choose.pick([
    `${exported}const ${value} = 1;`,
    `${exported}let ${value} = () => {};`,
    `${exported}var ${value} = 3;`,
    `${exported}class ${value} {}`,
    `${exported}function ${value}() {}`,
    `${exported}const { length: ${value} } = "ab";`,
    `using ${value} = resource(${label(cx)});`,
  ]);
  const early = cx.earlyReads && cx.choose.oneIn(3) ? `peek(${read});` : "";
  const middle = `${declaration(cx)};\n${early}\n${later}\npeek(${read});`;
  return cx.choose.oneIn(2)
    ? `const ${read} = () => ${value};\n${middle}`
    : `log(typeof ${read});\n${middle}\n${exported}function ${read}() { return ${value}; }`;
}

const SIMPLE = [
  (cx) => `step(${label(cx)});`,
  (cx) => `${declaration(cx)};`,
  (cx) => `${declaration(cx)};`,
  (cx) => `${declaration(cx)};`,
  (cx) => (cx.jumps.length ? `if (flip()) ${cx.choose.pick(cx.jumps)};` : `step(${label(cx)});`),
  (cx) => (cx.returns ? `if (flip()) return ${cx.choose.pick(["", `step(${label(cx)})`])};` : `${declaration(cx)};`),
  (cx) => (cx.async && cx.returns ? `if (flip()) return later(${label(cx)});` : `step(${label(cx)});`),
  (cx) => (cx.generator ? `log(yield ${label(cx)});` : cx.async ? `await later(${label(cx)});` : ""),
  (cx) => (cx.names.length ? `remember(() => ${cx.choose.pick(cx.names)});` : ""),
  forwardReference,
];

const NESTED = [
  (cx) => body(cx),
  (cx) => `if (flip()) ${body(cx)} else ${body(cx)}`,
  (cx) => {
    const name = cx.choose.name("block");
    return `${name}: ${body(cx, { jumps: [...cx.jumps, `break ${name}`] })}`;
  },
  (cx) => loop(cx, () => `for (let i = 0; i < 2; i++)`),
  classicFor,
  (cx) => loop(cx, forOf),
  (cx) => loop(cx, forOf),
  (cx) => `do ${body(cx, { jumps: [...cx.jumps, "break", "continue"] })} while (again());`,
  (cx) => `try ${body(cx)} catch (error) { log(error); ${body(cx)} }`,
  (cx) => `try ${body(cx)} catch (error) { log(error); }`,
  (cx) => `try ${body(cx)} finally ${body(cx)}`,
  (cx) => {
    const clause = () => body(cx, { jumps: [...cx.jumps, "break"] });
    return `switch (flip()) { case true: ${clause()} default: ${clause()} }`;
  },
  (cx) => `{ const ${cx.choose.pick(cx.globals)} = 0;\n${statements(inner(cx))} }`,
  (cx) => `log((function (${cx.choose.pick([...cx.globals, "undefined"])}) ${body(cx, functionScope())})(0));`,
  (cx) => {
    const name = cx.choose.name("hoisted");
    return `log(${name}());\nfunction ${name}() ${body(cx, functionScope({ names: [] }))}`;
  },
  (cx) => settled(cx, `(async () => ${body(cx, functionScope({ async: true }))})()`),
  (cx) => settled(cx, `({ async method() ${body(cx, functionScope({ async: true }))} }).method()`),
  (cx) => `drive(function* () ${body(cx, functionScope({ generator: true }))});`,
  (cx) => settled(cx, `driveAsync(async function* () ${body(cx, functionScope({ async: true, generator: true }))})`),
  (cx) => `class ${cx.choose.name("C")} { static ${body(cx, functionScope({ returns: false }))} }`,
  (cx) => `log(new (class { get value() ${body(cx, functionScope())} })().value);`,
  (cx) => {
    const scope = inner(cx, functionScope({ returns: false }));
    const before = cx.choose.oneIn(2) ? `${declaration(scope)};` : "";
    return `new (class extends Base { field = step(${label(cx)}); constructor() { ${before} super();\n${statements(scope)} } })();`;
  },
];

function statements(cx) {
  const statement = () => cx.choose.pick(cx.depth < 4 && cx.choose.below(5) > 2 ? NESTED : SIMPLE)(cx);
  return cx.choose.times(cx.top ? 3 : 1, cx.top ? 6 : 4, statement).join("\n");
}

/**
 * `topLevelAwait` is off for CommonJS. `earlyReads` reads bindings before their declarations, which TypeScript's
 * own CommonJS output does not keep an error.
 */
export function generateModule(tape, { topLevelAwait = true, earlyReads = true, native = false } = {}) {
  const choose = new Choices(tape);
  const async = choose.oneIn(2) && topLevelAwait;
  // Emitted code reaches a shadowed global through `globalThis`, so one of the two must be visible.
  const globals = choose.oneIn(5) ? ["globalThis"] : GLOBALS;
  const cx = {
    globals,
    choose,
    depth: 0,
    top: true,
    names: [],
    earlyReads,
    native,
    ...functionScope({ async, returns: false }),
  };
  const text = statements(cx);
  const last = choose.pick([
    "export {};",
    "export default function () {}",
    "export default class {}",
    "export default () => {};",
  ]);
  return `begin();\n${text}\n${last}\n`;
}
