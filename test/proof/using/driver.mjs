// node driver.mjs RUNS FILE…  Runs each module under RUNS seeds, and prints all traces as JSON.
// Each event carries the number of microtasks that have passed since its module began.
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";

const require = createRequire(import.meta.url);
const MICROTASKS = 1500;
let trace, random, ticks, remembered, repeats;

function below(limit) {
  random = (Math.imul(random, 1664525) + 1013904223) >>> 0;
  return (random >>> 8) % limit;
}

function describe(value) {
  if (value?.name === "SuppressedError") return `(${describe(value.error)} over ${describe(value.suppressed)})`;
  if (value instanceof Error) return value.name;
  if (typeof value === "function") return `function ${value.name}`;
  return value?.label ?? String(value);
}

const log = (value) => void trace.push(`${describe(value)}@${ticks}`);

function step(label, odds = 25) {
  log(label);
  if (below(odds) === 0) throw below(5) ? `error in ${label}` : undefined;
  return label;
}

const later = async (label) => step(await label);

/** An object that reports each look-up of its dispose methods and each call. */
function observed(label, methods, target = {}) {
  target.label = label;
  for (const [name, result] of Object.entries(methods)) {
    const method = function (...args) {
      step(`${name} ${label} on ${this?.label} with ${args.length}`, 7);
      return result();
    };
    const get = () => (log(`get ${name} ${label}`), result && method);
    Object.defineProperty(target, Symbol[name], { get });
  }
  return target;
}

const nothing = () => {};
const ignoredPromise = () => ({ then: () => log("awaited the result of a sync dispose") });
const thenable = (label) => () => ({ then: (resolve) => resolve(log(`then ${label}`)) });
const certain = (label) => observed(step(label, 40), { dispose: ignoredPromise });
const certainAsync = (label) => observed(step(label, 40), { asyncDispose: () => later(`end of ${label}`) });

function invalid(label) {
  return [{ label }, 0, "text", false, { label, [Symbol.dispose]: 1 }, { label, [Symbol.asyncDispose]: 1 }][below(6)];
}

function resource(label) {
  if (below(40) === 0) return invalid(label);
  const kinds = [
    () => null,
    () => undefined,
    () => observed(label, { dispose: nothing }, function callable() {}),
    () => observed(label, { dispose: nothing, asyncDispose: nothing }),
  ];
  return (kinds[below(12)] ?? certain)(label);
}

function asyncResource(label) {
  const kinds = [
    resource,
    resource,
    resource,
    () => null,
    () => undefined,
    () => observed(label, { asyncDispose: nothing }),
    () => observed(label, { asyncDispose: thenable(label) }),
    () => observed(label, { asyncDispose: null, dispose: ignoredPromise }),
  ];
  return (kinds[below(11)] ?? certainAsync)(label);
}

function peek(read) {
  try {
    log(read());
  } catch (error) {
    log(error);
  }
}

function* several(label, make) {
  try {
    for (let index = 0; index < 2; index++) yield make(`${label}.${index}`);
  } finally {
    step(`close ${label}`);
  }
}

const resume = (generator) => generator[["return", "throw"][below(7)] ?? "next"]("sent");

Object.assign(globalThis, {
  DISPOSE: Symbol.dispose,
  Base: class {},
  log,
  step,
  later,
  peek,
  resource,
  asyncResource,
  certain,
  certainAsync,
  several,
  flip: () => below(2) === 0,
  again: () => repeats++ < 20 && below(3) > 0,
  remember: (read) => remembered.push(read),
  watch: (promise) => void promise.then(log, log),
  begin() {
    const tick = () => void (++ticks < MICROTASKS && Promise.resolve().then(tick));
    tick();
  },
  async *stream(label, make) {
    for (const value of several(label, make)) yield value;
  },
  drive(make) {
    const generator = make();
    for (let result = generator.next(); log(result.value), !result.done;) result = resume(generator);
  },
  async driveAsync(make) {
    const generator = make();
    for (let result = await generator.next(); log(result.value), !result.done;) result = await resume(generator);
  },
});

// Node 20 reports the rejection of a module twice.
process.on("unhandledRejection", nothing);

async function traceOf(file, seed) {
  [trace, random, ticks, remembered, repeats] = [[], Math.imul(seed + 1, 2654435761), 0, [], 0];
  let outcome;
  try {
    delete require.cache[file];
    const exports = file.endsWith(".cjs") ? require(file) : await import(`${pathToFileURL(file)}?${seed}`);
    // TypeScript's CommonJS output renames a default export.
    const names = Object.keys(exports).filter((name) => name !== "default" || file.endsWith(".mjs"));
    outcome = names.sort().map((name) => `export ${name} ${describe(exports[name])}`);
  } catch (error) {
    outcome = [`threw ${describe(error)}`];
  }
  await new Promise(setImmediate);
  remembered.forEach(peek);
  return [...trace, ...outcome];
}

const [runs, ...files] = process.argv.slice(2);
const traces = [];
for (const [index, file] of files.entries()) {
  traces.push([]);
  for (let run = 0; run < runs; run++) traces[index].push(await traceOf(file, index * runs + run));
}
console.log(JSON.stringify(traces));
