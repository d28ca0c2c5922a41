import { describe, expect, test } from "vitest";
import { validateSettings } from "../../analysis/settings.ts";
import { load, RECORDS } from "./support.js";

const LIBRARY = 'import { Db, Door, Lock, sink } from "./library.js";\n';

/** Each is a faulty program, the title of a suggestion for it, and what applying that writes. */
const REPAIRS = [
  ["function f() { const c = connect(); c.send(); }", /'using'/, "using c ="],
  ["async function f() { const p = await openPipe(); await p.write(); }", /'await using'/, "await using p ="],
  ["function f() { using a = new Lock(); sink(a); }", /move/, 'import { move } from "ts-dtor";'],
  ['import { move as give } from "ts-dtor"; function f() { using a = new Lock(); sink(a); }', /move/, "sink(give(a))"],
  ['import * as d from "ts-dtor"; function f() { using a = new Lock(); return a; }', /move/, "return d.move(a)"],
  ['import { own } from "ts-dtor"; function f() { using a = new Lock(); return { a }; }', /move/, "{ a: move(a) }"],
  ["async function f() { using c = connect(); return c.query(); }", /await/, "return await c.query()"],
  ["export function f() { using c = connect(); return c.query(); }", /async/, "export async function f"],
  ["export const f = (n: number) => { using c = connect(); return c.query(); };", /async/, "async (n: number)"],
  ["class A { static m() { using c = connect(); return c.query(); } }", /async/, "static async m()"],
  ["async function f(p: Pipe) { p.close(); }", /await/, "await p.close()"],
  ["function f(door: Door): Lock | undefined { return door.spare; }", /Ref/, "Ref<Lock> | undefined"],
  ["async function f(door: Door): Promise<Lock> { return door.lock; }", /Ref/, "Promise<Ref<Lock>>"],
  ['import { destroy } from "ts-dtor"; function f(a: Lock) { destroy(a); }', /Owned/, "a: Owned<Lock>"],
];

const applied = (text, { edits }) =>
  edits
    .toSorted((a, b) => b.start - a.start)
    .reduce((result, { start, end, text }) => result.slice(0, start) + text + result.slice(end), text);

const named = (texts) => Object.fromEntries(texts.map((text, index) => [`case${index}.ts`, text]));

test("each suggestion gives a program that type-checks and has no finding", () => {
  const faulty = REPAIRS.map(([code]) => LIBRARY + code);
  const before = load({ ...RECORDS, ...named(faulty) });
  const repaired = REPAIRS.map(([code, title, written], index) => {
    const offered = before.analysis.findings(before.file(`case${index}.ts`)).flatMap(({ suggestions }) => suggestions);
    const suggestion = offered.find((entry) => title.test(entry.title));
    expect(suggestion, code).toBeDefined();
    expect(applied(faulty[index], suggestion)).toContain(written);
    return applied(faulty[index], suggestion);
  });
  const after = load({ ...RECORDS, ...named(repaired) });
  repaired.forEach((text, index) => {
    expect(after.typeErrors(`case${index}.ts`), text).toEqual([]);
    expect(
      after.analysis.findings(after.file(`case${index}.ts`)).map(({ message }) => message),
      text,
    ).toEqual([]);
  });
});

test("messages say where the value came from and where it went", () => {
  const { analysis, file } = load({
    ...RECORDS,
    "main.ts": `${LIBRARY}import { move } from "ts-dtor";
      function leaks() {
        const c = connect();
        if (coin()) return undefined;
        return c;
      }
      function moves() {
        using a = new Lock();
        sink(move(a));
        a.touch();
      }`,
  });
  const [leak, use] = analysis.findings(file("main.ts"));
  expect(leak.message).toMatch(/'c' owns the result of 'connect\(\)', which is lost at the 'return' on line 5\./);
  expect(leak.suggestions, "'using' would destroy the value that is returned").toEqual([]);
  expect(use.message).toMatch(/^'a' was moved at line 10 /);
});

describe("settings", () => {
  test("valid ones are returned", () => {
    const settings = {
      destroyMethods: ["dispose"],
      takes: ["a", "B.c"],
      lends: [],
      ignoreTypes: ["T"],
      leakOnThrow: true,
    };
    expect(validateSettings(settings)).toEqual(settings);
    expect(validateSettings(undefined)).toEqual({});
  });

  test.each([
    ["dispose", /must be an object/],
    [null, /must be an object/],
    [{ destroyMethod: [] }, /destroyMethod is not a setting\. The settings are destroyMethods, takes/],
    [{ constructor: [] }, /is not a setting/],
    [{ destroyMethods: "dispose" }, /must be an array of names/],
    [{ destroyMethods: ["dispose()"] }, /holds "dispose\(\)", which is not a name/],
    [{ takes: ["a.b.c"] }, /not a name/],
    [{ lends: [1] }, /holds 1/],
    [{ leakOnThrow: "yes" }, /must be true or false/],
  ])("%j is refused", (settings, message) => {
    expect(() => validateSettings(settings)).toThrow(message);
  });
});
