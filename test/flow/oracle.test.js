// Random control flow, checked against an interpreter that simply follows every path.
import fc from "fast-check";
import { expect, test } from "vitest";
import { load, RECORDS, withImports } from "./support.js";

const { block } = fc.letrec((tie) => ({
  block: fc.array(tie("statement"), { maxLength: 3 }),
  statement: fc.oneof(
    { maxDepth: 3, depthIdentifier: "statement" },
    {
      weight: 4,
      arbitrary: fc.record({
        op: fc.constantFrom("use", "use", "give", "give", "return", "throw", "break", "continue"),
      }),
    },
    {
      weight: 5,
      arbitrary: fc.record({
        op: fc.constantFrom("if", "while", "do", "switch", "catch", "finally"),
        a: tie("block"),
        b: tie("block"),
      }),
    },
  ),
}));

/** Writes the program into `lines`, and returns a function from a state to the ways that it can end in. */
function compile(statements, lines, context) {
  const steps = statements.map((statement) => step(statement, lines, context));
  return (state) => steps.reduce((ways, next) => then(ways, "next", next), [`next ${state}`]);
}

const then = (ways, how, next) => [
  ...new Set(ways.flatMap((way) => (way.startsWith(how) ? next(way.split(" ")[1]) : way))),
];
const renamed = (ways, from, to) => then(ways, from, (state) => `${to} ${state}`);
/** Any call may throw, `coin()` too. */
const calling = (state, ways) => [`unwind ${state}`, ...ways];

function loop(body, testsFirst) {
  return (first) => {
    const heads = new Set([first]);
    const ways = testsFirst ? calling(first, [`next ${first}`]) : [];
    for (const head of heads) {
      const turn = then(
        renamed(body(head), "continue", "next"),
        "next",
        (state) => (heads.add(state), calling(state, [`next ${state}`])),
      );
      ways.push(...renamed(turn, "break", "next"));
    }
    return ways;
  };
}

function step({ op, a, b }, lines, context) {
  const inner = (opening, statements, more) => (
    lines.push(opening),
    compile(statements, lines, { ...context, ...more })
  );
  const closed = (closing, run) => (lines.push(closing), run);
  if (op === "use" || op === "give") {
    const line = lines.push(context[op]);
    return (state) => {
      if (state === "gone") context.late.add(line);
      const after = op === "give" ? "gone" : state;
      return calling(after, [`next ${after}`]);
    };
  }
  if (!a) {
    const how = (op === "break" && !context.breaks) || (op === "continue" && !context.loops) ? "return" : op;
    return closed(`if (coin()) ${how === "throw" ? "throw 0" : how};`, (state) =>
      calling(state, [`next ${state}`, `${how} ${state}`]),
    );
  }
  if (op === "while") return closed("}", loop(inner("while (coin()) {", a, { breaks: true, loops: true }), true));
  if (op === "do") return closed("} while (coin());", loop(inner("do {", a, { breaks: true, loops: true }), false));
  if (op === "switch") {
    const [first, second] = [
      inner("switch (+coin()) { case 0:", a, { breaks: true }),
      inner("case 1:", b, { breaks: true }),
    ];
    return closed("}", (state) =>
      calling(
        state,
        renamed([...then(first(state), "next", second), ...second(state), `next ${state}`], "break", "next"),
      ),
    );
  }
  // A `try` inside a `finally` is analysed more coarsely, to keep the time linear.
  if (op === "if" || context.finalizes) {
    const [yes, no] = [inner("if (coin()) {", a), inner("} else {", b)];
    return closed("}", (state) => calling(state, [...yes(state), ...no(state)]));
  }
  const body = inner("try { work();", a);
  const handler = inner(`} ${op} {`, b, { finalizes: op === "finally" });
  return closed("}", (state) => {
    const ways = calling(state, body(state));
    if (op === "catch") return then(renamed(ways, "throw", "unwind"), "unwind", handler);
    return ways.flatMap((way) => renamed(handler(way.split(" ")[1]), "next", way.split(" ")[0]));
  });
}

function programs(declaration, actions) {
  const built = fc.sample(block, { seed: 1, numRuns: Number(process.env.FLOW_PROGRAMS ?? 300) }).map((statements) => {
    const lines = [`function f() { ${declaration}`];
    const late = new Set();
    const ways = compile(statements, lines, { ...actions, late })("live");
    return { text: withImports(`${lines.join("\n")}\n}`), late, ways };
  });
  const { analysis, file } = load({
    ...RECORDS,
    ...Object.fromEntries(built.map(({ text }, index) => [`case${index}.ts`, text])),
  });
  return built.map((program, index) => ({ ...program, analysis, file: file(`case${index}.ts`) }));
}

test("a use is a compile error exactly where some path has moved the value", () => {
  const all = programs("using a = new Lock();", { use: "a.touch();", give: "sink(move(a));" });
  for (const { text, late, analysis, file } of all) {
    const lines = analysis
      .compileErrors(file)
      .map(({ node }) => file.getLineAndCharacterOfPosition(node.getStart()).line + 1);
    expect(new Set(lines), text).toEqual(late);
  }
  expect(all.filter(({ late }) => late.size > 0).length).toBeGreaterThan(20);
});

test("a value leaks exactly where some path returns or throws while it still has it", () => {
  const all = programs("const c = connect();", { use: "c.send();", give: "adopt(c);" });
  const leaks = ({ ways }) => ways.some((way) => /^(next|return|throw) live/.test(way));
  for (const { analysis, file, ...program } of all) {
    expect(
      analysis.findings(file).map(({ rule }) => rule),
      program.text,
    ).toEqual(leaks(program) ? ["no-leak"] : []);
  }
  expect(all.filter((program) => !leaks(program)).length).toBeGreaterThan(10);
});
